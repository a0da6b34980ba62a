// JPEG, WebP and GIF, through the browser's own decoders. The pixels come back by WebCodecs, not through a canvas.

import { MicromirrorError } from '../common/errors.js';
import { corrupt, latin1, unsupported } from '../common/bytes.js';
import { exifOrientation } from '../formats/images/tiff-directory.js';
import { webpChunks } from '../formats/images/webp-chunks.js';
import type { Frame } from '../pipeline/frame.js';
import { readVideoFrame } from './video-frame.js';

export type NativeFormat = 'jpeg' | 'webp' | 'gif';

const NAMES = { jpeg: 'JPEG', webp: 'WebP', gif: 'GIF' };
/** A looping GIF, or an animated WebP, says so within its first kilobyte. */
const ANIMATION_MARK = /^GIF.*NETSCAPE2\.0|^RIFF.{8}VP8X.{14}ANIM/s;

interface EncodedImage {
  readonly data: Uint8Array<ArrayBuffer>;
  readonly type: string;
  readonly colorSpaceConversion: ColorSpaceConversion;
}

/** Chromium ignores a WebP's EXIF. It is blanked, so that a browser which heeds it does not turn the picture twice. */
function takeWebpOrientation(data: Uint8Array): number {
  const exif = webpChunks(data).find(({ type }) => type === 'EXIF')?.data;
  const orientation = exifOrientation(exif);
  exif?.fill(0);
  return orientation;
}

async function readAndClose(video: VideoFrame, orientation: number | undefined): Promise<Frame> {
  try {
    return { ...(await readVideoFrame(video, orientation)), pixelAspect: undefined };
  } finally {
    video.close();
  }
}

async function decodeStill({ data, type, colorSpaceConversion }: EncodedImage, orientation?: number): Promise<Frame> {
  const bitmap = await createImageBitmap(new Blob([data], { type }), {
    colorSpaceConversion,
    premultiplyAlpha: 'none',
  });
  try {
    return { ...(await readAndClose(new VideoFrame(bitmap, { timestamp: 0 }), orientation)), timestampUs: undefined };
  } finally {
    bitmap.close();
  }
}

/** Yields nothing for a file of one picture. */
async function* decodeAnimation(image: EncodedImage, orientation?: number): AsyncGenerator<Frame> {
  if (typeof ImageDecoder === 'undefined') {
    if (!ANIMATION_MARK.test(latin1(image.data, 0, 1024))) return;
    throw unsupported('Animations need ImageDecoder, which is missing here. Use HTTPS, or save the frames as PNG.');
  }
  const decoder = new ImageDecoder(image);
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const frameCount = decoder.tracks.selectedTrack?.frameCount ?? 0;
    for (let frameIndex = 0; frameCount > 1 && frameIndex < frameCount; frameIndex++) {
      yield await readAndClose((await decoder.decode({ frameIndex })).image, orientation);
    }
  } finally {
    decoder.close();
  }
}

export async function* decodeNatively(
  data: Uint8Array<ArrayBuffer>,
  format: NativeFormat,
  appliesProfile: boolean,
): AsyncGenerator<Frame> {
  if (typeof VideoFrame === 'undefined') {
    throw unsupported(`${NAMES[format]} needs WebCodecs, which is missing here. Use a current browser, or PNG.`);
  }
  const image: EncodedImage = {
    data,
    type: `image/${format}`,
    colorSpaceConversion: appliesProfile ? 'default' : 'none',
  };
  try {
    const orientation = format === 'webp' ? takeWebpOrientation(data) : undefined;
    let isStill = true;
    for await (const frame of format === 'jpeg' ? [] : decodeAnimation(image, orientation)) {
      isStill = false;
      yield frame;
    }
    if (isStill) yield await decodeStill(image, orientation);
  } catch (cause) {
    throw cause instanceof MicromirrorError ? cause : corrupt(NAMES[format], 'the browser cannot decode it', cause);
  }
}
