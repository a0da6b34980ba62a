import { diagonal, fromColumns, inverse, multiply, transform, type Matrix3 } from '../../common/matrix3.js';
import { clamp } from '../../common/size.js';

/** CIE 1931 x and y. */
export type Chromaticity = readonly [x: number, y: number];

export const D65: Chromaticity = [0.3127, 0.329];

/** x and y of red, green and blue. */
export const PRIMARIES = {
  bt709: [0.64, 0.33, 0.3, 0.6, 0.15, 0.06],
  bt2020: [0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
};

/** XYZ at a luminance of 1. */
export function xyzOf([x, y]: Chromaticity): number[] {
  return [x / y, 1, (1 - x - y) / y];
}

/** From each primary's luminance to XYZ. */
export function luminancesToXyz(primaries: readonly number[]): Matrix3 {
  return fromColumns([0, 2, 4].map((i) => xyzOf([primaries[i], primaries[i + 1]])));
}

/** For a space whose white is D65. */
export function rgbToXyz(primaries: readonly number[]): Matrix3 {
  const toXyz = luminancesToXyz(primaries);
  return multiply(toXyz, diagonal(transform(inverse(toXyz), xyzOf(D65))));
}

export const BT2020_TO_BT709 = multiply(inverse(rgbToXyz(PRIMARIES.bt709)), rgbToXyz(PRIMARIES.bt2020));

/** Krystek's rational fit (1985) to the Planckian locus. */
function blackBody(kelvin: number): Chromaticity {
  const at = (a: number, b: number, c: number): number => a + b * kelvin + c * kelvin ** 2;
  const u = at(0.860117757, 1.54118254e-4, 1.28641212e-7) / at(1, 8.42420235e-4, 7.08145163e-7);
  const v = at(0.317398726, 4.22806245e-5, 4.20481691e-8) / at(1, -2.89741816e-5, 1.61456053e-7);
  return [(3 * u) / (2 * u - 8 * v + 4), (2 * v) / (2 * u - 8 * v + 4)];
}

/** The CIE daylight locus, defined from 4000 K. */
function daylight(kelvin: number): Chromaticity {
  const t = 1000 / kelvin;
  const [a, b, c, d] = kelvin <= 7000 ? [-4.607, 2.9678, 0.09911, 0.244063] : [-2.0064, 1.9018, 0.24748, 0.23704];
  const x = ((a * t + b) * t + c) * t + d;
  return [x, -3 * x * x + 2.87 * x - 0.275];
}

/** A black body up to 4000 K and daylight from 5000 K, so that 2856 K is illuminant A and 6504 K is D65. */
export function whiteAt(kelvin: number): Chromaticity {
  const share = clamp((kelvin - 4000) / 1000, 0, 1);
  const [warm, cool] = [blackBody(kelvin), daylight(kelvin)];
  return [warm[0] + share * (cool[0] - warm[0]), warm[1] + share * (cool[1] - warm[1])];
}
