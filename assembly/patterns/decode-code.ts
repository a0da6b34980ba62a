// Gray and binary codes, 16 camera pixels at a time. Captures are samples of `sampleBytes` each.
//
// A code grows in two bytes per pixel, one for its low 8 bits and one for the rest. Each is kept in blocks of 32 bytes:
// the bits of 16 pixels, inverted, then which of those bits were clear enough to trust.
//
// The plain twin is `plainDecode` of test/patterns/decode-trust.test.js.

import { held, zipHigh16, zipHigh8, zipLow16, zipLow8 } from '../pipeline/vector';

@inline
function splatOf<T>(level: i32): v128 {
  return held(sizeof<T>() == 1 ? i8x16.splat(<i8>level) : i16x8.splat(<i16>level));
}

@inline
function wordsExceed(a: usize, b: usize, least: v128): v128 {
  return i16x8.eq(i16x8.sub_sat_u(least, i16x8.sub_sat_u(v128.load(a), v128.load(b))), i16x8.splat(0));
}

/** A byte of ones for each of 16 pixels where `a` is above `b` by at least `least`. */
@inline
function exceeds<T>(a: usize, b: usize, least: v128): v128 {
  if (sizeof<T>() == 2) return i8x16.narrow_i16x8_s(wordsExceed(a, b, least), wordsExceed(a + 16, b + 16, least));
  return i8x16.eq(i8x16.sub_sat_u(least, i8x16.sub_sat_u(v128.load(a), v128.load(b))), i8x16.splat(0));
}

@inline
function markLit<T>(lit: usize, bright: usize, dark: usize, count: usize, contrast: i32): void {
  const least = splatOf<T>(contrast);
  for (let i: usize = 0; i < count; i += 16) {
    v128.store(lit + i, v128.or(v128.load(lit + i), exceeds<T>(bright + i * sizeof<T>(), dark + i * sizeof<T>(), least)));
  }
}

/** Sets a pixel's byte of `lit` to ones where `bright` is above `dark` by at least `contrast`. */
export function codeMarkLit(lit: usize, bright: usize, dark: usize, count: usize, contrast: i32, sampleBytes: i32): void {
  if (sampleBytes == 1) markLit<u8>(lit, bright, dark, count, contrast);
  else markLit<u16>(lit, bright, dark, count, contrast);
}

/** In place: `white` becomes the level half way to `black`, rounded down. */
export function codeMidLevel(white: usize, black: usize, count: usize, sampleBytes: i32): void {
  for (let at: usize = 0; at < count * sampleBytes; at += 16) {
    // The average rounds up, so it is taken of the complements.
    const a = v128.not(v128.load(white + at));
    const b = v128.not(v128.load(black + at));
    v128.store(white + at, v128.not(sampleBytes == 1 ? i8x16.avgr_u(a, b) : i16x8.avgr_u(a, b)));
  }
}

/** Moves bits down by one, and brings in a new top bit. The average is exact, as the lowest bit is still 0. */
@inline
function shiftIn(bits: v128, isSet: v128): v128 {
  return i8x16.avgr_u(bits, isSet);
}

/** A byte of ones for each of 16 pixels where `a` is not above `b`. */
@inline
function isNotAbove<T>(a: usize, b: usize, zero: v128): v128 {
  return i8x16.eq(sizeof<T>() == 1 ? i8x16.sub_sat_u(v128.load(a), v128.load(b)) : exceeds<T>(a, b, i16x8.splat(1)), zero);
}

@inline
function distance(a: usize, b: usize): v128 {
  return v128.or(i8x16.sub_sat_u(v128.load(a), v128.load(b)), i8x16.sub_sat_u(v128.load(b), v128.load(a)));
}

@inline
function reaches(bytes: v128, least: v128): v128 {
  return i8x16.eq(i8x16.max_u(bytes, least), bytes);
}

/**
 * Adds a bit to what is known of how clear 16 pixels are. `Clear` is bool for a flag for each bit, or u8 for the least
 * distance so far. It is a type so that the optimiser cannot merge the two kinds of loop.
 */
@inline
function withClearness<T, Clear>(clear: v128, a: usize, b: usize, least: v128): v128 {
  if (sizeof<T>() == 2) return shiftIn(clear, v128.or(exceeds<T>(a, b, least), exceeds<T>(b, a, least)));
  return isBoolean<Clear>() ? shiftIn(clear, reaches(distance(a, b), least)) : i8x16.min_u(clear, distance(a, b));
}

/** Stores the bits of `bits` that `own` marks, and keeps the others. */
@inline
function merge(at: usize, bits: v128, own: v128): void {
  v128.store(at, v128.bitselect(bits, v128.load(at), own));
}

/** 32 pixels go through all the bits at once, from the lowest up, so that their codes stay in registers. */
@inline
function addBits<T, Clear>(
  blocks: usize, light: usize, lightStep: usize, against: usize, againstStep: usize, lowest: i32, bits: i32,
  count: usize, contrast: i32,
): void {
  const flagsEach = isBoolean<Clear>();
  const zero = held(i8x16.splat(0)), least = splatOf<T>(contrast), start = held(i8x16.splat(flagsEach ? 0 : -1));
  const ownBits = ((1 << bits) - 1) << lowest, own = held(i8x16.splat(<i8>ownBits)), shift = 8 - bits - lowest;
  const half: usize = 16 * sizeof<T>(), lastLight = lightStep * (bits - 1), lastAgainst = againstStep * (bits - 1);
  for (const end = blocks + 2 * count; blocks < end; blocks += 64, light += 2 * half, against += 2 * half) {
    let left = zero, leftClear = start, right = zero, rightClear = start;
    let a = light + lastLight, b = against + lastAgainst, remaining = bits;
    do {
      left = shiftIn(left, isNotAbove<T>(a, b, zero));
      leftClear = withClearness<T, Clear>(leftClear, a, b, least);
      right = shiftIn(right, isNotAbove<T>(a + half, b + half, zero));
      rightClear = withClearness<T, Clear>(rightClear, a + half, b + half, least);
      a -= lightStep;
      b -= againstStep;
    } while (--remaining);
    merge(blocks, i16x8.shr_u(left, shift), own);
    merge(blocks + 16, flagsEach ? i16x8.shr_u(leftClear, shift) : reaches(leftClear, least), own);
    merge(blocks + 32, i16x8.shr_u(right, shift), own);
    merge(blocks + 48, flagsEach ? i16x8.shr_u(rightClear, shift) : reaches(rightClear, least), own);
  }
}

/**
 * Sets `bits` bits of a byte of each code, from bit `lowest` up: 1 where `light` is above `against`. Those are the
 * captures of the highest bit, and those of the next lie a step further on. A bit is clear where they differ by
 * `contrast`. Unless `flagsEach`, one faint bit may mark the others faint too, which is faster.
 */
export function codeAddBits(
  blocks: usize, light: usize, lightStep: usize, against: usize, againstStep: usize, lowest: i32, bits: i32,
  count: usize, contrast: i32, flagsEach: bool, sampleBytes: i32,
): void {
  if (sampleBytes == 2) addBits<u16, bool>(blocks, light, lightStep, against, againstStep, lowest, bits, count, contrast);
  else if (flagsEach) addBits<u8, bool>(blocks, light, lightStep, against, againstStep, lowest, bits, count, contrast);
  else addBits<u8, u8>(blocks, light, lightStep, against, againstStep, lowest, bits, count, contrast);
}

/** A binary bit is the XOR of the Gray bits from the top down to it. */
@inline
function fromGray(code: v128): v128 {
  code = v128.xor(code, i16x8.shr_u(code, 1));
  code = v128.xor(code, i16x8.shr_u(code, 2));
  code = v128.xor(code, i16x8.shr_u(code, 4));
  return v128.xor(code, i16x8.shr_u(code, 8));
}

/** The Gray bits that change towards a cell's two neighbours are at its lowest 0 and its lowest 1. */
@inline
function edgeBits(cells: v128, ones: v128): v128 {
  return v128.or(v128.andnot(i16x8.sub(cells, ones), cells), v128.andnot(cells, i16x8.add(cells, ones)));
}

/** Under the top half of the float 2^23, a word is that much more than it. Under a top half of ones it is NaN. */
@inline
function storeFloats(target: usize, cells: v128, isUnknown: v128, topHalf: v128, bias: v128): void {
  const tops = v128.or(isUnknown, topHalf);
  v128.store(target, f32x4.sub(zipLow16(cells, tops), bias));
  v128.store(target, f32x4.sub(zipHigh16(cells, tops), bias), 16);
}

/**
 * Writes the middle of each code's cell as a float. It is NaN if no cell has the code, or if a bit was faint. With
 * `keepsEdges`, a bit may be faint if it is the one that tells the cell from a neighbour.
 */
export function codeFinish(
  target: usize, low: usize, high: usize, count: usize, bits: i32, isGray: bool, keepsEdges: bool, cell: i32, length: i32,
): void {
  const used = held(i16x8.shr_u(i16x8.splat(-1), 16 - bits));
  const forgiven = held(i16x8.splat(isGray ? -1 : 1));
  const lastCell = held(i16x8.splat(<i16>((length - 1) / cell)));
  const ones = held(i16x8.splat(-1)), zero = held(i16x8.splat(0));
  const topHalf = held(i16x8.splat(0x4b00)), bias = held(f32x4.splat(8388608));
  for (let at = target, end = target + 4 * count; at < end; at += 64, low += 32, high += 32) {
    let left = v128.andnot(used, zipLow8(v128.load(low), v128.load(high)));
    let right = v128.andnot(used, zipHigh8(v128.load(low), v128.load(high)));
    let leftFaint = v128.andnot(used, zipLow8(v128.load(low, 16), v128.load(high, 16)));
    let rightFaint = v128.andnot(used, zipHigh8(v128.load(low, 16), v128.load(high, 16)));
    if (isGray) {
      left = fromGray(left);
      right = fromGray(right);
    }
    if (keepsEdges) {
      leftFaint = v128.andnot(leftFaint, v128.and(edgeBits(left, ones), forgiven));
      rightFaint = v128.andnot(rightFaint, v128.and(edgeBits(right, ones), forgiven));
    }
    const isLeftKnown = i16x8.eq(v128.or(leftFaint, i16x8.sub_sat_u(left, lastCell)), zero);
    const isRightKnown = i16x8.eq(v128.or(rightFaint, i16x8.sub_sat_u(right, lastCell)), zero);
    storeFloats(at, left, v128.xor(isLeftKnown, ones), topHalf, bias);
    storeFloats(at + 32, right, v128.xor(isRightKnown, ones), topHalf, bias);
  }
  if (cell > 1) toMiddles(target, count, <f32>cell, <f32>(length - 1));
}

/** In place, from cells to the places at their middles. The last cell may be cut short by the place `last`. */
function toMiddles(cells: usize, count: usize, cell: f32, last: f32): void {
  for (const end = cells + (count << 2); cells < end; cells += 16) {
    const start = f32x4.mul(v128.load(cells), f32x4.splat(cell));
    const stop = f32x4.pmin(f32x4.add(start, f32x4.splat(cell - 1)), f32x4.splat(last));
    v128.store(cells, f32x4.mul(f32x4.add(start, stop), f32x4.splat(0.5)));
  }
}
