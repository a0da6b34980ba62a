// YCbCr to lines of R, G and B.
//
// Chroma travels as Cb, Cr pairs of i16, centred on zero, so that one dot product gives a channel's share of it.
// `coefficients` points at i16s:
//
//   0: Cb, Cr for red     4: for green     8: for blue      8-bit codes of output per 8-bit code of chroma, x 2^13
//   12: luma's black      14: luma's gain, x 2^14
//
// The plain twin is `ycbcrCase` in test/pipeline/ycbcr-case.js.
import { clampDeep, DEEP_WHITE, held, loadEight, zipHigh16, zipLow16 } from './vector';

/** Out-of-range 10-bit samples are held at the top, so that they cannot overflow a lane. */
@inline function loadCodes<T>(source: usize, top_u16x8: v128): v128 {
  return sizeof<T>() == 1 ? loadEight<T>(source) : i16x8.min_u(loadEight<T>(source), top_u16x8);
}

@inline function blendChromaOf<T>(
  upper: usize, lower: usize, crOffset: usize, lowerEighths: i32, target: usize, count: usize,
): void {
  const scale = sizeof<T>() == 1 ? 16 : 4;
  const upperWeight = held(i16x8.splat(<i16>((8 - lowerEighths) * scale)));
  const lowerWeight = held(i16x8.splat(<i16>(lowerEighths * scale)));
  const middle = held(i16x8.splat(16384)), top = held(i16x8.splat(1023));
  const byteCount = count * sizeof<T>() * (crOffset == 0 ? 2 : 1);
  for (let i: usize = 0; i < byteCount; i += 8 * sizeof<T>()) {
    const first = i16x8.sub(i16x8.add(
      i16x8.mul(loadCodes<T>(upper + i, top), upperWeight),
      i16x8.mul(loadCodes<T>(lower + i, top), lowerWeight),
    ), middle);
    if (crOffset == 0) {
      v128.store(target, first);
      target += 16;
      continue;
    }
    const second = i16x8.sub(i16x8.add(
      i16x8.mul(loadCodes<T>(upper + crOffset + i, top), upperWeight),
      i16x8.mul(loadCodes<T>(lower + crOffset + i, top), lowerWeight),
    ), middle);
    v128.store(target, zipLow16(first, second));
    v128.store(target, zipHigh16(first, second), 16);
    target += 32;
  }
}

/**
 * `count` pairs, scaled to +-2^14, from between two rows of chroma. Cr lies `crOffset` bytes after Cb; an offset of
 * 0 means that the rows hold pairs already.
 */
export function blendChroma(
  upper: usize, lower: usize, crOffset: usize, lowerEighths: i32, target: usize, count: usize, sampleBytes: usize,
): void {
  if (sampleBytes == 1) blendChromaOf<u8>(upper, lower, crOffset, lowerEighths, target, count);
  else blendChromaOf<u16>(upper, lower, crOffset, lowerEighths, target, count);
}

/** How the pairs lie among a row's pixels. */
const enum Siting { EveryPixel, Left, Center }

/**
 * A channel's share of chroma at eight pixels, as deep codes, from the doubled pairs of the even and the odd ones.
 * The share is the top half of each product, so one shift and a blend put all eight in order:
 *
 *   even >> 16   0 . 2 . 4 . 6 .
 *   odd          . 1 . 3 . 5 . 7
 *
 * The weights are doubled too. Blue's would not fit 16 bits, so its products are doubled instead.
 */
@inline function shareOfEight(evenPairs: v128, oddPairs: v128, weights: v128, isBlue: bool): v128 {
  const even = i32x4.dot_i16x8_s(evenPairs, weights), odd = i32x4.dot_i16x8_s(oddPairs, weights);
  return v128.shuffle<u16>(i32x4.shr_u(even, isBlue ? 15 : 16), isBlue ? i32x4.add(odd, odd) : odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Twice the chroma of four even or four odd pixels, interpolated. `pairs` is at the first pixel's pair. */
@inline function doubledPairs(pairs: usize, siting: Siting, isOdd: bool): v128 {
  const here = v128.load(pairs);
  if (siting == Siting.Left) return i16x8.add(here, isOdd ? v128.load(pairs, 4) : here);
  if (siting == Siting.Center) {
    const toNeighbor = i16x8.sub(v128.load(isOdd ? pairs + 4 : pairs - 4), here);
    return i16x8.add(i16x8.add(here, here), i16x8.shr_s(toNeighbor, 1));
  }
  const next = v128.load(pairs, 16);
  const own = isOdd ? v128.shuffle<u32>(here, next, 1, 3, 5, 7) : v128.shuffle<u32>(here, next, 0, 2, 4, 6);
  return i16x8.add(own, own);
}

/** Stores sixteen deep codes. For bytes they include the half that rounds them. */
@inline function storeCodes<T>(target: usize, low: v128, high: v128, white: v128): void {
  if (sizeof<T>() == 1) v128.store(target, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 6), i16x8.shr_s(high, 6)));
  else {
    v128.store(target, clampDeep(low, white));
    v128.store(target, clampDeep(high, white), 16);
  }
}

@inline function ycbcrToRgbOf<In, Out>(
  luma: usize, pairs: usize, siting: Siting, coefficients: usize, target: usize, lineBytes: usize, width: usize,
): void {
  const red = held(i16x8.shl(v128.load32_splat(coefficients), 1));
  const green = held(i16x8.shl(v128.load32_splat(coefficients, 4), 1)), blue = v128.load32_splat(coefficients, 8);
  // Grey is ((luma - black) x gain + half) >> shift. To keep the products in 16 bits, the gain and the offset are each
  // split into a whole part and a fraction. Ten bits leave no room for that, and take a rounding multiply.
  const black = <i32>load<i16>(coefficients, 12), gain = <i32>load<i16>(coefficients, 14), offset = 128 - black * gain;
  const isBytes = sizeof<In>() == 1, rounding = sizeof<Out>() == 1 ? 32 : 0;
  const wholeGain = held(i16x8.splat(<i16>(isBytes ? gain >> 8 : gain))), fractionGain = held(i16x8.splat(<i16>(gain & 255)));
  const wholeOffset = held(i16x8.splat(<i16>(isBytes ? rounding + (offset >> 8) : rounding)));
  const fractionOffset = held(i16x8.splat(<i16>(isBytes ? offset & 255 : -black)));
  const top = held(i16x8.splat(1023)), white = held(i16x8.splat(DEEP_WHITE));
  const pairBytes: usize = siting == Siting.EveryPixel ? 32 : 16;

  for (const end = luma + width * sizeof<In>(); luma < end; luma += 16 * sizeof<In>(), target += 16 * sizeof<Out>()) {
    const low = greyOf<In>(loadCodes<In>(luma, top), wholeGain, fractionGain, wholeOffset, fractionOffset);
    const high = greyOf<In>(loadCodes<In>(luma + 8 * sizeof<In>(), top), wholeGain, fractionGain, wholeOffset, fractionOffset);
    const lowEven = doubledPairs(pairs, siting, false), lowOdd = doubledPairs(pairs, siting, true);
    pairs += pairBytes;
    const highEven = doubledPairs(pairs, siting, false), highOdd = doubledPairs(pairs, siting, true);
    pairs += pairBytes;
    storeCodes<Out>(target,
      i16x8.add_sat_s(low, shareOfEight(lowEven, lowOdd, red, false)),
      i16x8.add_sat_s(high, shareOfEight(highEven, highOdd, red, false)), white);
    storeCodes<Out>(target + lineBytes,
      i16x8.add_sat_s(low, shareOfEight(lowEven, lowOdd, green, false)),
      i16x8.add_sat_s(high, shareOfEight(highEven, highOdd, green, false)), white);
    storeCodes<Out>(target + 2 * lineBytes,
      i16x8.add_sat_s(low, shareOfEight(lowEven, lowOdd, blue, true)),
      i16x8.add_sat_s(high, shareOfEight(highEven, highOdd, blue, true)), white);
  }
}

@inline function greyOf<T>(luma: v128, wholeGain: v128, fractionGain: v128, wholeOffset: v128, fractionOffset: v128): v128 {
  if (sizeof<T>() == 2) {
    return i16x8.add(i16x8.q15mulr_sat_s(i16x8.shl(i16x8.add(luma, fractionOffset), 5), wholeGain), wholeOffset);
  }
  const fraction = i16x8.shr_u(i16x8.add(i16x8.mul(luma, fractionGain), fractionOffset), 8);
  return i16x8.add(i16x8.add(i16x8.mul(luma, wholeGain), wholeOffset), fraction);
}

/**
 * Interpolates the pairs across and applies the matrix, in one pass. 8-bit luma gives bytes; 10-bit luma gives bytes or
 * deep codes. Overwrites the pair before the first and the one after the last.
 */
export function ycbcrToRgb(
  luma: usize, lumaBytes: usize, pairs: usize, siting: Siting, coefficients: usize,
  target: usize, lineBytes: usize, width: usize, sampleBytes: usize,
): void {
  const end = pairs + 4 * (siting == Siting.EveryPixel ? width : (width + 1) >> 1);
  store<u32>(pairs - 4, load<u32>(pairs));
  store<u32>(end, load<u32>(end - 4));
  // The commonest kind of video has a loop with no test of the siting in it.
  const isLeft = siting == Siting.Left;
  if (lumaBytes == 1 && isLeft) ycbcrToRgbOf<u8, u8>(luma, pairs, Siting.Left, coefficients, target, lineBytes, width);
  else if (lumaBytes == 1) ycbcrToRgbOf<u8, u8>(luma, pairs, siting, coefficients, target, lineBytes, width);
  else if (sampleBytes == 1) ycbcrToRgbOf<u16, u8>(luma, pairs, siting, coefficients, target, lineBytes, width);
  else ycbcrToRgbOf<u16, u16>(luma, pairs, siting, coefficients, target, lineBytes, width);
}
