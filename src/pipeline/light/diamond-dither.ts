// Dither for a diamond array, whose mirrors form a square grid turned by 45 degrees. Rows and columns are not its axes:
// a pattern that is even in those shows as stripes.
import { getDevice } from '../../devices/devices.js';
import { rotatedGridPixel, rowShift, type DiamondShift } from '../../devices/mirror-grid.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, type Rows } from '../rows.js';
import { blueNoiseMask, MASK_SIDE } from './threshold-masks.js';

/** Sixteenths of the errors of the mirrors up and to the left, up and to the right, and to the left. */
const [UP_LEFT, UP_RIGHT, LEFT] = [7, 6, 3];
/** The most that a level is jittered, as a share of its distance from the nearest whole level. */
const JITTER = 0.875;

/** Patterns, and pictures that address the mirrors themselves, are dithered on the rows and columns. */
export function isDitheredOnDiamond({ mode, grid, device }: ResolvedOptions): boolean {
  return mode === 'video' && grid === 'upright' && getDevice(device).grid === 'diamond';
}

/** A square mask laid along the mirrors' own edges. It then repeats after twice as many rows. */
export function onDiamond(mask: Uint8Array, diamondShift: DiamondShift): Uint8Array {
  return Uint8Array.from({ length: 2 * mask.length }, (_, cell) => {
    const mirror = { column: cell % MASK_SIDE, row: Math.floor(cell / MASK_SIDE) };
    const { x, y } = rotatedGridPixel(MASK_SIDE, mirror, diamondShift);
    return mask[(y % MASK_SIDE) * MASK_SIDE + (x % MASK_SIDE)];
  });
}

/** Sixteenths of the errors in the row above, from the column before to the column after, then of that to the left. */
export function diamondDiffusionWeights(row: number, diamondShift: DiamondShift): number[] {
  return rowShift(row, diamondShift) ? [0, UP_LEFT, UP_RIGHT, LEFT] : [UP_LEFT, UP_RIGHT, 0, LEFT];
}

/** Adds blue noise, without which error diffusion locks into lines at greys such as a third and a half. */
export function jittered(plan: Plan, levels: Rows): Rows {
  const mask = onDiamond(blueNoiseMask(plan), plan.options.diamondShift);
  const shares = plan.workspace.put(Int16Array.from(mask, (threshold) => (threshold - 127.5) * 256 * JITTER));
  const lineBytes = lineBytesOf(levels);
  return computedRows(plan, levels, (y, target) => {
    const [row, tile] = [levels.read(y), shares + 2 * MASK_SIDE * (y % (2 * MASK_SIDE))];
    for (let at = 0; at < levels.channels * lineBytes; at += lineBytes) {
      plan.kernels.jitterLine(row + at, tile, target + at, levels.width);
    }
  });
}
