// Gray and binary codes, 16 camera pixels at a time. Captures are samples of `sampleBytes` each.
//
// A code grows in two bytes per pixel, one for its low 8 bits and one for the rest. Each is kept in blocks of 32 bytes:
// the bits of 16 pixels, then which of those bits were clear enough to trust.
//
// The plain twin is `plainDecode` of test/patterns/decode-trust.test.js.

import { held, zipLow8 } from '../pipeline/vector';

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
  const one = splatOf<T>(1);
  const least = splatOf<T>(contrast);
  for (const end = blocks + 2 * count; blocks < end; blocks += 32, light += 16 * sizeof<T>(), against += 16 * sizeof<T>()) {
    const isClear = v128.or(exceeds<T>(light, against, least), exceeds<T>(against, light, least));
    shiftIn(blocks, exceeds<T>(light, against, one));
    shiftIn(blocks + 16, isClear);
  }
}

/** Appends a bit to each code: 1 where `light` is above `against`. It is clear where they differ by `contrast`. */
export function codeAddBit(blocks: usize, light: usize, against: usize, count: usize, contrast: i32, sampleBytes: i32): void {
  if (sampleBytes == 1) addBit<u8>(blocks, light, against, count, contrast);
  else addBit<u16>(blocks, light, against, count, contrast);
}

@inline
function storeMiddles(target: usize, cells_i32x4: v128, cell: v128, span: v128, last: v128): void {
  const start = f32x4.mul(f32x4.convert_i32x4_s(cells_i32x4), cell);
  const middle = f32x4.mul(f32x4.add(start, f32x4.pmin(f32x4.add(start, span), last)), f32x4.splat(0.5));
  // A float of all ones is NaN.
  v128.store(target, v128.or(middle, f32x4.lt(last, start)));
}

/**
 * Writes the middle of each code's cell as a float. It is NaN if no cell has the code, or if a bit was faint. With
 * `keepsEdges`, a bit may be faint if it is the one that tells the cell from a neighbour.
 */
export function codeFinish(
  target: usize, low: usize, high: usize, count: usize, bits: i32, isGray: bool, keepsEdges: bool, cell: i32, length: i32,
): void {
  const used = held(i16x8.shr_u(i16x8.splat(-1), 16 - bits));
  const forgiven = held(i16x8.splat(keepsEdges ? (isGray ? -1 : 1) : 0));
  const cells = held(f32x4.splat(<f32>cell));
  const span = held(f32x4.splat(<f32>(cell - 1)));
  const last = held(f32x4.splat(<f32>(length - 1)));
  const ones = held(i16x8.splat(-1));
  for (let i: usize = 0; i < count; i += 8, target += 32) {
    const at = (i << 1) - (i & 8);
    let code = v128.and(zipLow8(v128.load(low + at), v128.load(high + at)), used);
    const faint = v128.andnot(used, zipLow8(v128.load(low + at, 16), v128.load(high + at, 16)));
    if (isGray) {
      // A binary bit is the XOR of the Gray bits from the top down to it.
      code = v128.xor(code, i16x8.shr_u(code, 1));
      code = v128.xor(code, i16x8.shr_u(code, 2));
      code = v128.xor(code, i16x8.shr_u(code, 4));
      code = v128.xor(code, i16x8.shr_u(code, 8));
    }
    // The Gray bits that change towards the two neighbours are at the cell's lowest 0 and lowest 1.
    const edges = v128.or(v128.andnot(i16x8.sub(code, ones), code), v128.andnot(code, i16x8.add(code, ones)));
    code = v128.or(code, i16x8.ne(v128.andnot(faint, v128.and(edges, forgiven)), i16x8.splat(0)));
    storeMiddles(target, i32x4.extend_low_i16x8_u(code), cells, span, last);
    storeMiddles(target + 16, i32x4.extend_high_i16x8_u(code), cells, span, last);
  }
}
