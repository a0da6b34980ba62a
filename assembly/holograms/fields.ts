// A field is complex numbers in reading order, the real part first: f64 pairs if `isDouble`, else f32 pairs.
//
// The plain twins are the formulas in test/support/optics.js.
import { sine } from '../patterns/draw';
import { zipHigh32, zipLow32 } from '../pipeline/vector';

/** One element, as f64x2. */
@inline export function loadComplex(field: usize, index: usize, isDouble: bool): v128 {
  return isDouble ? v128.load(field + 16 * index) : f64x2.promote_low_f32x4(v128.load64_zero(field + 8 * index));
}

@inline export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}

@inline export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/** The largest squared magnitude, which is not finite if any element is not. An odd `count` needs a zero after it. */
export function fieldPeakPower(field: usize, count: usize, isDouble: bool): f64 {
  let peak = f64x2.splat(0), poison = peak;
  for (let i: usize = 0; i < count; i += 2) {
    let a = loadComplex(field, i, isDouble), b = loadComplex(field, i + 1, isDouble);
    a = f64x2.mul(a, a);
    b = f64x2.mul(b, b);
    const power = f64x2.add(firstLanes(a, b), secondLanes(a, b));
    peak = f64x2.pmax(peak, power);
    // The maximum passes over NaN. This difference is 0 for any other number.
    poison = v128.or(poison, f64x2.sub(power, power));
  }
  return v128.any_true(poison) ? NaN : max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1));
}

/** cos(2 pi t), as the sine of a quarter turn less the distance from t to a whole number. */
function cosineOfTurns(turns: v128): v128 {
  const distance = f32x4.abs(f32x4.sub(turns, f32x4.nearest(turns)));
  return sine(f32x4.mul(f32x4.sub(f32x4.splat(0.25), distance), f32x4.splat(2 * Mathf.PI)));
}

/** From f32 amplitudes and f32 phases in radians to a field of f32. */
export function fieldFromPolar(amplitudes: usize, phases: usize, field: usize, count: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const amplitude = v128.load(amplitudes + at);
    const turns = f32x4.mul(v128.load(phases + at), f32x4.splat(0.5 / Mathf.PI));
    const real = f32x4.mul(amplitude, cosineOfTurns(turns));
    const imaginary = f32x4.mul(amplitude, cosineOfTurns(f32x4.sub(turns, f32x4.splat(0.25))));
    v128.store(field + 2 * at, zipLow32(real, imaginary));
    v128.store(field + 2 * at, zipHigh32(real, imaginary), 16);
  }
}

/**
 * One row of f64: gains[column] * gain * z^charge * L(|z|^2), where z = xs[column] + iy and L is the generalised
 * Laguerre polynomial of degree `rings` and parameter `charge`. It may write one element past the row.
 */
export function fieldFromMode(
  row: usize, width: usize, xs: usize, gains: usize, y: f64, gain: f64, rings: i32, charge: i32,
): void {
  const ys = f64x2.splat(y);
  for (let at: usize = 0; at < 8 * width; at += 16) {
    const x = v128.load(xs + at);
    const square = f64x2.add(f64x2.mul(x, x), f64x2.mul(ys, ys));
    let real = f64x2.mul(v128.load(gains + at), f64x2.splat(gain)), imaginary = f64x2.splat(0), before = imaginary;
    for (let k = 0; k < rings; k++) {
      const rise = f64x2.mul(f64x2.sub(f64x2.splat(2 * k + 1 + charge), square), real);
      const next = f64x2.div(f64x2.sub(rise, f64x2.mul(f64x2.splat(k + charge), before)), f64x2.splat(k + 1));
      before = real;
      real = next;
    }
    for (let k = 0; k < charge; k++) {
      const next = f64x2.sub(f64x2.mul(real, x), f64x2.mul(imaginary, ys));
      imaginary = f64x2.add(f64x2.mul(real, ys), f64x2.mul(imaginary, x));
      real = next;
    }
    v128.store(row + 2 * at, firstLanes(real, imaginary));
    v128.store(row + 2 * at, secondLanes(real, imaginary), 16);
  }
}
