// Each ANMF chunk of a WebP holds a frame's place and timing, then the chunks of a still picture.
import { checkSize } from '../../common/size.js';
import { corrupt, joinBytes, latin1Bytes, viewOf } from '../../common/bytes.js';
import { exifOrientation } from './tiff-directory.js';
import { WEBP_FRAME_HEADER_BYTES, webpChunks } from './webp-chunks.js';
import type { Animation, Patch } from './animation.js';

const HAS_ALPHA = 0x10;
const HAS_PROFILE = 0x20;

function uint24(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
}

function chunk(type: string, parts: readonly ArrayLike<number>[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const bytes = joinBytes([latin1Bytes(type), [0, 0, 0, 0], ...parts, new Uint8Array(length % 2)]);
  viewOf(bytes).setUint32(4, length, true);
  return bytes;
}

function patchOf(frame: Uint8Array, profile: Uint8Array | undefined): Patch {
  if (frame.length < WEBP_FRAME_HEADER_BYTES) throw corrupt('WebP', 'a frame has no header');
  const size = { width: uint24(frame, 6) + 1, height: uint24(frame, 9) + 1 };
  checkSize(size);
  return {
    ...size,
    x: uint24(frame, 0) * 2,
    y: uint24(frame, 3) * 2,
    durationUs: uint24(frame, 12) * 1000,
    blends: (frame[15] & 2) === 0,
    disposal: frame[15] & 1 ? 'clear' : 'keep',
    stillFile: () =>
      chunk('RIFF', [
        latin1Bytes('WEBP'),
        chunk('VP8X', [[HAS_ALPHA | (profile ? HAS_PROFILE : 0), 0, 0, 0], frame.subarray(6, 12)]),
        profile ? chunk('ICCP', [profile]) : [],
        frame.subarray(WEBP_FRAME_HEADER_BYTES),
      ]),
  };
}

/** Gives undefined for a still picture. */
export function parseWebpAnimation(bytes: Uint8Array): Animation | undefined {
  const chunks = webpChunks(bytes);
  const dataOf = (name: string): Uint8Array | undefined => chunks.find(({ type }) => type === name)?.data;
  const frames = chunks.filter(({ type }) => type === 'ANMF');
  const header = dataOf('VP8X');
  if (!header || frames.length === 0) return undefined;
  const size = { width: uint24(header, 4) + 1, height: uint24(header, 7) + 1 };
  checkSize(size);
  const profile = dataOf('ICCP');
  return {
    ...size,
    orientation: exifOrientation(dataOf('EXIF')),
    patches: frames.map(({ data }) => patchOf(data, profile)),
  };
}
