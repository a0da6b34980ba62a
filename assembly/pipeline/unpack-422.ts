// Packed 4:2:2 to lines of R, G and B. `coefficients` is laid out as unpack-ycbcr.ts describes.
//
// The plain twin is `ycbcrCase` in test/pipeline/ycbcr-case.js.
import { held, zipHigh16, zipLow16 } from './vector';

@inline function chromaShare(lowPairs: v128, highPairs: v128, weights: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.dot_i16x8_s(lowPairs, weights), shift),
    i32x4.shr_s(i32x4.dot_i16x8_s(highPairs, weights), shift),
  );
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

/** The luma alone, as one line: what `unpack422` gives where chroma is neutral. `luma` points at its first sample. */
export function unpack422Luma(luma: usize, coefficients: usize, target: usize, width: usize): void {
  const black = <i32>load<i16>(coefficients, 12), gain = <i32>load<i16>(coefficients, 14);
  const wholeGain = held(i16x8.splat(<i16>(gain >> 8))), fractionGain = held(i16x8.splat(<i16>(gain & 255)));
  const offset = held(i16x8.splat(<i16>(32 - ((black * gain) >> 8)))), lowByte = held(i16x8.splat(255));
  for (const end = target + width; target < end; target += 16, luma += 32) {
    const low = roundedGrey(v128.and(v128.load(luma), lowByte), wholeGain, fractionGain, offset);
    const high = roundedGrey(v128.and(v128.load(luma, 16), lowByte), wholeGain, fractionGain, offset);
    v128.store(target, i8x16.narrow_i16x8_u(i16x8.shr_s(low, 6), i16x8.shr_s(high, 6)));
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
