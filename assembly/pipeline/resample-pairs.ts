// Filtering where a whole line shares its weights: down a picture, or across it at 1:1 or 2:1.
//
// Two lines are first zipped into pairs of i16, so that a dot product takes two taps of four outputs with no shuffle.
// A zipped line is made once and then serves every output that needs it.
//
//   first    a0 a1 a2 a3 ...
//   second   b0 b1 b2 b3 ...     ->     a0 b0  a1 b1  a2 b2  a3 b3 ...
//
// The plain twin is `resize` in test/pipeline/reference.js.
import { clampDeep, DEEP_WHITE, held, zipHigh16, zipHigh8, zipLow16, zipLow8 } from './vector';

/** Bytes are widened but not scaled. */
export function zipLines(first: usize, second: usize, target: usize, count: usize, sampleBytes: usize): void {
  if (sampleBytes == 2) {
    for (let i: usize = 0; i < 2 * count; i += 16, target += 32) {
      const a = v128.load(first + i), b = v128.load(second + i);
      v128.store(target, zipLow16(a, b));
      v128.store(target, zipHigh16(a, b), 16);
    }
    return;
  }
  const zero = held(i8x16.splat(0));
  for (let i: usize = 0; i < count; i += 16, target += 64) {
    const a = v128.load(first + i), b = v128.load(second + i);
    const low = zipLow8(a, b), high = zipHigh8(a, b);
    v128.store(target, zipLow8(low, zero));
    v128.store(target, zipHigh8(low, zero), 16);
    v128.store(target, zipLow8(high, zero), 32);
    v128.store(target, zipHigh8(high, zero), 48);
  }
}

@inline export function addWeighted(sum: v128, pairs: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pairs, weights));
}

/** Eight weighted sums of samples of type T, as deep codes. */
@inline export function narrowToDeep<T>(low: v128, high: v128): v128 {
  const shift = sizeof<T>() == 1 ? 8 : 14;
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

@inline function weighPairsOf<T>(source: usize, taps: usize, tapsEnd: usize, target: usize, count: usize): void {
  const half = held(i32x4.splat(sizeof<T>() == 1 ? 1 << 7 : 1 << 13));
  for (const end = target + 2 * count; target < end; target += 32, source += 64) {
    let sum0 = half, sum1 = half, sum2 = half, sum3 = half;
    let tap = taps;
    do {
      const pairs = source + load<usize>(tap), weights = v128.load32_splat(tap, 4);
      sum0 = addWeighted(sum0, v128.load(pairs), weights);
      sum1 = addWeighted(sum1, v128.load(pairs, 16), weights);
      sum2 = addWeighted(sum2, v128.load(pairs, 32), weights);
      sum3 = addWeighted(sum3, v128.load(pairs, 48), weights);
      tap += 8;
    } while (tap < tapsEnd);
    v128.store(target, narrowToDeep<T>(sum0, sum1));
    v128.store(target, narrowToDeep<T>(sum2, sum3), 16);
  }
}

/** The same for exactly two or four lines, whose addresses and weights then stay in registers. */
@inline function weighFewPairs<T>(source: usize, taps: usize, hasFour: bool, target: usize, count: usize): void {
  const half = held(i32x4.splat(sizeof<T>() == 1 ? 1 << 7 : 1 << 13));
  let a = source + load<usize>(taps), b = source + load<usize>(taps, 8);
  let c = source + load<usize>(taps, 16), d = source + load<usize>(taps, 24);
  const weightsA = v128.load32_splat(taps, 4), weightsB = v128.load32_splat(taps, 12);
  const weightsC = v128.load32_splat(taps, 20), weightsD = v128.load32_splat(taps, 28);
  for (const end = target + 2 * count; target < end; target += 32, a += 64, b += 64, c += 64, d += 64) {
    let low = addWeighted(addWeighted(half, v128.load(a), weightsA), v128.load(b), weightsB);
    let high = addWeighted(addWeighted(half, v128.load(a, 16), weightsA), v128.load(b, 16), weightsB);
    if (hasFour) {
      low = addWeighted(addWeighted(low, v128.load(c), weightsC), v128.load(d), weightsD);
      high = addWeighted(addWeighted(high, v128.load(c, 16), weightsC), v128.load(d, 16), weightsD);
    }
    v128.store(target, narrowToDeep<T>(low, high));
    low = addWeighted(addWeighted(half, v128.load(a, 32), weightsA), v128.load(b, 32), weightsB);
    high = addWeighted(addWeighted(half, v128.load(a, 48), weightsA), v128.load(b, 48), weightsB);
    if (hasFour) {
      low = addWeighted(addWeighted(low, v128.load(c, 32), weightsC), v128.load(d, 32), weightsD);
      high = addWeighted(addWeighted(high, v128.load(c, 48), weightsC), v128.load(d, 48), weightsD);
    }
    v128.store(target, narrowToDeep<T>(low, high), 16);
  }
}

@inline function weighAnyPairs<T>(source: usize, taps: usize, pairs: usize, target: usize, count: usize): void {
  if (pairs == 2) weighFewPairs<T>(source, taps, false, target, count);
  else if (pairs == 4) weighFewPairs<T>(source, taps, true, target, count);
  else weighPairsOf<T>(source, taps, taps + 8 * pairs, target, count);
}

/**
 * Sums zipped lines into deep codes, which may overshoot. For each line, `taps` has its u32 byte offset from `source`
 * and its two i16 weights over 2^14. `sampleBytes` is that of the lines before they were zipped.
 */
export function weighPairs(
  source: usize, taps: usize, pairs: usize, target: usize, count: usize, sampleBytes: usize,
): void {
  if (sampleBytes == 1) weighAnyPairs<u8>(source, taps, pairs, target, count);
  else weighAnyPairs<u16>(source, taps, pairs, target, count);
}

/** Cuts off a filter's overshoot, and gives bytes or deep codes. */
export function clampCodes(source: usize, target: usize, count: usize, sampleBytes: usize): void {
  const half = held(i16x8.splat(32)), white = held(i16x8.splat(DEEP_WHITE));
  for (let x: usize = 0; x < count; x += 16) {
    const low = v128.load(source + 2 * x), high = v128.load(source + 2 * x, 16);
    if (sampleBytes == 1) {
      const left = i16x8.shr_s(i16x8.add_sat_s(low, half), 6), right = i16x8.shr_s(i16x8.add_sat_s(high, half), 6);
      v128.store(target + x, i8x16.narrow_i16x8_u(left, right));
    } else {
      v128.store(target + 2 * x, clampDeep(low, white));
      v128.store(target + 2 * x, clampDeep(high, white), 16);
    }
  }
}
