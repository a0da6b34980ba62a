// YCbCr to lines of R, G and B.
//
// Chroma travels as Cb, Cr pairs of i16, centred on zero, so that one dot product gives a channel's share of it.
// `coefficients` points at i16s:
//
//   0: Cb, Cr for red     4: for green     8: for blue      8-bit codes of output per 8-bit code of chroma, x 2^13
//   12: luma's black      14: luma's gain, x 2^14
//
// The plain twin is `ycbcrCase` in test/pipeline/unpack.test.js.
import { clampDeep, DEEP_WHITE, held, loadEight, storeEight, zipHigh16, zipHigh32, zipLow16, zipLow32 } from './vector';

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

/** Doubles `count` pairs by linear interpolation. Overwrites the pair before the source and the one after it. */
export function upsampleChroma(source: usize, target: usize, count: usize, isCentered: bool): void {
  store<u32>(source - 4, load<u32>(source));
  store<u32>(source + 4 * count, load<u32>(source + 4 * count - 4));
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const here = v128.load(source + i);
    const toNext = i16x8.sub(v128.load(source + i, 4), here);
    const even = isCentered ? i16x8.add(here, i16x8.shr_s(i16x8.sub(v128.load(source + i - 4), here), 2)) : here;
    const odd = i16x8.add(here, isCentered ? i16x8.shr_s(toNext, 2) : i16x8.shr_s(toNext, 1));
    v128.store(target + 2 * i, zipLow32(even, odd));
    v128.store(target + 2 * i, zipHigh32(even, odd), 16);
  }
}

@inline function chromaShare(lowPairs: v128, highPairs: v128, weights: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.dot_i16x8_s(lowPairs, weights), shift),
    i32x4.shr_s(i32x4.dot_i16x8_s(highPairs, weights), shift),
  );
}

@inline function storeChannel<Out>(target: usize, luma: v128, chroma: v128, white: v128): void {
  const deep = i16x8.add_sat_s(luma, chroma);
  storeEight<Out>(target, sizeof<Out>() == 1 ? i16x8.shr_s(deep, 6) : clampDeep(deep, white));
}

@inline function ycbcrToRgbOf<In, Out>(
  luma: usize, pairs: usize, coefficients: usize, target: usize, lineBytes: usize, width: usize,
): void {
  const red = v128.load32_splat(coefficients), green = v128.load32_splat(coefficients, 4);
  const blue = v128.load32_splat(coefficients, 8);
  const black = v128.load16_splat(coefficients, 12), gain = v128.load16_splat(coefficients, 14);
  const top = held(i16x8.splat(1023)), white = held(i16x8.splat(DEEP_WHITE)), half = held(i16x8.splat(32));
  for (let x: usize = 0; x < width; x += 8, target += 8 * sizeof<Out>()) {
    const aboveBlack = i16x8.sub(loadCodes<In>(luma + x * sizeof<In>(), top), black);
    let grey = i16x8.q15mulr_sat_s(i16x8.shl(aboveBlack, sizeof<In>() == 1 ? 7 : 5), gain);
    if (sizeof<Out>() == 1) grey = i16x8.add(grey, half);
    const low = v128.load(pairs + 4 * x), high = v128.load(pairs + 4 * x, 16);
    storeChannel<Out>(target, grey, chromaShare(low, high, red, 14), white);
    storeChannel<Out>(target + lineBytes, grey, chromaShare(low, high, green, 14), white);
    storeChannel<Out>(target + 2 * lineBytes, grey, chromaShare(low, high, blue, 14), white);
  }
}

/** Takes a pair for every pixel. 8-bit luma gives bytes; 10-bit luma gives bytes or deep codes. */
export function ycbcrToRgb(
  luma: usize, lumaBytes: usize, pairs: usize, coefficients: usize,
  target: usize, lineBytes: usize, width: usize, sampleBytes: usize,
): void {
  if (lumaBytes == 1) ycbcrToRgbOf<u8, u8>(luma, pairs, coefficients, target, lineBytes, width);
  else if (sampleBytes == 1) ycbcrToRgbOf<u16, u8>(luma, pairs, coefficients, target, lineBytes, width);
  else ycbcrToRgbOf<u16, u16>(luma, pairs, coefficients, target, lineBytes, width);
}

/** Luma as a deep code plus a half. The gain is split at its binary point, to keep the products in 16 bits. */
@inline function roundedGrey(luma: v128, wholeGain: v128, fractionGain: v128, offset: v128): v128 {
  return i16x8.add(i16x8.add(i16x8.mul(luma, wholeGain), i16x8.shr_u(i16x8.mul(luma, fractionGain), 8)), offset);
}

/** `halves` holds half of the chroma's share at eight even pixels, so that a sum of two interpolates. */
@inline function storeSixteen(target: usize, lowGrey: v128, highGrey: v128, halves: v128, nextHalves: v128): void {
  const even = i16x8.add(halves, halves);
  const odd = i16x8.add(halves, v128.shuffle<u16>(halves, nextHalves, 1, 2, 3, 4, 5, 6, 7, 8));
  const low = i16x8.shr_s(i16x8.add_sat_s(lowGrey, zipLow16(even, odd)), 6);
  const high = i16x8.shr_s(i16x8.add_sat_s(highGrey, zipHigh16(even, odd)), 6);
  v128.store(target, i8x16.narrow_i16x8_u(low, high));
}

/** `luma` and `chroma` are each read as the low bytes of words. */
@inline function unpackWords(
  luma: usize, chroma: usize, coefficients: usize, target: usize, lineBytes: usize, width: usize,
): void {
  const redWeights = v128.load32_splat(coefficients), greenWeights = v128.load32_splat(coefficients, 4);
  const blueWeights = v128.load32_splat(coefficients, 8);
  const black = <i32>load<i16>(coefficients, 12), gain = <i32>load<i16>(coefficients, 14);
  const wholeGain = held(i16x8.splat(<i16>(gain >> 8))), fractionGain = held(i16x8.splat(<i16>(gain & 255)));
  const offset = held(i16x8.splat(<i16>(32 - ((black * gain) >> 8))));
  const lowByte = held(i16x8.splat(255)), middle = held(i16x8.splat(128));

  let lowPairs = i16x8.sub(v128.and(v128.load(chroma), lowByte), middle);
  let highPairs = i16x8.sub(v128.and(v128.load(chroma, 16), lowByte), middle);
  let red = chromaShare(lowPairs, highPairs, redWeights, 8);
  let green = chromaShare(lowPairs, highPairs, greenWeights, 8);
  let blue = chromaShare(lowPairs, highPairs, blueWeights, 8);
  for (const end = target + width; target < end; target += 16, luma += 32, chroma += 32) {
    const lowGrey = roundedGrey(v128.and(v128.load(luma), lowByte), wholeGain, fractionGain, offset);
    const highGrey = roundedGrey(v128.and(v128.load(luma, 16), lowByte), wholeGain, fractionGain, offset);
    lowPairs = i16x8.sub(v128.and(v128.load(chroma, 32), lowByte), middle);
    highPairs = i16x8.sub(v128.and(v128.load(chroma, 48), lowByte), middle);
    const nextRed = chromaShare(lowPairs, highPairs, redWeights, 8);
    storeSixteen(target, lowGrey, highGrey, red, nextRed);
    red = nextRed;
    const nextGreen = chromaShare(lowPairs, highPairs, greenWeights, 8);
    storeSixteen(target + lineBytes, lowGrey, highGrey, green, nextGreen);
    green = nextGreen;
    const nextBlue = chromaShare(lowPairs, highPairs, blueWeights, 8);
    storeSixteen(target + 2 * lineBytes, lowGrey, highGrey, blue, nextBlue);
    blue = nextBlue;
  }
}

/** YUYV or UYVY with chroma on the left pixel, in one pass. */
export function unpack422(
  source: usize, lumaFirst: bool, coefficients: usize, target: usize, lineBytes: usize, width: usize,
): void {
  // The last pixel has no chroma to its right, so the row is extended for the moment with a copy of its end.
  const end = source + ((width + 1) >> 1) * 4;
  const borrowed = load<u32>(end);
  store<u32>(end, load<u32>(end - 4));
  unpackWords(source + <usize>!lumaFirst, source + <usize>lumaFirst, coefficients, target, lineBytes, width);
  store<u32>(end, borrowed);
}
