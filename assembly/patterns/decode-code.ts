// Gray and binary codes, 16 camera pixels at a time. Captures are samples of `sampleBytes` each.
//
// A code grows in two bytes per pixel, one for its low 8 bits and one for the rest. Each is kept in blocks of 32 bytes:
// the bits of 16 pixels, inverted, then which of those bits were clear enough to trust.
//
// The plain twin is `plainDecode` of test/patterns/decode-trust.test.js.

import { held, zipHigh16, zipLow16, zipLow8 } from '../pipeline/vector';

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

@inline
function shiftIn(at: usize, isSet: v128): void {
  const bits = v128.load(at);
  v128.store(at, i8x16.sub(i8x16.add(bits, bits), isSet));
}

@inline
function addBit<T>(blocks: usize, light: usize, against: usize, count: usize, contrast: i32): void {
  const zero = held(i8x16.splat(0));
  const least = splatOf<T>(contrast);
  for (const end = blocks + 2 * count; blocks < end; blocks += 32, light += 16 * sizeof<T>(), against += 16 * sizeof<T>()) {
    if (sizeof<T>() == 1) {
      const a = v128.load(light);
      const b = v128.load(against);
      const above = i8x16.sub_sat_u(a, b);
      shiftIn(blocks, i8x16.eq(above, zero));
      shiftIn(blocks + 16, i8x16.eq(i8x16.sub_sat_u(least, v128.or(above, i8x16.sub_sat_u(b, a))), zero));
    } else {
      const isClear = v128.or(exceeds<T>(light, against, least), exceeds<T>(against, light, least));
      shiftIn(blocks, i8x16.eq(exceeds<T>(light, against, i16x8.splat(1)), zero));
      shiftIn(blocks + 16, isClear);
    }
  }
}

/** Appends a bit to each code: 1 where `light` is above `against`. It is clear where they differ by `contrast`. */
export function codeAddBit(blocks: usize, light: usize, against: usize, count: usize, contrast: i32, sampleBytes: i32): void {
  if (sampleBytes == 1) addBit<u8>(blocks, light, against, count, contrast);
  else addBit<u16>(blocks, light, against, count, contrast);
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
  const ones = held(i16x8.splat(-1));
  for (let i: usize = 0; i < count; i += 8) {
    const at = (i << 1) - (i & 8);
    let code = v128.andnot(used, zipLow8(v128.load(low + at), v128.load(high + at)));
    let faint = v128.andnot(used, zipLow8(v128.load(low + at, 16), v128.load(high + at, 16)));
    if (isGray) {
      // A binary bit is the XOR of the Gray bits from the top down to it.
      code = v128.xor(code, i16x8.shr_u(code, 1));
      code = v128.xor(code, i16x8.shr_u(code, 2));
      code = v128.xor(code, i16x8.shr_u(code, 4));
      code = v128.xor(code, i16x8.shr_u(code, 8));
    }
    if (keepsEdges) {
      // The Gray bits that change towards the two neighbours are at the cell's lowest 0 and lowest 1.
      const edges = v128.or(v128.andnot(i16x8.sub(code, ones), code), v128.andnot(code, i16x8.add(code, ones)));
      faint = v128.andnot(faint, v128.and(edges, forgiven));
    }
    const isUnknown = v128.xor(i16x8.eq(v128.or(faint, i16x8.sub_sat_u(code, lastCell)), i16x8.splat(0)), ones);
    // A float of all ones is NaN.
    const first = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(code));
    const second = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(code));
    v128.store(target + (i << 2), v128.or(first, zipLow16(isUnknown, isUnknown)));
    v128.store(target + (i << 2), v128.or(second, zipHigh16(isUnknown, isUnknown)), 16);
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
