// From the steps of a wave to its phase, in turns. Sums and phases are a float per camera pixel, 16 at a time.
//
// In place of a plain twin, test/patterns/decode.test.js decodes the view of a simulated camera.
import { held, loadEight, zipHigh16, zipLow16 } from '../pipeline/vector';

/** Each pass works on this many bytes of floats. Short loops overlap their steps better than one long one. */
export const BLOCK_BYTES: usize = 256;

@inline
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

@inline
function addSteps<T>(
  sines: usize, cosines: usize, captures: usize, captureBytes: usize, count: usize, weights: usize, steps: i32, isFirst: bool,
): void {
  const zero = held(i32x4.splat(0)), weightsEnd = weights + 8 * steps;
  for (const end = sines + 4 * count; sines < end; sines += 64, cosines += 64, captures += 16 * sizeof<T>()) {
    let y0 = zero, y1 = zero, y2 = zero, y3 = zero, x0 = zero, x1 = zero, x2 = zero, x3 = zero;
    if (!isFirst) {
      y0 = v128.load(sines); y1 = v128.load(sines, 16); y2 = v128.load(sines, 32); y3 = v128.load(sines, 48);
      x0 = v128.load(cosines); x1 = v128.load(cosines, 16); x2 = v128.load(cosines, 32); x3 = v128.load(cosines, 48);
    }
    let weight = weights, sample = captures;
    do {
      const sine = v128.load32_splat(weight), cosine = v128.load32_splat(weight, 4);
      const left = loadEight<T>(sample), right = loadEight<T>(sample + 8 * sizeof<T>());
      let light = f32x4.convert_i32x4_s(zipLow16(left, zero));
      y0 = addProduct(y0, light, sine); x0 = addProduct(x0, light, cosine);
      light = f32x4.convert_i32x4_s(zipHigh16(left, zero));
      y1 = addProduct(y1, light, sine); x1 = addProduct(x1, light, cosine);
      light = f32x4.convert_i32x4_s(zipLow16(right, zero));
      y2 = addProduct(y2, light, sine); x2 = addProduct(x2, light, cosine);
      light = f32x4.convert_i32x4_s(zipHigh16(right, zero));
      y3 = addProduct(y3, light, sine); x3 = addProduct(x3, light, cosine);
      weight += 8;
      sample += captureBytes;
    } while (weight < weightsEnd);
    v128.store(sines, y0); v128.store(sines, y1, 16); v128.store(sines, y2, 32); v128.store(sines, y3, 48);
    v128.store(cosines, x0); v128.store(cosines, x1, 16); v128.store(cosines, x2, 32); v128.store(cosines, x3, 48);
  }
}

/**
 * Weights the samples of `steps` captures, `captureBytes` apart, by a sine and a cosine each, which `weights` holds as
 * pairs of floats. The two sums replace what is at `sines` and `cosines` if `isFirst`, and are added to it if not.
 */
export function phaseAddSteps(
  sines: usize, cosines: usize, captures: usize, captureBytes: usize, sampleBytes: i32, count: usize,
  weights: usize, steps: i32, isFirst: bool,
): void {
  if (sampleBytes == 1) addSteps<u8>(sines, cosines, captures, captureBytes, count, weights, steps, isFirst);
  else addSteps<u16>(sines, cosines, captures, captureBytes, count, weights, steps, isFirst);
}

/** atan(r) / r as a polynomial in r^2, from the top term down (Abramowitz and Stegun 4.4.49). */
const ARCTANGENT = memory.data<f32>([
  0.0028662257, -0.0161657367, 0.0429096138, -0.07528964, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528, 1,
]);

/** A block's tangents within the first octant, and then their angles. */
const OCTANT = memory.data(<i32>BLOCK_BYTES, 16);

@inline
function isLonger(sines: usize, cosines: usize, leastSquared: v128): v128 {
  const y = v128.load(sines), x = v128.load(cosines);
  return f32x4.gt(addProduct(f32x4.mul(x, x), y, y), leastSquared);
}

@inline
function clearUnlit(sines: usize, cosines: usize, lit: usize, count: usize, least: f32): void {
  const squared = held(f32x4.splat(least * least));
  for (const end = lit + count; lit < end; lit += 16, sines += 64, cosines += 64) {
    const left = i16x8.narrow_i32x4_s(isLonger(sines, cosines, squared), isLonger(sines + 16, cosines + 16, squared));
    const right = i16x8.narrow_i32x4_s(isLonger(sines + 32, cosines + 32, squared), isLonger(sines + 48, cosines + 48, squared));
    v128.store(lit, v128.and(v128.load(lit), i8x16.narrow_i16x8_s(left, right)));
  }
}

@inline
function toTangents(sines: usize, cosines: usize, bytes: usize): void {
  const sign = held(f32x4.splat(-0.0)), tiny = held(f32x4.splat(1e-20));
  for (let at: usize = 0; at < bytes; at += 16) {
    const absY = v128.andnot(v128.load(sines + at), sign), absX = v128.andnot(v128.load(cosines + at), sign);
    v128.store(at, f32x4.div(f32x4.pmin(absX, absY), f32x4.pmax(f32x4.pmax(absX, absY), tiny)), OCTANT);
  }
}

/** In turns, good to 1e-7. */
@inline
function toAngles(bytes: usize): void {
  const c0 = v128.load32_splat(ARCTANGENT), c1 = v128.load32_splat(ARCTANGENT, 4), c2 = v128.load32_splat(ARCTANGENT, 8);
  const c3 = v128.load32_splat(ARCTANGENT, 12), c4 = v128.load32_splat(ARCTANGENT, 16), c5 = v128.load32_splat(ARCTANGENT, 20);
  const c6 = v128.load32_splat(ARCTANGENT, 24), c7 = v128.load32_splat(ARCTANGENT, 28), c8 = v128.load32_splat(ARCTANGENT, 32);
  const turnsPerRadian = held(f32x4.splat(<f32>(0.5 / Math.PI)));
  for (let at: usize = 0; at < bytes; at += 16) {
    const ratio = v128.load(at, OCTANT), square = f32x4.mul(ratio, ratio), fourth = f32x4.mul(square, square);
    let sum = addProduct(addProduct(c2, c1, square), c0, fourth);
    sum = addProduct(addProduct(c4, c3, square), sum, fourth);
    sum = addProduct(addProduct(c6, c5, square), sum, fourth);
    sum = addProduct(addProduct(c8, c7, square), sum, fourth);
    v128.store(at, f32x4.mul(sum, f32x4.mul(ratio, turnsPerRadian)), OCTANT);
  }
}

/** `whole` less `turns` where `isSo`, and `turns` elsewhere. */
@inline
function reflected(turns: v128, whole: v128, isSo: v128, sign: v128): v128 {
  return f32x4.add(v128.and(whole, isSo), v128.xor(turns, v128.and(sign, isSo)));
}

@inline
function toQuadrants(sines: usize, cosines: usize, bytes: usize): void {
  const sign = held(f32x4.splat(-0.0)), zero = held(f32x4.splat(0));
  const quarter = held(f32x4.splat(0.25)), half = held(f32x4.splat(0.5));
  for (let at: usize = 0; at < bytes; at += 16) {
    const y = v128.load(sines + at), x = v128.load(cosines + at);
    const inQuadrant = reflected(v128.load(at, OCTANT), quarter, f32x4.gt(v128.andnot(y, sign), v128.andnot(x, sign)), sign);
    const inHalf = reflected(inQuadrant, half, f32x4.lt(x, zero), sign);
    v128.store(sines + at, v128.xor(inHalf, v128.and(sign, f32x4.lt(y, zero))));
  }
}

/** In place, `sines` becomes the phase. A pixel's byte of `lit` is cleared unless its sums are longer than `least`. */
export function phaseFinishWave(sines: usize, cosines: usize, lit: usize, count: usize, least: f32): void {
  for (let done: usize = 0; done < 4 * count; done += BLOCK_BYTES) {
    const bytes = min(count * 4 - done, BLOCK_BYTES);
    clearUnlit(sines + done, cosines + done, lit + (done >> 2), bytes >> 2, least);
    toTangents(sines + done, cosines + done, bytes);
    toAngles(bytes);
    toQuadrants(sines + done, cosines + done, bytes);
  }
}
