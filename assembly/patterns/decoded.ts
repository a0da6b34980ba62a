// The last steps of decoding. Coordinates are a float per camera pixel, NaN where unknown.
//
// In place of a plain twin, test/patterns/codes.test.js and decode.test.js check against known coordinates.

import { held, zipHigh16, zipHigh8, zipLow16, zipLow8 } from '../pipeline/vector';

/**
 * In place, from the 45-degree grid to columns and rows; NaN off the array. With `whole`, pixels become mirrors.
 * Otherwise the result is a position, and the mirrors of a shifted row lie at a column and a half.
 */
export function decodedFromRotated(
  xs: usize, ys: usize, bytes: usize, columns: f32, rows: f32, evenRowsShifted: bool, whole: bool, margin: f32,
): void {
  const half = f32x4.splat(0.5);
  const low = f32x4.splat(-margin);
  for (let at: usize = 0; at < bytes; at += 16) {
    const y = v128.load(ys + at);
    const row = f32x4.sub(f32x4.add(v128.load(xs + at), y), f32x4.splat(columns - 1));
    let column = f32x4.add(f32x4.sub(y, f32x4.mul(row, half)), f32x4.splat(evenRowsShifted ? 0.5 : 0));
    if (whole) column = f32x4.floor(column);
    const onArray = v128.and(
      v128.and(f32x4.ge(column, low), f32x4.le(column, f32x4.splat(columns - 1 + margin))),
      v128.and(f32x4.ge(row, low), f32x4.le(row, f32x4.splat(rows - 1 + margin))),
    );
    v128.store(xs + at, v128.bitselect(column, f32x4.splat(NaN), onArray));
    v128.store(ys + at, v128.bitselect(row, f32x4.splat(NaN), onArray));
  }
}

/** All ones for each of four pixels whose coordinates are both known. */
@inline
function areKnown(xs: usize, ys: usize): v128 {
  const sum = f32x4.add(v128.load(xs), v128.load(ys));
  return f32x4.eq(sum, sum);
}

/** Leaves NaN in eight coordinates, but for those that are valid. */
@inline
function keepValid(at: usize, isValid_i16x8: v128, unknown: v128): void {
  v128.store(at, v128.bitselect(v128.load(at), unknown, zipLow16(isValid_i16x8, isValid_i16x8)));
  v128.store(at, v128.bitselect(v128.load(at, 16), unknown, zipHigh16(isValid_i16x8, isValid_i16x8)), 16);
}

/**
 * Writes 1 to `valid` where both coordinates are known and the byte of `lit` is all ones, and NaN to the coordinates
 * elsewhere. It adds to two words at `counts`: the valid pixels, and the lit ones.
 */
export function decodedMask(valid: usize, xs: usize, ys: usize, lit: usize, pixels: usize, counts: usize): void {
  const unknown = held(f32x4.splat(NaN));
  let validCount = load<i32>(counts);
  let litCount = load<i32>(counts, 4);
  for (let i: usize = 0; i < pixels; i += 16, xs += 64, ys += 64) {
    const isLit = v128.load(lit + i);
    const first = i16x8.narrow_i32x4_s(areKnown(xs, ys), areKnown(xs + 16, ys + 16));
    const second = i16x8.narrow_i32x4_s(areKnown(xs + 32, ys + 32), areKnown(xs + 48, ys + 48));
    const isValid = v128.and(i8x16.narrow_i16x8_s(first, second), isLit);
    v128.store(valid + i, i8x16.abs(isValid));
    const validBits = i8x16.bitmask(isValid);
    if (validBits != 0xffff) {
      keepValid(xs, zipLow8(isValid, isValid), unknown);
      keepValid(xs + 32, zipHigh8(isValid, isValid), unknown);
      if (ys != xs) {
        keepValid(ys, zipLow8(isValid, isValid), unknown);
        keepValid(ys + 32, zipHigh8(isValid, isValid), unknown);
      }
    }
    const lanes = pixels - i < 16 ? (1 << <i32>(pixels - i)) - 1 : 0xffff;
    validCount += popcnt(validBits & lanes);
    litCount += popcnt(i8x16.bitmask(isLit) & lanes);
  }
  store<i32>(counts, validCount);
  store<i32>(counts, litCount, 4);
}

@inline
function toLevels(coordinates: usize, scale: f32): v128 {
  const level = i32x4.trunc_sat_f32x4_u(f32x4.nearest(f32x4.mul(v128.load(coordinates), f32x4.splat(scale))));
  return i32x4.min_u(level, i32x4.splat(255));
}

/** RGB24: red rises with x and green with y, over a constant blue; black where unknown. */
export function decodedToPicture(target: usize, xs: usize, ys: usize, bytes: usize, xScale: f32, yScale: f32): void {
  for (let at: usize = 0; at < bytes; at += 16, target += 12) {
    const x = v128.load(xs + at);
    const blue = v128.and(f32x4.eq(x, x), i32x4.splat(128 << 16));
    const rgbx = v128.or(v128.or(toLevels(xs + at, xScale), i32x4.shl(toLevels(ys + at, yScale), 8)), blue);
    v128.store(target, i8x16.shuffle(rgbx, rgbx, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
  }
}
