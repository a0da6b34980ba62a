// A camera's pixels to one sample of light each, of one or two bytes, in rows with no padding.
//
// In place of a plain twin, test/patterns/decode.test.js decodes captures in several pixel formats.

import { leadingBytes, storeEight } from '../pipeline/vector';

/** The words that begin at four pixels in a row, masked down to a sample each. */
@inline
function fourSamples(at: usize, pixelBytes: usize, mask: v128): v128 {
  let words = v128.load32_zero(at);
  words = v128.load32_lane(at + pixelBytes, words, 1);
  words = v128.load32_lane(at + 2 * pixelBytes, words, 2);
  return v128.and(v128.load32_lane(at + 3 * pixelBytes, words, 3), mask);
}

/** Rounds four floats and stores them as samples. It writes as many again behind them. */
@inline
function storeFour(target: usize, light: v128, targetBytes: i32): void {
  // Once 2^23 is added, a float's low bits are its rounded value.
  const whole = v128.and(f32x4.add(light, f32x4.splat(8388608)), i32x4.splat(0xffff));
  const words = i16x8.narrow_i32x4_u(whole, whole);
  if (targetBytes == 1) storeEight<u8>(target, words);
  else v128.store(target, words);
}

/** One row: `gain` times the sum of the samples at three byte offsets in each pixel, which may be equal. */
export function captureToLight(
  target: usize, targetBytes: i32, source: usize, width: i32, gain: f32,
  pixelBytes: usize, sampleBytes: i32, first: usize, second: usize, third: usize,
): void {
  const mask = i32x4.splat(sampleBytes == 1 ? 0xff : 0xffff);
  for (let column = 0; column < width; column += 4, source += 4 * pixelBytes) {
    const a = fourSamples(source + first, pixelBytes, mask);
    const b = second == first ? a : fourSamples(source + second, pixelBytes, mask);
    const c = third == first ? a : fourSamples(source + third, pixelBytes, mask);
    const sum = f32x4.convert_i32x4_s(i32x4.add(i32x4.add(a, b), c));
    storeFour(target + column * targetBytes, f32x4.mul(sum, f32x4.splat(gain)), targetBytes);
  }
}

@inline
function weighted(pixels: v128, field: i32, weight: f32): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.and(pixels, i32x4.splat(field))), f32x4.splat(weight / <f32>field));
}

/** One row: a weighted sum of the three fields, each scaled to 0 to 1. */
export function capture565ToLight(
  target: usize, targetBytes: i32, source: usize, width: i32, red: f32, green: f32, blue: f32,
): void {
  for (let column = 0; column < width; column += 4) {
    const pixels = v128.load16x4_u(source + column * 2);
    const redAndBlue = f32x4.add(weighted(pixels, 0xf800, red), weighted(pixels, 0x1f, blue));
    storeFour(target + column * targetBytes, f32x4.add(redAndBlue, weighted(pixels, 0x7e0, green)), targetBytes);
  }
}

@inline
function middleOf(a: v128, b: v128, c: v128): v128 {
  return i16x8.max_u(i16x8.min_u(a, b), i16x8.min_u(i16x8.max_u(a, b), c));
}

/**
 * The largest median of 3 x 3 samples of 16 bits, over `bytes` of windows that begin at `samples`. A window's columns
 * are `across` bytes apart and its rows `down`.
 *
 * With each column sorted, the median is the middle of the largest low, the middle middle and the smallest high.
 */
export function captureMedianPeak(samples: usize, bytes: usize, across: usize, down: usize): u32 {
  let peak = i16x8.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    let low = i16x8.splat(0);
    let high = i16x8.splat(-1);
    let left = low;
    let centre = low;
    let right = low;
    for (let i = 0, column = samples + at; i < 3; i++, column += across) {
      const a = v128.load(column);
      const b = v128.load(column + down);
      const c = v128.load(column + 2 * down);
      low = i16x8.max_u(low, i16x8.min_u(i16x8.min_u(a, b), c));
      high = i16x8.min_u(high, i16x8.max_u(i16x8.max_u(a, b), c));
      left = centre;
      centre = right;
      right = middleOf(a, b, c);
    }
    let median = middleOf(low, middleOf(left, centre, right), high);
    if (bytes - at < 16) median = v128.and(median, leadingBytes(bytes - at));
    peak = i16x8.max_u(peak, median);
  }
  peak = i16x8.max_u(peak, v128.shuffle<u64>(peak, peak, 1, 0));
  peak = i16x8.max_u(peak, i64x2.shr_u(peak, 32));
  return max<u32>(i16x8.extract_lane_u(peak, 0), i16x8.extract_lane_u(peak, 1));
}
