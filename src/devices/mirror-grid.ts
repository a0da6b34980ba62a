import { checkOption, choice, describeValue, invalidOption } from '../common/option-table.js';
import type { Size } from '../common/size.js';
import { getDevice, type Device } from './devices.js';

/** The side to which a diamond array's odd rows are shifted. */
export type DiamondShift = 'right' | 'left';

/** A mirror's address, from 0 at the top left. */
export interface Mirror {
  readonly column: number;
  readonly row: number;
}

/** From the array's top left corner, in mirror pitches. Multiply by the device's `pitchUm` for micrometres. */
export interface Position {
  readonly x: number;
  readonly y: number;
}

export const diamondShiftOption = choice(['right', 'left'], 'diamond DMDs: where odd rows sit (default: right)');

/** A diamond array's row step, which is also the shift between its rows, in mirror pitches. */
export const HALF_DIAGONAL = Math.SQRT1_2;

function deviceOf(device: Device | string): Device {
  return typeof device === 'object' && device?.grid ? device : getDevice(device as string);
}

/** Callers loop over every mirror, so this builds nothing unless it throws. */
export function checkCoordinates<Name extends string>(point: Record<Name, number>, across: Name, down: Name): void {
  if (typeof point?.[across] === 'number' && typeof point[down] === 'number') return;
  throw invalidOption(`Give { ${across}, ${down} } as numbers, not ${describeValue(point)}.`);
}

/** 1 for the rows of a diamond array that sit half a column to the right, else 0. */
export function rowShift(row: number, diamondShift: DiamondShift): number {
  return diamondShift === 'right' ? row & 1 : 1 - (row & 1);
}

/** The array's physical extent in mirror pitches. */
export function arrayExtent(device: Device | string): Size {
  const { width, height, grid } = deviceOf(device);
  if (grid === 'square') return { width, height };
  return { width: (2 * width + 1) * HALF_DIAGONAL, height: (height + 1) * HALF_DIAGONAL };
}

/** The centre of a mirror. */
export function mirrorToPosition(
  device: Device | string,
  mirror: Mirror,
  diamondShift: DiamondShift = 'right',
): Position {
  checkCoordinates(mirror, 'column', 'row');
  const { column, row } = mirror;
  checkOption('diamondShift', diamondShiftOption, diamondShift);
  if (deviceOf(device).grid === 'square') return { x: column + 0.5, y: row + 0.5 };
  return { x: (2 * column + rowShift(row, diamondShift) + 1) * HALF_DIAGONAL, y: (row + 1) * HALF_DIAGONAL };
}

/** The mirror that covers a position, or null off the array. */
export function positionToMirror(
  device: Device | string,
  position: Position,
  diamondShift: DiamondShift = 'right',
): Mirror | null {
  checkCoordinates(position, 'x', 'y');
  const { x, y } = position;
  checkOption('diamondShift', diamondShiftOption, diamondShift);
  const { width, height, grid } = deviceOf(device);
  let [column, row] = [Math.floor(x), Math.floor(y)];
  if (grid === 'diamond') {
    // Along the two diagonals the mirrors are plain squares, so the nearest centre is found by rounding.
    const across = x / HALF_DIAGONAL - 1 - rowShift(0, diamondShift);
    const down = y / HALF_DIAGONAL - 1;
    const u = Math.floor((across + down + 1) / 2);
    const v = Math.floor((across - down + 1) / 2);
    row = u - v;
    column = (u + v + rowShift(0, diamondShift) - rowShift(row, diamondShift)) / 2;
  }
  return column >= 0 && column < width && row >= 0 && row < height ? { column, row } : null;
}

/** The size of the picture that holds a diamond array's 45-degree grid, one pixel per mirror. */
export function rotatedGridSize({ width, height }: Size, diamondShift: DiamondShift): Size {
  const corner = rotatedGridPixel(width, { column: 0, row: height - 1 }, diamondShift);
  return { width: corner.x + 1, height: corner.y + width };
}

/** Where a mirror lies in that picture: along a row of mirrors, each is one pixel down and one to the left. */
export function rotatedGridPixel(columns: number, { column, row }: Mirror, diamondShift: DiamondShift): Position {
  const down = diamondShift === 'right' ? Math.ceil(row / 2) : Math.floor(row / 2);
  return { x: columns - 1 - column + row - down, y: column + down };
}
