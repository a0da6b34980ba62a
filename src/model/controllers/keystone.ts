/** From a projector's angles and a display window to the engine's keystone options. */
import { determinant, inverse, multiply, transform, type Matrix3 } from '../../common/matrix3.js';
import { clamp, type Size } from '../../common/size.js';
import type { Position } from '../../devices/mirror-grid.js';
import { arrayToPicture, type Quad } from '../../pipeline/geometry/keystone.js';
import type { PictureOptions } from '../board.js';
import { Refusal } from './picture-commands.js';

/** Degrees that the projector is tilted up, turned to the right, and rolled clockwise as seen from behind. */
export interface Tilt {
  readonly pitch: number;
  readonly yaw?: number;
  readonly roll?: number;
  /** Undefined or 0 if the host has not given it. */
  readonly throwRatio?: number;
  readonly lensOffset?: number;
}

const MAX_DEGREES = 40;
/** Clockwise from the top left, with y down. */
const UNIT_SQUARE: Quad = [0, 1, 2, 3].map((i) => ({ x: Number(i === 1 || i === 2), y: Number(i >= 2) }));
const ROUNDING = 1e-9;

function project(matrix: Matrix3, { x, y }: Position): Position {
  const [across, down, depth] = transform(matrix, [x, y, 1]);
  return { x: across / depth, y: down / depth };
}

/** From the array as a unit square to the wall. On both, y points down. Roll comes first, then pitch, then yaw. */
function arrayToWall(array: Size, { pitch, yaw = 0, roll = 0, throwRatio, lensOffset = 0 }: Tilt): Matrix3 {
  const width = 1 / (throwRatio || 1);
  const height = (width * array.height) / array.width;
  const turn = (degrees: number): number[] => [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  const [[cp, sp], [cy, sy], [cr, sr]] = [pitch, yaw, roll].map(turn);
  return [
    [cy, 0, sy, 0, 1, 0, -sy, 0, cy],
    [1, 0, 0, 0, cp, -sp, 0, sp, cp],
    [cr, -sr, 0, sr, cr, 0, 0, 0, 1],
    [width, 0, -width / 2, 0, height, (-height * (lensOffset + 1)) / 2, 0, 0, 1],
  ].reduce<Matrix3>((product, next) => multiply(product, next), [1, 0, 0, 0, 1, 0, 0, 0, 1]);
}

/** The largest upright rectangle of a shape in a convex quadrilateral. It touches three sides; ties are centred. */
function largestRectangle(quad: Quad, shape: Size): Quad {
  // Each side bounds the rectangle's centre and scale: nx * x + ny * y + reach * scale <= bound.
  const sides = quad.map((from, i) => {
    const to = quad[(i + 1) % 4];
    const [nx, ny] = [to.y - from.y, from.x - to.x];
    return {
      row: [nx, ny, (Math.abs(nx) + (Math.abs(ny) * shape.height) / shape.width) / 2],
      bound: nx * from.x + ny * from.y,
    };
  });
  const fits = sides.flatMap((spare) => {
    const touched = sides.filter((side) => side !== spare);
    const matrix = touched.flatMap(({ row }) => row);
    if (Math.abs(determinant(matrix)) < ROUNDING ** 2) return [];
    const fit = transform(
      inverse(matrix),
      touched.map(({ bound }) => bound),
    );
    return spare.row.reduce((sum, each, i) => sum + each * fit[i], 0) <= spare.bound + ROUNDING ? [fit] : [];
  });
  const width = Math.max(...fits.map((fit) => fit[2]));
  const best = fits.filter((fit) => fit[2] > width - ROUNDING);
  const [left, top] = [0, 1].map(
    (axis) => (Math.min(...best.map((fit) => fit[axis])) + Math.max(...best.map((fit) => fit[axis]))) / 2,
  );
  return UNIT_SQUARE.map(({ x, y }) => ({
    x: left + (x - 0.5) * width,
    y: top + ((y - 0.5) * width * shape.height) / shape.width,
  }));
}

function quadOfTilt(array: Size, tilt: Tilt): Quad {
  const toWall = arrayToWall(array, tilt);
  if (UNIT_SQUARE.some(({ x, y }) => transform(toWall, [x, y, 1])[2] < 0.01)) {
    throw new Refusal('value', 'At these angles, part of the picture would miss the wall.');
  }
  const lit = UNIT_SQUARE.map((corner) => project(toWall, corner));
  return largestRectangle(lit, array).map((corner) => project(inverse(toWall), corner));
}

function quadOfCorners({ width, height }: Size, corners: readonly number[]): Quad {
  return [0, 2, 4, 6].map((i) => ({ x: corners[i] / width, y: corners[i + 1] / height }));
}

/** The corners of a display window, once the whole array has been warped to `quad`. */
function windowWithin(array: Size, quad: Quad, window: readonly number[] | null): number[] {
  const toArray = inverse(arrayToPicture(quad));
  return (window ? quadOfCorners(array, window) : UNIT_SQUARE)
    .map((corner) => project(toArray, corner))
    .flatMap(({ x, y }) => [clamp(x, 0, 1) * array.width, clamp(y, 0, 1) * array.height]);
}

/** For a keystone given by its corners, in mirrors. */
export function cornerOptions(array: Size, corners: number[], window: readonly number[] | null): PictureOptions {
  const isInside = corners.every((edge, i) => edge <= (i % 2 === 0 ? array.width : array.height));
  const keystoneCorners = window && isInside ? windowWithin(array, quadOfCorners(array, corners), window) : corners;
  return { keystonePitch: 0, keystoneCorners };
}

/** `window` holds the corners of a display that is smaller than the array. `tilt` is null while keystone is off. */
export function tiltOptions(array: Size, tilt: Tilt | null, window: number[] | null): PictureOptions {
  const plain = {
    keystonePitch: tilt || window ? 0 : null,
    throwRatio: null,
    lensOffset: null,
    keystoneCorners: window,
  };
  if (!tilt) return plain;
  const { pitch, yaw = 0, roll = 0, throwRatio = 0, lensOffset = 0 } = tilt;
  if (!pitch && !yaw && !roll) return plain;
  if (Math.max(...[pitch, yaw, roll].map(Math.abs)) > MAX_DEGREES) {
    throw new Refusal('value', `A keystone angle must be within ${MAX_DEGREES} degrees either way.`);
  }
  if ((pitch || yaw) && !(throwRatio >= 0.1 && throwRatio <= 20 && Math.abs(lensOffset) <= 3)) {
    const given = `not ${throwRatio} and ${lensOffset}`;
    throw new Refusal('value', `Keystone needs a throw ratio from 0.1 to 20 and an offset from -3 to 3, ${given}.`);
  }
  const quad = quadOfTilt(array, tilt);
  if (!yaw && !roll && !window) return { keystonePitch: pitch, throwRatio, lensOffset, keystoneCorners: null };
  return { ...plain, keystoneCorners: windowWithin(array, quad, window) };
}
