import { inFile, messageOf, MicromirrorError } from '../common/errors.js';
import { checkOptions, type OptionsOf } from '../common/option-table.js';
import { decodePages } from '../formats/images/decode-pages.js';
import { detectFormat } from '../formats/images/detect.js';
import { lossyNotice, type ImageUse } from '../formats/images/image-use.js';
import { laterPictureNotice, readJpeg } from '../formats/images/jpeg-segments.js';
import { withNotices } from '../formats/images/pixels.js';
import { lossyWebpNotice } from '../formats/images/webp-chunks.js';
import { checkFrame, type Frame } from '../pipeline/frame.js';
import { OUTPUT_OPTIONS } from '../pipeline/option-definitions.js';
import { decodeNatively } from './native-decode.js';
import { readVideoFrame } from './video-frame.js';

/** What a browser's pool takes: raw pixels, an image file, or a picture from a canvas, camera or video decoder. */
export type ImageSource = Frame | Blob | ImageData | VideoFrame;

const READ_OPTIONS = { mode: OUTPUT_OPTIONS.mode };

/** By tag, since objects from another frame fail `instanceof`. */
function tagOf(source: unknown): string {
  return Object.prototype.toString.call(source).slice('[object '.length, -1);
}

export function isBlob(source: ImageSource): source is Blob {
  return ['Blob', 'File'].includes(tagOf(source));
}

export function isVideoFrame(source: ImageSource): source is VideoFrame {
  return tagOf(source) === 'VideoFrame';
}

/** A view of the same pixels. */
export function asFrame(source: Frame | ImageData): Frame {
  if (tagOf(source) !== 'ImageData') return source as Frame;
  return { data: source.data, width: source.width, height: source.height, format: 'rgba' };
}

/** Puts a File's name in front of an error. A Blob has none. */
export function inSource(source: ImageSource, error: unknown): unknown {
  return tagOf(source) === 'File' ? inFile((source as File).name, error) : error;
}

async function* framesOfFile(file: Blob, use: ImageUse): AsyncGenerator<Frame> {
  const content = await file.arrayBuffer().catch((cause: unknown) => {
    throw new MicromirrorError(
      'FILE_UNREADABLE',
      `It cannot be read (${messageOf(cause)}). If it is a folder, choose the files in it; otherwise choose it again.`,
      { cause },
    );
  });
  const bytes = new Uint8Array(content);
  const format = detectFormat(bytes);
  if (format !== 'jpeg' && format !== 'webp' && format !== 'gif') return yield* decodePages(bytes, use);
  const notices =
    format === 'jpeg'
      ? [lossyNotice('JPEG', use), laterPictureNotice(bytes, readJpeg(bytes))]
      : [format === 'webp' ? lossyWebpNotice(bytes, use) : undefined];
  for await (const frame of decodeNatively(bytes, format, use)) yield withNotices(frame, ...notices);
}

export async function* framesOf(source: ImageSource, use: ImageUse): AsyncGenerator<Frame> {
  try {
    if (isBlob(source)) yield* framesOfFile(source, use);
    else yield isVideoFrame(source) ? readVideoFrame(source, use) : asFrame(source);
  } catch (error) {
    throw inSource(source, error);
  }
}

/** Gives a frame for each picture in a File, Blob, ImageData or VideoFrame. Pattern mode ignores colour profiles. */
export async function readImage(source: ImageSource, options: OptionsOf<typeof READ_OPTIONS> = {}): Promise<Frame[]> {
  const { mode = 'video' } = checkOptions(READ_OPTIONS, options);
  const frames: Frame[] = [];
  for await (const frame of framesOf(source, { mode })) {
    checkFrame(frame);
    frames.push(frame);
  }
  return frames;
}
