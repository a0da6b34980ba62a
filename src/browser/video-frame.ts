import { messageOf, MicromirrorError } from '../common/errors.js';
import { checkSize, type Size } from '../common/size.js';
import type { ImageUse } from '../formats/images/image-use.js';
import { turnUpright, uprightSize, withNotices } from '../formats/images/pixels.js';
import { frameBytes, type Frame, type YcbcrMatrix } from '../pipeline/frame.js';
import { frameByteLength, type PixelFormat } from '../pipeline/pixel-formats.js';
import { isPremultiplied } from './premultiplied.js';
import { gatherChannels, turnPlanes } from './rearrange.js';

/** Newer than TypeScript's declarations. The flip is horizontal, and follows the rotation. */
export type TurnedFrame = VideoFrame & { readonly rotation?: number; readonly flip?: boolean };

/** The sampling, a mark of alpha, and the bits if there are more than eight. */
const PLANAR_FORMAT = /^I(420|422|444)(A?)(?:P(10|12))?$/;
const ALPHA_NOTICE = 'Its alpha channel was left out, so transparent parts show their colour.';
const MATRICES: Partial<Record<string, YcbcrMatrix>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  'bt2020-ncl': 'bt2020',
};
/** EXIF's numbers, for each quarter turn, without and with a flip. */
const ORIENTATIONS = [
  [1, 2],
  [6, 5],
  [3, 4],
  [8, 7],
];

function sizeOf({ visibleRect }: VideoFrame): Size {
  if (visibleRect) return { width: visibleRect.width, height: visibleRect.height };
  throw new MicromirrorError('INVALID_FRAME', 'The VideoFrame is closed. Close it only after passing it.');
}

/** The samples as they are stored, or else as the browser converts them to sRGB. */
export async function copyPixels(video: VideoFrame, format: PixelFormat, convertTo?: 'RGBA'): Promise<Frame> {
  const options = convertTo && { format: convertTo };
  const data = new Uint8Array(video.allocationSize(options));
  await video.copyTo(data, options);
  return { data, ...sizeOf(video), format };
}

/** Gives rgba or bgra, or rgb24 or bgr24 where the fourth byte means nothing or has been applied already. */
async function copyRgb(video: VideoFrame, { mode }: ImageUse): Promise<Frame> {
  const name = String(video.format);
  const isDisplayP3 = mode === 'video' && String(video.colorSpace.primaries) === 'smpte432';
  const isStored = /^(RGB|BGR)[AX]$/.test(name) && !isDisplayP3;
  const isBlueFirst = isStored && name.startsWith('B');
  const frame = await copyPixels(video, isBlueFirst ? 'bgra' : 'rgba', isStored ? undefined : 'RGBA');
  if (!name.endsWith('X') && !(await isPremultiplied(video, frameBytes(frame)))) return frame;
  return gatherChannels(frame, [0, 1, 2], 4, isBlueFirst ? 'bgr24' : 'rgb24');
}

/** RGB video comes as planes of green, blue and red. Chromium gives it no matrix, but the rest of sRGB's description. */
function holdsRgbPlanes({ format, colorSpace: { matrix, fullRange, transfer } }: VideoFrame): boolean {
  if (!format?.startsWith('I444')) return false;
  return matrix === 'rgb' || (matrix === null && fullRange === true && transfer === 'iec61966-2-1');
}

function wordsOf({ data }: Frame): Uint16Array {
  return new Uint16Array(data.buffer, data.byteOffset, data.byteLength / 2);
}

function fromRgbPlanes(frame: Frame, bits: number): Promise<Frame> {
  const sampleBytes = bits > 8 ? 2 : 1;
  const starts = [2, 0, 1].map((plane) => plane * frame.width * frame.height * sampleBytes);
  if (bits === 8) return gatherChannels(frame, starts, 1, 'rgb24');
  const data = wordsOf(frame).map((code) => (code << (16 - bits)) | (code >> (2 * bits - 16)));
  return gatherChannels({ ...frame, data }, starts, 2, 'rgb48le');
}

/** As Node reads a video file: YCbCr keeps up to ten bits, and no alpha. */
async function copyPlanes(video: VideoFrame, orientation: number): Promise<Frame> {
  const [, sampling, , depth = '8'] = PLANAR_FORMAT.exec(String(video.format)) ?? [];
  const bits = Number(depth);
  const all = await copyPixels(video, sampling ? (`yuv${sampling}p${bits > 8 ? '10le' : ''}` as PixelFormat) : 'nv12');
  const colorBytes = frameByteLength(all.format, all.width, all.height);
  const stored = { ...all, data: all.data.subarray(0, colorBytes) };
  const alpha = { ...all, data: all.data.subarray(colorBytes) };
  const isClear = (bits > 8 ? wordsOf(alpha) : alpha.data).some((code) => code < 2 ** bits - 1);
  const notice = isClear ? ALPHA_NOTICE : undefined;
  if (holdsRgbPlanes(video))
    return withNotices(await turnUpright(await fromRgbPlanes(stored, bits), orientation), notice);

  const data = bits === 12 ? wordsOf(stored).map((code) => Math.min((code + 2) >> 2, 1023)) : stored.data;
  const { matrix, fullRange } = video.colorSpace;
  const frame: Frame = { ...stored, data, matrix: MATRICES[String(matrix)], range: fullRange ? 'full' : 'limited' };
  return withNotices(await turnPlanes(frame, orientation), notice);
}

export function orientationOf({ rotation = 0, flip = false }: TurnedFrame): number {
  return ORIENTATIONS[rotation / 90][Number(flip)];
}

/** Stored samples where the engine can unpack them. The browser converts the rest to RGBA. */
async function copyUpright(video: VideoFrame, use: ImageUse, orientation: number): Promise<Frame> {
  const isPlanar = video.format === 'NV12' || PLANAR_FORMAT.test(String(video.format));
  return isPlanar ? copyPlanes(video, orientation) : turnUpright(await copyRgb(video, use), orientation);
}

/**
 * Copies the visible pixels, turned upright unless `isTurned` is false. It works on a clone, so the caller may close
 * `video` as soon as this returns.
 */
export async function readVideoFrame(video: TurnedFrame, use: ImageUse, isTurned = true): Promise<Frame> {
  const size = sizeOf(video);
  checkSize(size);
  const { displayWidth, displayHeight, timestamp } = video;
  const orientation = orientationOf(video);
  const held = video.clone();
  try {
    const frame = await copyUpright(held, use, isTurned ? orientation : 1);
    const shown = { width: displayWidth, height: displayHeight };
    const { width, height } = isTurned ? shown : uprightSize(shown, orientation);
    const pixelAspect = (width * frame.height) / (height * frame.width);
    return { ...frame, timestampUs: timestamp, ...(pixelAspect !== 1 && { pixelAspect }) };
  } catch (cause) {
    if (cause instanceof MicromirrorError) throw cause;
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `This browser cannot copy the pixels of this VideoFrame (${messageOf(cause)}). Pass ImageData instead.`,
      { cause },
    );
  } finally {
    held.close();
  }
}
