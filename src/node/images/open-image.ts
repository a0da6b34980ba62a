import { decodeBmp, readBmpHeader } from '../../formats/images/bmp-decode.js';
import type { SeekableFile } from '../../common/bytes.js';
import {
  detectFormat,
  notAnImage,
  severalPictures,
  SIGNATURE_BYTES,
  type ImageFormat,
} from '../../formats/images/detect.js';
import { openNpy } from '../../formats/images/npy-image.js';
import { uprightSize, type ImagePages } from '../../formats/images/pixels.js';
import { openPnm } from '../../formats/images/pnm.js';
import { openAnimation } from './animation.js';
import { parseGif } from './gif-patches.js';
import { openPng } from './png-pages.js';
import { decodeWithSharp, readSharpHeader, type ReadMode, type SharpKind } from './sharp-decode.js';
import { openTiff } from './tiff-pages.js';
import { parseWebpAnimation } from './webp-patches.js';

export interface OpenImage extends ImagePages {
  readonly format: ImageFormat;
}

/** Enough for the header of any BMP. */
const HEAD_BYTES = 4096;
const JPEG_END = Uint8Array.of(0xff, 0xd9);
/** The start mark, and the type, length and name of the first segment. */
const JPEG_START_BYTES = 10;

function whole(source: SeekableFile): Uint8Array {
  return source.read(0, source.byteLength);
}

/**
 * The file's own start comes again straight after an end mark. A camera's photograph may be followed by a preview or a
 * gain map in the same way, but says so in an MPF or XMP segment.
 */
function isJpegSequence({ buffer, byteOffset, length }: Uint8Array): boolean {
  const file = Buffer.from(buffer, byteOffset, length);
  const seam = Buffer.concat([JPEG_END, file.subarray(0, JPEG_START_BYTES)]);
  return file.includes(seam) && !file.includes('MPF\0') && !file.includes('<x:xmpmeta');
}

async function openStill(bytes: Uint8Array, kind: SharpKind, mode: ReadMode): Promise<ImagePages> {
  const header = await readSharpHeader(bytes, kind);
  return {
    ...uprightSize(header, header.orientation ?? 1),
    pageCount: 1,
    readPage: () => decodeWithSharp(bytes, kind, mode),
  };
}

const OPENERS: Record<ImageFormat, (source: SeekableFile, mode: ReadMode) => ImagePages | Promise<ImagePages>> = {
  png: openPng,
  jpeg(source, mode) {
    const bytes = whole(source);
    if (isJpegSequence(bytes)) throw severalPictures('JPEG');
    return openStill(bytes, 'JPEG', mode);
  },
  tiff: (source, mode) => openTiff(source, (file) => decodeWithSharp(file, 'TIFF', mode)),
  gif: (source, mode) => openAnimation(parseGif(whole(source)), (file) => decodeWithSharp(file, 'GIF', mode)),
  webp(source, mode) {
    const bytes = whole(source);
    const animation = parseWebpAnimation(bytes);
    return animation
      ? openAnimation(animation, (file) => decodeWithSharp(file, 'WebP', mode))
      : openStill(bytes, 'WebP', mode);
  },
  bmp(source) {
    const { width, height } = readBmpHeader(source.read(0, HEAD_BYTES));
    return { width, height, pageCount: 1, readPage: () => decodeBmp(whole(source)) };
  },
  pnm: (source) => openPnm(source),
  npy: (source) => openNpy(source),
};

/** Reads a file's structure and checks its size. No pixels are decoded until a page is asked for. */
export async function openImage(source: SeekableFile, mode: ReadMode): Promise<OpenImage> {
  const start = source.read(0, SIGNATURE_BYTES);
  const format = detectFormat(start);
  if (format === undefined || format === 'y4m') throw notAnImage(start);
  return { format, ...(await OPENERS[format](source, mode)) };
}
