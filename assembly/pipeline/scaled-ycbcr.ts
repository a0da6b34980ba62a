// What YCbCr needs before and after its planes are scaled one by one.
//
// The plain twin is `scaledYcbcr` in test/pipeline/scale-ycbcr.test.js.
import { clampDeep, DEEP_WHITE, held, zipHigh16, zipLow16 } from './vector';

/** 10-bit samples as deep codes. Those out of range are held at the top. */
export function deepenTenBits(source: usize, target: usize, count: usize): void {
  const top = held(i16x8.splat(1023));
  for (let i: usize = 0; i < 2 * count; i += 32) {
    v128.store(target + i, i16x8.shl(i16x8.min_u(v128.load(source + i), top), 4));
    v128.store(target + i, i16x8.shl(i16x8.min_u(v128.load(source + i, 16), top), 4), 16);
  }
}

@inline function storeEightSums<T>(target: usize, low: v128, high: v128, white: v128): void {
  const shift = sizeof<T>() == 1 ? 19 : 13;
  const codes = i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
  if (sizeof<T>() == 1) v128.store64_lane(target, i8x16.narrow_i16x8_u(codes, codes), 0);
  else v128.store(target, clampDeep(codes, white));
}

@inline function mixOf<T>(
  luma: usize, cb: usize, cr: usize, weights: usize, target: usize, lineBytes: usize, width: usize,
): void {
  const red = v128.load32_splat(weights), blue = v128.load32_splat(weights, 4);
  const greenOfCb = v128.load32_splat(weights, 8), greenOfCr = v128.load32_splat(weights, 12);
  const zero = v128.load16_splat(weights, 16), middle = held(i16x8.splat(128 * 64)), white = held(i16x8.splat(DEEP_WHITE));
  for (let i: usize = 0; i < 2 * width; i += 16, target += 8 * sizeof<T>()) {
    const y = i16x8.sub_sat_s(v128.load(luma + i), zero);
    const u = i16x8.sub(v128.load(cb + i), middle), v = i16x8.sub(v128.load(cr + i), middle);
    const lowYU = zipLow16(y, u), highYU = zipHigh16(y, u), lowYV = zipLow16(y, v), highYV = zipHigh16(y, v);
    storeEightSums<T>(target, i32x4.dot_i16x8_s(lowYV, red), i32x4.dot_i16x8_s(highYV, red), white);
    storeEightSums<T>(target + lineBytes,
      i32x4.add(i32x4.dot_i16x8_s(lowYU, greenOfCb), i32x4.dot_i16x8_s(lowYV, greenOfCr)),
      i32x4.add(i32x4.dot_i16x8_s(highYU, greenOfCb), i32x4.dot_i16x8_s(highYV, greenOfCr)), white);
    storeEightSums<T>(target + 2 * lineBytes, i32x4.dot_i16x8_s(lowYU, blue), i32x4.dot_i16x8_s(highYU, blue), white);
  }
}

/**
 * Three lines of deep Y, Cb and Cr to R, G and B. Sums are rounded down. `weights` points at i16s, x 2^13:
 *
 *   0: Y, Cr for red   4: Y, Cb for blue   8: Y, Cb for green   12: zero, Cr for green   16: the Y that gives 0
 */
export function mixYcbcrLines(
  luma: usize, cb: usize, cr: usize, weights: usize, target: usize, lineBytes: usize, width: usize, sampleBytes: usize,
): void {
  if (sampleBytes == 1) mixOf<u8>(luma, cb, cr, weights, target, lineBytes, width);
  else mixOf<u16>(luma, cb, cr, weights, target, lineBytes, width);
}
