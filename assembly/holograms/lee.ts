// Lee's hologram: a mirror is on where cos(carrier - arg E) > sqrt(1 - A^2), and A is |E| over its peak.
//
// Let p + iq be E over its peak, turned back by the carrier's phase. The rule then reads p > 0 and |q| < A^2, which
// needs no angle and no root. The plain twin is `plainLee` in test/support/optics.js.
import { held } from '../pipeline/vector';
import { firstLanes, loadComplex, secondLanes } from './fields';

/** Below this A^2, 1 - A^2 is 1 in double precision, and the rule leaves the mirror off. */
const LEAST_POWER: f64 = 1.0 / 18014398509481984.0;

/**
 * Writes a byte per mirror, 255 for on. `cosines` and `sines` hold the carrier at each column as f64. `rowCosine` and
 * `rowSine` are the row's part of it, divided by the field's peak.
 */
export function leeRow(
  row: usize, isDouble: bool, target: usize, width: usize, cosines: usize, sines: usize, rowCosine: f64, rowSine: f64,
): void {
  const rowCos = held(f64x2.splat(rowCosine)), rowSin = held(f64x2.splat(rowSine));
  const least = held(f64x2.splat(LEAST_POWER)), zero = f64x2.splat(0);
  for (let x: usize = 0; x < width; x += 2) {
    const a = loadComplex(row, x, isDouble), b = loadComplex(row, x + 1, isDouble);
    const real = firstLanes(a, b), imaginary = secondLanes(a, b);
    const u = f64x2.add(f64x2.mul(real, rowCos), f64x2.mul(imaginary, rowSin));
    const v = f64x2.sub(f64x2.mul(imaginary, rowCos), f64x2.mul(real, rowSin));
    const cos = v128.load(cosines + 8 * x), sin = v128.load(sines + 8 * x);
    const p = f64x2.add(f64x2.mul(u, cos), f64x2.mul(v, sin));
    const q = f64x2.sub(f64x2.mul(v, cos), f64x2.mul(u, sin));
    const power = f64x2.add(f64x2.mul(u, u), f64x2.mul(v, v));
    const isOn = v128.and(f64x2.gt(p, zero), f64x2.lt(f64x2.add(f64x2.abs(q), least), power));
    v128.store8_lane(target + x, isOn, 0);
    v128.store8_lane(target + x + 1, isOn, 8);
  }
}
