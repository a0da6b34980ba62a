// A camera's pixels to one float of light each, in the camera's own levels.
//
// In place of a plain twin, test/patterns/decode.test.js decodes captures in several pixel formats.

/** The words that begin at four pixels in a row, masked down to a sample each. */
@inline
function fourSamples(at: usize, pixelBytes: usize, mask: v128): v128 {
  let words = v128.load32_zero(at);
  words = v128.load32_lane(at + pixelBytes, words, 1);
  words = v128.load32_lane(at + 2 * pixelBytes, words, 2);
  return v128.and(v128.load32_lane(at + 3 * pixelBytes, words, 3), mask);
}

/** The mean of the samples at three byte offsets in each pixel, which may be equal. Returns the OR of all samples. */
export function captureToLight(
  target: usize, source: usize, width: i32, height: i32, stride: usize,
  pixelBytes: usize, sampleBytes: i32, first: usize, second: usize, third: usize,
): u32 {
  const sampleMask = i32x4.splat(sampleBytes == 1 ? 0xff : 0xffff);
  const lanes = i32x4(0, 1, 2, 3);
  const oneThird = f32x4.splat(1.0 / 3);
  let usedBits = i32x4.splat(0);
  for (let row = 0; row < height; row++, source += stride, target += width * 4) {
    for (let column = 0, pixel = source; column < width; column += 4, pixel += 4 * pixelBytes) {
      // What lies past the end of a row must not count among the bits in use.
      const mask = v128.and(sampleMask, i32x4.lt_s(lanes, i32x4.splat(width - column)));
      const a = fourSamples(pixel + first, pixelBytes, mask);
      const b = second == first ? a : fourSamples(pixel + second, pixelBytes, mask);
      const c = third == first ? a : fourSamples(pixel + third, pixelBytes, mask);
      usedBits = v128.or(v128.or(usedBits, a), v128.or(b, c));
      v128.store(target + column * 4, f32x4.mul(f32x4.convert_i32x4_s(i32x4.add(i32x4.add(a, b), c)), oneThird));
    }
  }
  usedBits = v128.or(usedBits, i64x2.shr_u(usedBits, 32));
  return i32x4.extract_lane(usedBits, 0) | i32x4.extract_lane(usedBits, 2);
}

/** A weighted sum of the three fields, each scaled to 0 to 255. */
export function capture565ToLight(
  target: usize, source: usize, width: i32, height: i32, stride: usize, red: f32, green: f32, blue: f32,
): void {
  for (let row = 0; row < height; row++, source += stride) {
    for (let column = 0; column < width; column++, target += 4) {
      const pixel = <u32>load<u16>(source + column * 2);
      const redAndBlue = red * <f32>(pixel >> 11) + blue * <f32>(pixel & 31);
      store<f32>(target, 255 * (redAndBlue / 31 + (green * <f32>((pixel >> 5) & 63)) / 63));
    }
  }
}
