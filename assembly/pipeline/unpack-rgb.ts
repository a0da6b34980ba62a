// Packed RGB and grey pixels to one line per channel.
//
// The plain twins are the per-pixel formulas in test/pipeline/unpack.test.js.
import { held, loadEight, storeColumns, storeEight, zipHigh16, zipLow16 } from './vector';

/**
 * Writes four lines. The swizzle at `mask` sorts `stepBytes` of pixels into four 32-bit lanes, one per line:
 * RGBRGBRGBRGB becomes RRRR GGGG BBBB 0000.
 */
export function deinterleave(
  source: usize, stepBytes: usize, mask: usize, target: usize, lineBytes: usize, byteCount: usize,
): void {
  const sort = v128.load(mask);
  for (let i: usize = 0; i < byteCount; i += 16, source += 4 * stepBytes) {
    storeColumns(
      i8x16.swizzle(v128.load(source), sort),
      i8x16.swizzle(v128.load(source + stepBytes), sort),
      i8x16.swizzle(v128.load(source + 2 * stepBytes), sort),
      i8x16.swizzle(v128.load(source + 3 * stepBytes), sort),
      target + i,
      lineBytes,
    );
  }
}

/** Three byte lines back to R, G, B pixels. Writes up to 22 bytes too many. */
export function interleaveRgb(source: usize, lineBytes: usize, target: usize, width: usize): void {
  const dropFourth = held(i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1));
  for (let x: usize = 0; x < width; x += 8, target += 24) {
    const redGreen = v128.or(v128.load8x8_u(source + x), i16x8.shl(v128.load8x8_u(source + lineBytes + x), 8));
    const blue = v128.load8x8_u(source + 2 * lineBytes + x);
    v128.store(target, i8x16.swizzle(zipLow16(redGreen, blue), dropFourth));
    v128.store(target, i8x16.swizzle(zipHigh16(redGreen, blue), dropFourth), 12);
  }
}

/** In place: round(sample x alpha / full scale). */
export function layOverBlack(line: usize, alpha: usize, width: usize, sampleBytes: usize): void {
  if (sampleBytes == 1) {
    const half = held(i16x8.splat(128));
    for (let x: usize = 0; x < width; x += 8) {
      const product = i16x8.add(i16x8.mul(v128.load8x8_u(line + x), v128.load8x8_u(alpha + x)), half);
      storeEight<u8>(line + x, i16x8.shr_u(i16x8.add(product, i16x8.shr_u(product, 8)), 8));
    }
    return;
  }
  const half = held(i32x4.splat(32768));
  for (let i: usize = 0; i < 2 * width; i += 8) {
    const product = i32x4.add(i32x4.mul(v128.load16x4_u(line + i), v128.load16x4_u(alpha + i)), half);
    const quotient = i32x4.shr_u(i32x4.add(product, i32x4.shr_u(product, 16)), 16);
    v128.store64_lane(line + i, i16x8.narrow_i32x4_u(quotient, quotient), 0);
  }
}

/** round(field x 255 / its maximum), as (field x multiplier + bias) >> 6. */
@inline function widenField(field_u16x8: v128, multiplier: i16, bias: i16): v128 {
  return i16x8.shr_u(i16x8.add(i16x8.mul(field_u16x8, i16x8.splat(multiplier)), i16x8.splat(bias)), 6);
}

export function unpackRgb565(source: usize, target: usize, lineBytes: usize, width: usize): void {
  for (let x: usize = 0; x < width; x += 8) {
    const pixels = v128.load(source + 2 * x);
    storeEight<u8>(target + x, widenField(i16x8.shr_u(pixels, 11), 527, 23));
    storeEight<u8>(target + lineBytes + x, widenField(i16x8.shr_u(i16x8.shl(pixels, 5), 10), 259, 33));
    storeEight<u8>(target + 2 * lineBytes + x, widenField(i16x8.shr_u(i16x8.shl(pixels, 11), 11), 527, 23));
  }
}

/** BT.709 weights over 2^15. They sum to one, so equal channels come out exactly. */
@inline function mixLumaOf<T>(source: usize, lineBytes: usize, target: usize, width: usize): void {
  const redGreenWeights = held(i32x4.splat(6966 | (23436 << 16)));
  const blueHalfWeights = held(i32x4.splat(2366 | (16384 << 16)));
  const one = held(i16x8.splat(1));
  for (let i: usize = 0; i < width * sizeof<T>(); i += 8 * sizeof<T>()) {
    const red = loadEight<T>(source + i);
    const green = loadEight<T>(source + lineBytes + i);
    const blue = loadEight<T>(source + 2 * lineBytes + i);
    const low = i32x4.add(
      i32x4.dot_i16x8_s(zipLow16(red, green), redGreenWeights),
      i32x4.dot_i16x8_s(zipLow16(blue, one), blueHalfWeights),
    );
    const high = i32x4.add(
      i32x4.dot_i16x8_s(zipHigh16(red, green), redGreenWeights),
      i32x4.dot_i16x8_s(zipHigh16(blue, one), blueHalfWeights),
    );
    storeEight<T>(target + i, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 15), i32x4.shr_s(high, 15)));
  }
}

export function mixLuma(source: usize, lineBytes: usize, target: usize, width: usize, sampleBytes: usize): void {
  if (sampleBytes == 1) mixLumaOf<u8>(source, lineBytes, target, width);
  else mixLumaOf<u16>(source, lineBytes, target, width);
}
