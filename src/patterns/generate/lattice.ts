import type { Device } from '../../devices/devices.js';
import {
  HALF_DIAGONAL,
  rotatedGridPixel,
  rotatedGridSize,
  rowShift,
  type DiamondShift,
} from '../../devices/mirror-grid.js';

export type Grid = 'upright' | 'native' | 'rotated';

/** Along an axis every mirror has a whole-numbered place: `firstPlace(row) + column * placeStep`. */
export interface Axis {
  readonly places: number;
  readonly placeStep: number;
  firstPlace(row: number): number;
  /** The distance from one place to the next, in mirror pitches. Place 0 is at coordinate 0. */
  readonly unit: number;
  /** From the array's edge to coordinate 0. */
  readonly margin: number;
}

/** The two axes that a pattern is drawn on. Only an upright diamond array has a unit other than 1. */
export interface Lattice {
  readonly grid: Grid;
  readonly x: Axis;
  readonly y: Axis;
}

export function latticeOf(device: Device, grid: Grid, diamondShift: DiamondShift): Lattice {
  const { width, height } = device;
  const whole = { unit: 1, margin: 0.5 };
  const rows = { places: height, placeStep: 0, firstPlace: (row: number): number => row };
  if (device.grid === 'square' || grid === 'native') {
    return { grid, x: { ...whole, places: width, placeStep: 1, firstPlace: () => 0 }, y: { ...whole, ...rows } };
  }
  if (grid === 'upright') {
    const halves = { unit: HALF_DIAGONAL, margin: HALF_DIAGONAL };
    return {
      grid,
      x: { ...halves, places: 2 * width, placeStep: 2, firstPlace: (row) => rowShift(row, diamondShift) },
      y: { ...halves, ...rows },
    };
  }
  const size = rotatedGridSize(device, diamondShift);
  const firstPlace = (name: 'x' | 'y') => (row: number) =>
    rotatedGridPixel(width, { column: 0, row }, diamondShift)[name];
  return {
    grid,
    x: { ...whole, places: size.width, placeStep: -1, firstPlace: firstPlace('x') },
    y: { ...whole, places: size.height, placeStep: 1, firstPlace: firstPlace('y') },
  };
}

export function placeOf(axis: Axis, column: number, row: number): number {
  return axis.firstPlace(row) + column * axis.placeStep;
}

/** From edge to edge, in mirror pitches. */
export function axisLength({ places, unit, margin }: Axis): number {
  return (places - 1) * unit + 2 * margin;
}

/** Keeps a mirror that lies on a cell's edge in one cell, whatever the rounding. */
const EDGE_BIAS = 1e-9;

/** The cell that holds the centre of a mirror. Cells begin `inset` from the array's edge. */
export function cellAt({ unit, margin }: Axis, place: number, cell: number, inset = 0): number {
  return Math.floor((place * unit + margin - inset) / cell + EDGE_BIAS);
}
