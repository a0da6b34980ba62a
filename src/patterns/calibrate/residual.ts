// Measures how far every decoded pixel lies from a fitted map, and draws it.
import type { Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { cameraPoint, type CalibrationResidual } from '../../pipeline/geometry/calibration.js';
import type { Fit, Sighting } from './fit.js';

/** Gives what the camera pixel at an index sees, if anything. */
export type SightingAt = (pixel: number) => Sighting | undefined;

/** The camera's picture is cut into square cells, this many along its longer side. */
const CELLS_ALONG = 48;
const LEAST_CELL_PIXELS = 4;
const DRAWN_CELL_PIXELS = 15;
/** A cell's colour for a mean residual of 0, 0.25, 0.5, 0.75 and 1 camera pixel or more. */
const SCALE_COLOURS = [
  [24, 48, 112],
  [24, 112, 152],
  [40, 168, 128],
  [144, 208, 72],
  [248, 224, 48],
];
const OUTLIER_COLOUR = [224, 40, 40];
const LINE_COLOUR = [255, 255, 255];

interface Cell {
  u: number;
  v: number;
  used: number;
  outliers: number;
}

function drawCells(cells: readonly Cell[], across: number): Frame {
  const [width, height] = [across * DRAWN_CELL_PIXELS, (cells.length / across) * DRAWN_CELL_PIXELS];
  const data = new Uint8Array(3 * width * height);
  cells.forEach(({ u, v, used, outliers }, i) => {
    if (used + outliers === 0) return;
    const [left, top] = [(i % across) * DRAWN_CELL_PIXELS, Math.floor(i / across) * DRAWN_CELL_PIXELS];
    const dot = (x: number, y: number, colour: number[]): void => data.set(colour, 3 * ((top + y) * width + left + x));
    const size = Math.hypot(u, v) / used;
    const colour = outliers > used ? OUTLIER_COLOUR : SCALE_COLOURS[Math.round(4 * Math.min(size, 1))];
    for (let at = 0; at < DRAWN_CELL_PIXELS ** 2; at++) {
      dot(at % DRAWN_CELL_PIXELS, Math.floor(at / DRAWN_CELL_PIXELS), colour);
    }
    if (outliers > used) return;
    const middle = DRAWN_CELL_PIXELS >> 1;
    for (let step = 0; step <= middle; step++) {
      const scale = step / used / Math.max(size, 1);
      dot(middle + Math.round(u * scale), middle + Math.round(v * scale), LINE_COLOUR);
    }
  });
  return { data, width, height, format: 'rgb24' };
}

/** A cell shows its mean residual, since the mean is free of the rounding to whole mirrors. */
export function measureResidual(
  { width, height }: Size,
  sightingAt: SightingAt,
  { map, limitPixels }: Fit,
): { residual: CalibrationResidual; picture: Frame } {
  const side = Math.max(Math.ceil(Math.max(width, height) / CELLS_ALONG), LEAST_CELL_PIXELS);
  const across = Math.ceil(width / side);
  const cells = Array.from({ length: across * Math.ceil(height / side) }, () => ({ u: 0, v: 0, used: 0, outliers: 0 }));
  let [squares, largestSquare, usedCount, outlierCount] = [0, 0, 0, 0];
  for (let pixel = 0; pixel < width * height; pixel++) {
    const seen = sightingAt(pixel);
    if (!seen) continue;
    const cell = cells[Math.floor(seen.v / side) * across + Math.floor(seen.u / side)];
    const point = cameraPoint(map, seen.x, seen.y);
    const u = seen.u - point[0];
    const v = seen.v - point[1];
    const square = u * u + v * v;
    if (square <= limitPixels ** 2) {
      cell.u += u;
      cell.v += v;
      cell.used++;
      usedCount++;
      squares += square;
      largestSquare = Math.max(largestSquare, square);
    } else {
      cell.outliers++;
      outlierCount++;
    }
  }
  const rounded = (square: number): number => Number(Math.sqrt(square).toFixed(4));
  return {
    residual: { rmsPixels: rounded(squares / usedCount), maxPixels: rounded(largestSquare), usedCount, outlierCount },
    picture: drawCells(cells, across),
  };
}
