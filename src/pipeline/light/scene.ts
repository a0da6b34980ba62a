// What is kept of a frame so that its drives can be steadied later: its drives for `power`, and a thumbnail.
import { clamp } from '../../common/size.js';
import type { Plan } from '../plan.js';
import type { LedDrive, Scene } from '../planes.js';
import { LIGHT_WHITE, lineBytesOf, type Rows } from '../rows.js';
import { zoneMeans } from './zones.js';

export const CELLS = { width: 12, height: 8 };
export const CELL_COUNT = CELLS.width * CELLS.height;
/** Cells are mixed from zones of half their side. They overlap, so that fine detail does not alias as it pans. */
const ZONES = { width: 2 * CELLS.width, height: 2 * CELLS.height };
const ZONE_WEIGHTS = [1 / 8, 3 / 8, 3 / 8, 1 / 8];
const ROWS_PER_ZONE = 12;
const THUMBNAIL_GAMMA = 2.2;
/** A cell's three bytes are four letters of base64. */
export const THUMBNAIL_LETTERS = 4 * CELL_COUNT;

function cellMeans(zones: readonly number[]): number[] {
  return Array.from({ length: CELL_COUNT }, (_, cell) => {
    const [left, top] = [2 * (cell % CELLS.width) - 1, 2 * Math.floor(cell / CELLS.width) - 1];
    let mean = 0;
    for (let j = 0; j < ZONE_WEIGHTS.length; j++) {
      const row = ZONES.width * clamp(top + j, 0, ZONES.height - 1);
      for (let i = 0; i < ZONE_WEIGHTS.length; i++) {
        mean += ZONE_WEIGHTS[j] * ZONE_WEIGHTS[i] * zones[row + clamp(left + i, 0, ZONES.width - 1)];
      }
    }
    return mean;
  });
}

/** Returns a function that gives the frame's cells, in base64. */
export function thumbnailOf(plan: Plan, whole: Rows, lightOf: (sample: number) => number): () => string {
  const meansOf = zoneMeans(plan, whole, ZONES, ROWS_PER_ZONE);
  return () => {
    const means = [0, 1, 2].flatMap((channel) =>
      cellMeans(meansOf((y) => whole.read(y) + (channel % whole.channels) * lineBytesOf(whole), 0)),
    );
    const codes = means.map((mean) => 255 * (lightOf(Math.round(mean)) / LIGHT_WHITE) ** (1 / THUMBNAIL_GAMMA));
    return btoa(String.fromCharCode(...codes.map(Math.round)));
  };
}

/** The least that a scene's drives may be divided by within the power budget. */
export function leastDivisor({ powerDrive }: Scene): number {
  return (powerDrive[0] + powerDrive[1] + powerDrive[2]) / 3;
}

export function dividedDrive({ powerDrive }: Scene, divisor: number): LedDrive {
  return [powerDrive[0] / divisor, powerDrive[1] / divisor, powerDrive[2] / divisor];
}
