// Levels with eight fraction bits to whole levels. A level with no fraction is never changed.
//
// The plain twins are Bayer's matrix and the serial Floyd-Steinberg loop in test/pipeline/dither.test.js.
import { lookUpEight } from './degamma';
import { held, transposeBlock } from './vector';

/** Flips the bits `flip` of `count` byte thresholds, adds `offset` modulo 256, and widens them. */
export function moveThresholds(mask: usize, flip: i32, offset: i32, target: usize, count: usize): void {
  const flips = held(i16x8.splat(<i16>flip)), offsets = held(i16x8.splat(<i16>offset)), lowByte = held(i16x8.splat(255));
  for (let i: usize = 0; i < count; i += 8) {
    v128.store(target + 2 * i, v128.and(i16x8.add(v128.xor(v128.load8x8_u(mask + i), flips), offsets), lowByte));
  }
}

@inline function storeThresholded(target: usize, low: v128, high: v128, tile: usize): void {
  const left = i16x8.shr_u(i16x8.add(low, v128.load(tile)), 8), right = i16x8.shr_u(i16x8.add(high, v128.load(tile, 16)), 8);
  v128.store(target, i8x16.narrow_i16x8_u(left, right));
}

/** `thresholds` is a row of 64 u16, which repeats. */
export function thresholdLine(source: usize, thresholds: usize, target: usize, width: usize): void {
  for (let x: usize = 0; x < width; x += 16) {
    storeThresholded(target + x, v128.load(source + 2 * x), v128.load(source + 2 * x, 16), thresholds + 2 * (x & 63));
  }
}

@inline function lookUpSixteen(source: usize, pairs: usize, tile: usize, target: usize): void {
  storeThresholded(target, lookUpEight(source, pairs), lookUpEight(source + 8, pairs), tile);
}

/** The same for byte codes that have yet to go through a pair table. It costs little more than the look-up alone. */
export function lookUpAndThreshold(source: usize, pairs: usize, thresholds: usize, target: usize, width: usize): void {
  const end = source + width;
  for (; source + 64 <= end; source += 64, target += 64) {
    lookUpSixteen(source, pairs, thresholds, target);
    lookUpSixteen(source + 16, pairs, thresholds + 32, target + 16);
    lookUpSixteen(source + 32, pairs, thresholds + 64, target + 32);
    lookUpSixteen(source + 48, pairs, thresholds + 96, target + 48);
  }
  for (; source < end; source += 16, thresholds += 32, target += 16) lookUpSixteen(source, pairs, thresholds, target);
}

/** Moves each level by a share of its distance from the nearest whole one. `shares_q15` is a row of 64, which repeats. */
export function jitterLine(source: usize, shares_q15: usize, target: usize, width: usize): void {
  for (let x: usize = 0; x < width; x += 8) {
    const levels = v128.load(source + 2 * x);
    const distance = i16x8.abs(i16x8.shr_s(i16x8.shl(levels, 8), 8));
    v128.store(target + 2 * x, i16x8.add(levels, i16x8.q15mulr_sat_s(distance, v128.load(shares_q15 + 2 * (x & 63)))));
  }
}

const COLUMNS = memory.data(128, 16);

/**
 * Floyd-Steinberg, left to right, on eight rows at once and in place: each becomes whole levels x 256, plus a
 * fraction of no meaning. Each lane is a row, two pixels behind the one above, which is just far enough for its
 * three neighbours above to be done. So the result is that of the serial algorithm.
 *
 * One step, where * is the pixel that a lane works on, and a digit is the weight, in sixteenths, with which an
 * earlier pixel's error reaches the * of lane 1 on a square grid:
 *
 *   column   x-4 x-3 x-2 x-1  x
 *   lane 0        1   5   3   *     `aboveLeft`, `above` and `aboveRight`: lane 0's last three errors
 *   lane 1        7   *             `left`: lane 1's own last error
 *   lane 2    *                     and so on, to lane 7 at column x-14
 *
 * So `aboveRight` is `left` moved up by a lane, and lane 0 takes its value from the row above the eight:
 *
 *   lane         0            1        2        ...  7
 *   aboveRight   errors[x+1]  left[0]  left[1]  ...  left[6]
 *
 * `weights` has a vector each for `aboveLeft`, `above`, `aboveRight` and `left`. A lane's four sum to 256, so the
 * weighted error lands in the high byte, with its sign.
 *
 * `errors` holds an i16 per column: in, of the row above; out, of the last row. It must be zero for 24 samples past
 * its end. Both it and the rows need 16 spare samples before them, and the rows 24 after.
 */
export function diffuseEightRows(rows: usize, rowBytes: usize, weights: usize, errors: usize, width: i32): void {
  const skewedStride = rowBytes - 4;
  const one = held(i16x8.splat(1)), half = held(i16x8.splat(128));
  const ofAboveLeft = v128.load(weights), ofAbove = v128.load(weights, 16);
  const ofAboveRight = v128.load(weights, 32), ofLeft = v128.load(weights, 48);
  const lastColumn = held(i16x8.splat(<i16>(width - 1)));
  let columns = i16x8(0, -2, -4, -6, -8, -10, -12, -14);
  let left = i16x8.splat(0), aboveLeft = i16x8.splat(0);
  let above = v128.load16_lane(errors, i16x8.splat(0), 0);
  for (let x: usize = 0; x < <usize>(width + 14); x += 8) {
    transposeBlock(rows + 2 * x, skewedStride, COLUMNS, 16);
    for (let step: usize = 0; step < 8; step++) {
      const error = errors + 2 * (x + step);
      const aboveRight = v128.shuffle<u16>(v128.load16_splat(error, 2), left, 7, 8, 9, 10, 11, 12, 13, 14);
      const wanted = v128.load(COLUMNS + 16 * step), inside = i16x8.le_u(columns, lastColumn);
      const settled = i16x8.add(i16x8.add(i16x8.mul(aboveLeft, ofAboveLeft), half), i16x8.mul(above, ofAbove));
      const sum = i16x8.add(i16x8.add(settled, i16x8.mul(left, ofLeft)), i16x8.mul(aboveRight, ofAboveRight));
      // Rounding to the nearest level leaves the low byte, read as signed, for the error.
      left = v128.and(i16x8.shr_s(i16x8.add(sum, i16x8.shl(wanted, 8)), 8), inside);
      // Outside the line nothing is changed, since another channel's may lie there.
      v128.store(COLUMNS + 16 * step, i16x8.add(wanted, v128.and(i16x8.add(i16x8.shr_s(sum, 8), half), inside)));
      v128.store16_lane(error - 28, left, 7);
      aboveLeft = above;
      above = aboveRight;
      columns = i16x8.add(columns, one);
    }
    transposeBlock(COLUMNS, 16, rows + 2 * x, skewedStride);
  }
}
