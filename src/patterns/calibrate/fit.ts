// Fits the map from mirrors to camera pixels to decoded points, some of which are wrong.
import { inverse, multiply, type Matrix3 } from '../../common/matrix3.js';
import { cameraPoint, distortionTerms, termCount, type CameraMap } from '../../pipeline/geometry/calibration.js';
import { LeastSquares } from './least-squares.js';

/** A camera pixel `u`, `v` that sees the array at `x`, `y`. */
export interface Sighting {
  readonly x: number;
  readonly y: number;
  readonly u: number;
  readonly v: number;
}

export interface Fit {
  readonly map: CameraMap;
  /** A sighting further than this from the map is an outlier. */
  readonly limitPixels: number;
  readonly kept: readonly Sighting[];
}

const TRIM_ROUNDS = 4;
const TRIM_MEDIANS = 3;
/** Exact data has a median of nothing, and would lose half its points to rounding. */
const LEAST_LIMIT_PIXELS = 0.5;
const FIRST_GUESSES = 100;
const GUESS_JUDGES = 300;
/** A cubic holds a lens's first radial term, and a quintic its second. */
const DISTORTION_DEGREES = [3, 5];
/** A correction is kept if it moves the map by this much RMS, and by more than noise would. */
const LEAST_CORRECTION_PIXELS = 0.08;
const LEAST_SIGHTINGS_PER_TERM = 20;

/** Steps of the golden ratio pick evenly from a list, and never fall in step with its rows. */
export function spreadPick(pick: number, length: number): number {
  return Math.floor(((pick * 0.6180339887498949) % 1) * length);
}

/** Moves points to a mean of 0 and a spread of about 1, which keeps the equations well conditioned. */
function normaliser(all: readonly Sighting[], a: 'x' | 'u', b: 'y' | 'v'): Matrix3 {
  const mean = (of: (each: Sighting) => number): number => all.reduce((sum, each) => sum + of(each), 0) / all.length;
  const [meanA, meanB] = [mean((each) => each[a]), mean((each) => each[b])];
  const [scaleA, scaleB] = [mean((each) => Math.abs(each[a] - meanA)), mean((each) => Math.abs(each[b] - meanB))];
  return [1 / scaleA, 0, -meanA / scaleA, 0, 1 / scaleB, -meanB / scaleB, 0, 0, 1];
}

function fitHomography(sightings: readonly Sighting[]): CameraMap | undefined {
  const [from, to] = [normaliser(sightings, 'x', 'y'), normaliser(sightings, 'u', 'v')];
  const equations = new LeastSquares(8);
  for (const each of sightings) {
    const [x, y] = [from[0] * each.x + from[2], from[4] * each.y + from[5]];
    const [u, v] = [to[0] * each.u + to[2], to[4] * each.v + to[5]];
    equations.add([x, y, 1, 0, 0, 0, -u * x, -u * y], u);
    equations.add([0, 0, 0, x, y, 1, -v * x, -v * y], v);
  }
  const solution = equations.solve();
  const matrix = solution && multiply(inverse(to), multiply([...solution, 1], from));
  return matrix && { mirrorToCamera: matrix.map((entry) => entry / matrix[8]), distortion: null };
}

/** A homography, and a polynomial for what it leaves. */
function fitDistorted(sightings: readonly Sighting[], degree: number): CameraMap | undefined {
  const plain = fitHomography(sightings);
  if (!plain) return undefined;
  const points = sightings.map(({ x, y }) => cameraPoint(plain, x, y));
  const [lows, highs] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => points.reduce((most, point) => pick(most, point[axis]), points[0][axis])),
  );
  // The part is a little wider than the points, which stop short of the edges of the array and the picture.
  const part = {
    center: [0, 1].map((axis) => (lows[axis] + highs[axis]) / 2),
    halfSize: [0, 1].map((axis) => 0.55 * (highs[axis] - lows[axis])),
    degree,
  };
  const terms = new Float64Array(termCount(degree));
  const equations = [0, 1].map(() => new LeastSquares(terms.length));
  points.forEach(([u, v], i) => {
    distortionTerms(part, u, v, terms);
    equations[0].add(terms, sightings[i].u - u);
    equations[1].add(terms, sightings[i].v - v);
  });
  const [x, y] = equations.map((each) => each.solve());
  return x && y && { ...plain, distortion: { ...part, x, y } };
}

function missOf(map: CameraMap, { x, y, u, v }: Sighting): number {
  const point = cameraPoint(map, x, y);
  return Math.sqrt((point[0] - u) ** 2 + (point[1] - v) ** 2);
}

function medianOf(values: readonly number[]): number {
  return Float32Array.from(values).sort()[values.length >> 1];
}

/** Sorts the sightings into those that fit a map and outliers. */
function trimmed(map: CameraMap, all: readonly Sighting[]): Fit {
  const misses = all.map((each) => missOf(map, each));
  const limitPixels = Math.max(TRIM_MEDIANS * medianOf(misses), LEAST_LIMIT_PIXELS);
  return { map, limitPixels, kept: all.filter((_, i) => misses[i] <= limitPixels) };
}

function refined(start: Fit, all: readonly Sighting[], fit: typeof fitHomography): Fit | undefined {
  let latest = start;
  for (let round = 0; round < TRIM_ROUNDS; round++) {
    const map = fit(latest.kept);
    if (!map) return undefined;
    const { length } = latest.kept;
    latest = trimmed(map, all);
    if (latest.kept.length === length) break;
  }
  return latest;
}

/** Of the homographies through a few points each, the one with the least median miss. Outliers cannot pull it. */
function firstGuess(all: readonly Sighting[]): CameraMap | undefined {
  const picks = (first: number, length: number): Sighting[] =>
    Array.from({ length }, (_, i) => all[spreadPick((first + i) ** 2, all.length)]);
  const judges = picks(0, GUESS_JUDGES);
  let best: { map?: CameraMap; median: number } = { median: Infinity };
  for (let guess = 0; guess <= FIRST_GUESSES; guess++) {
    const map = fitHomography(guess === 0 ? all : picks(GUESS_JUDGES + 5 * guess, 5));
    const median = map ? medianOf(judges.map((each) => missOf(map, each))) : Infinity;
    if (median < best.median) best = { map, median };
  }
  return best.map;
}

export function meanSquareMiss(map: CameraMap, sightings: readonly Sighting[]): number {
  return sightings.reduce((sum, each) => sum + missOf(map, each) ** 2, 0) / sightings.length;
}

/** Undefined if the sightings lie along a line. */
export function fitPlain(all: readonly Sighting[]): Fit | undefined {
  const guess = firstGuess(all);
  return guess && refined(trimmed(guess, all), all, fitHomography);
}

/** Adds the lowest degree of correction that explains what a homography leaves, if any is needed. */
export function withDistortion(plain: Fit, all: readonly Sighting[]): Fit {
  let best = plain;
  for (const degree of DISTORTION_DEGREES) {
    if (all.length < LEAST_SIGHTINGS_PER_TERM * termCount(degree)) break;
    const fit = refined(best, all, (kept) => fitDistorted(kept, degree));
    if (!fit) break;
    const left = meanSquareMiss(fit.map, fit.kept);
    const byChance = (4 * termCount(degree) * left) / fit.kept.length;
    if (meanSquareMiss(best.map, fit.kept) - left < Math.max(LEAST_CORRECTION_PIXELS ** 2, byChance)) break;
    best = fit;
  }
  return best;
}
