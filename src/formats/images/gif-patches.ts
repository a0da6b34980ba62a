// After its header and palette a GIF is a row of blocks: extensions, pictures and an end mark.
import { checkSize } from '../../common/size.js';
import { corrupt, joinBytes, requireBytes, sourceOf, viewOf } from '../../common/bytes.js';
import { refuseTrailingPicture } from './detect.js';
import type { Animation, Patch } from './animation.js';

const HEADER_BYTES = 13;
const EXTENSION = 0x21;
const PICTURE = 0x2c;
const END = 0x3b;
/** The extension that gives the next picture's duration, disposal and transparent colour. */
const CONTROL = 0xf9;
const CONTROL_BYTES = 8;
const NO_CONTROL = Uint8Array.of(EXTENSION, CONTROL, 4, 0, 0, 0, 0, 0);
const DISPOSALS = ['keep', 'keep', 'clear', 'restore', 'restore'] as const;

function paletteBytes(flags: number): number {
  return flags & 0x80 ? 6 << (flags & 7) : 0;
}

/** Data comes in parts, each with a length byte; an empty one ends it. */
function skipParts(bytes: Uint8Array, start: number, part: string): number {
  for (let at = start; ; at += bytes[at] + 1) {
    requireBytes('GIF', bytes, at + 1, part);
    if (bytes[at] === 0) return at + 1;
  }
}

function patchOf(head: Uint8Array, control: Uint8Array, picture: Uint8Array): Patch {
  const [x, y, width, height] = [1, 3, 5, 7].map((at) => viewOf(picture).getUint16(at, true));
  checkSize({ width, height });
  const transparency = control[3] & 1;
  return {
    x,
    y,
    width,
    height,
    durationUs: viewOf(control).getUint16(4, true) * 10_000,
    blends: transparency === 1,
    disposal: DISPOSALS[(control[3] >> 2) & 7] ?? 'keep',
    stillFile: () =>
      joinBytes([
        head.subarray(0, 6),
        picture.subarray(5, 9),
        head.subarray(10),
        [EXTENSION, CONTROL, 4, transparency, 0, 0, control[6], 0],
        [PICTURE, 0, 0, 0, 0],
        picture.subarray(5),
        [END],
      ]),
  };
}

export function parseGif(bytes: Uint8Array): Animation {
  requireBytes('GIF', bytes, HEADER_BYTES, 'its header');
  const head = bytes.subarray(0, HEADER_BYTES + paletteBytes(bytes[10]));
  const screen = { width: viewOf(bytes).getUint16(6, true), height: viewOf(bytes).getUint16(8, true) };
  if (screen.width > 0 && screen.height > 0) checkSize(screen);
  const patches: Patch[] = [];
  let control: Uint8Array = NO_CONTROL;
  let at = head.length;
  while (bytes[at] !== END) {
    const part = `frame ${patches.length + 1}`;
    const start = at;
    requireBytes('GIF', bytes, at + 1, part);
    if (bytes[start] === EXTENSION) {
      at = skipParts(bytes, start + 2, part);
      if (bytes[start + 1] === CONTROL && at - start >= CONTROL_BYTES) control = bytes.subarray(start, at);
    } else if (bytes[start] === PICTURE) {
      at = skipParts(bytes, start + 11 + paletteBytes(bytes[start + 9]), part);
      patches.push(patchOf(head, control, bytes.subarray(start, at)));
      control = NO_CONTROL;
    } else if (bytes[start] === 0) at++;
    else throw corrupt('GIF', `there is no block at byte ${start}`);
  }
  refuseTrailingPicture('GIF', sourceOf(bytes), at + 1);
  if (patches.length === 0) throw corrupt('GIF', 'it holds no picture');
  // Viewers enlarge a screen that is too small for the first picture.
  const [{ x, y, width, height }] = patches;
  const size = { width: Math.max(screen.width, x + width), height: Math.max(screen.height, y + height) };
  checkSize(size);
  return { ...size, orientation: 1, patches };
}
