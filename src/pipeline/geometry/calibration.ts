// The calibration format, and the map from mirrors to camera pixels that it holds.
import { MicromirrorError } from '../../common/errors.js';
import {
  describeMisfit,
  holding,
  isJsonObject,
  like,
  optional,
  orNull,
  record,
  TEXT,
} from '../../common/json-shape.js';
import { determinant } from '../../common/matrix3.js';
import { describeValue, integer, list, real, type OptionSpec } from '../../common/option-table.js';
import { sizeOption, type Size } from '../../common/size.js';
import { diamondShiftOption, type DiamondShift } from '../../devices/mirror-grid.js';

export const CALIBRATION_FORMAT = 'micromirror-calibration';

/** What a homography cannot hold, such as a lens's barrel: a polynomial that is added to the homography's result. */
export interface Distortion {
  /** The middle of the part of the camera's picture where the correction was measured, as x and y. */
  readonly center: readonly number[];
  /** Half the width and height of that part. Beyond it, the correction keeps its value at the edge. */
  readonly halfSize: readonly number[];
  readonly degree: number;
  /** Camera pixels to add for each of 1, s, s^2 ... t, t s ... t^degree, where s and t run from -1 to 1 over that part. */
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** How far the decoded pixels lie from a calibration's map, in camera pixels. Outliers are left out of the figures. */
export interface CalibrationResidual {
  readonly rmsPixels: number;
  readonly maxPixels: number;
  readonly usedCount: number;
  readonly outlierCount: number;
}

/** Where a camera sees each mirror. It is plain JSON, and the content of the file that `calibrate` writes. */
export interface Calibration {
  readonly format: typeof CALIBRATION_FORMAT;
  readonly version: 1;
  readonly device: string;
  /** Diamond arrays only. A mirror in a shifted row lies at its column plus 0.5. */
  readonly diamondShift?: DiamondShift;
  readonly camera: Size;
  /** A homography, row by row: `(u, v, w) = H (column, row, 1)`, and the camera pixel is `(u / w, v / w)`. */
  readonly mirrorToCamera: readonly number[];
  readonly distortion?: Distortion | null;
  readonly residual?: CalibrationResidual;
}

export function termCount(degree: number): number {
  return ((degree + 1) * (degree + 2)) / 2;
}

const finite = real(-1e12, 1e12, '');
const numbers = (count: number | undefined): OptionSpec<readonly number[]> => list(finite, count, 'numbers', '');

const SHAPE = record({
  device: TEXT,
  diamondShift: optional(like(diamondShiftOption)),
  camera: like(sizeOption('')),
  mirrorToCamera: holding('9 numbers, row by row, of a matrix that has an inverse and ends in 1', (value) => {
    const matrix = numbers(9).accept(value);
    return matrix !== undefined && matrix[8] > 0 && determinant(matrix) !== 0;
  }),
  distortion: optional(
    orNull((value, path) => {
      const terms = like(numbers(termCount(Number((value as Distortion).degree))));
      const halfSize = like(list(real(1e-6, 1e12, ''), 2, 'X,Y', ''));
      const shape = record({ degree: like(integer(0, 9, '')), center: like(numbers(2)), halfSize, x: terms, y: terms });
      return shape(value, path);
    }),
  ),
});

/** Checks parsed JSON, and returns a copy of it. */
export function checkCalibration(json: unknown): Calibration {
  const cure = 'Make one with "micromirror calibrate".';
  if (!isJsonObject(json) || json.format !== CALIBRATION_FORMAT) {
    throw new MicromirrorError('UNSUPPORTED_FORMAT', `This is not a calibration. ${cure}`);
  }
  if (json.version !== 1) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The calibration is of version ${describeValue(json.version)}, and this release reads version 1. ` +
        'Update micromirror.',
    );
  }
  const misfit = SHAPE(json, '');
  if (!misfit) return structuredClone(json) as unknown as Calibration;
  throw new MicromirrorError(
    'CORRUPT_FILE',
    `The calibration is damaged: "${misfit.path}" ${describeMisfit(misfit)}. ${cure}`,
  );
}

export const calibrationOption: OptionSpec<Calibration> = {
  help: "take pictures in a camera's coordinates, and light those places (default: none)",
  placeholder: 'FILE',
  expected: 'a calibration, which is the parsed JSON of the file that "micromirror calibrate" writes',
  accept: (value) => (isJsonObject(value) && value.format === CALIBRATION_FORMAT ? checkCalibration(value) : undefined),
};

/** Fills `terms` with the powers that a distortion's coefficients multiply, at a result of the homography. */
export function distortionTerms(
  { center, halfSize, degree }: Omit<Distortion, 'x' | 'y'>,
  u: number,
  v: number,
  terms: Float64Array,
): void {
  const s = Math.min(Math.max((u - center[0]) / halfSize[0], -1), 1);
  const t = Math.min(Math.max((v - center[1]) / halfSize[1], -1), 1);
  for (let j = 0, term = 0, powerOfT = 1; j <= degree; j++, powerOfT *= t) {
    for (let k = j, power = powerOfT; k <= degree; k++, power *= s) terms[term++] = power;
  }
}

export type CameraMap = Pick<Calibration, 'mirrorToCamera' | 'distortion'>;

const scratchTerms = new Float64Array(55);

/** Where the camera sees a point of the array, given in columns and rows. */
export function cameraPoint({ mirrorToCamera: h, distortion }: CameraMap, x: number, y: number): [number, number] {
  const w = h[6] * x + h[7] * y + h[8];
  let u = (h[0] * x + h[1] * y + h[2]) / w;
  let v = (h[3] * x + h[4] * y + h[5]) / w;
  if (!distortion) return [u, v];
  distortionTerms(distortion, u, v, scratchTerms);
  for (let i = 0; i < distortion.x.length; i++) {
    u += distortion.x[i] * scratchTerms[i];
    v += distortion.y[i] * scratchTerms[i];
  }
  return [u, v];
}
