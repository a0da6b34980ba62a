// Scaling with weights of each output's own: across each source row into deep codes, then down. Weights are i16 over 2^14, and are taken in
// pairs by a dot product. Shrinking in video mode goes the other way, through resample-pairs.ts and resample-block.ts.
//
// The plain twin is `resize` in test/pipeline/reference.js.
import { addWeighted, narrowToDeep } from './resample-pairs';
import { clampDeep, DEEP_WHITE, held, loadEight, zipHigh16, zipHigh32, zipLow16, zipLow32 } from './vector';

/**
 * One swizzle gathers taps for each of four outputs. `Gathered` is as large as the weights of one output's: u32 for two
 * taps, or u64 for four taps of bytes. It is a type so that the optimiser cannot merge the two kinds of loop.
 */
@inline function addWindow<Gathered>(sum: v128, window: usize, gather: v128, first: v128, second: v128, lowByte: v128): v128 {
  const taps = i8x16.swizzle(v128.load(window), gather);
  if (sizeof<Gathered>() == 4) return addWeighted(sum, taps, first);
  return addWeighted(addWeighted(sum, v128.and(taps, lowByte), first), i16x8.shr_u(taps, 8), second);
}

/** Lines of bytes whose taps one swizzle gathers, eight outputs at a time. Enlarging and mild reduction are such. */
@inline function acrossSingleWindows<Gathered>(
  source: usize, sourceLine: usize, isGrey: bool, table: usize, target: usize, targetLine: usize, count: usize,
): void {
  const half = held(i32x4.splat(128)), lowByte = held(i16x8.splat(255));
  const isQuad = sizeof<Gathered>() == 8, groupBytes: usize = 32 + 4 * sizeof<Gathered>();
  for (const end = target + 2 * count; target < end; target += 16, table += 2 * groupBytes) {
    const left = source + load<usize>(table), leftGather = v128.load(table, 16);
    const right = source + load<usize>(table, groupBytes), rightGather = v128.load(table, groupBytes + 16);
    const left0 = v128.load(table, 32), left1 = isQuad ? v128.load(table, 48) : left0;
    const right0 = v128.load(table, groupBytes + 32), right1 = isQuad ? v128.load(table, groupBytes + 48) : right0;
    // Each line is stored before the next is loaded, or V8 loads all three at once and runs out of registers.
    v128.store(target, narrowToDeep<u8>(
      addWindow<Gathered>(half, left, leftGather, left0, left1, lowByte),
      addWindow<Gathered>(half, right, rightGather, right0, right1, lowByte)));
    if (isGrey) continue;
    v128.store(target + targetLine, narrowToDeep<u8>(
      addWindow<Gathered>(half, left + sourceLine, leftGather, left0, left1, lowByte),
      addWindow<Gathered>(half, right + sourceLine, rightGather, right0, right1, lowByte)));
    v128.store(target + 2 * targetLine, narrowToDeep<u8>(
      addWindow<Gathered>(half, left + 2 * sourceLine, leftGather, left0, left1, lowByte),
      addWindow<Gathered>(half, right + 2 * sourceLine, rightGather, right0, right1, lowByte)));
  }
}

@inline function acrossRgbWindows<T, Gathered>(
  source: usize, sourceLine: usize, table: usize, vectors: usize, target: usize, targetLine: usize, count: usize,
): void {
  const half = held(i32x4.splat(sizeof<T>() == 1 ? 1 << 7 : 1 << 13)), lowByte = held(i16x8.splat(255));
  for (const end = target + 2 * count; target < end; target += 8, table += 32) {
    const gather = v128.load(table, 16), tableEnd = table + 16 * vectors;
    let window = source + load<usize>(table), red = half, green = half, blue = half;
    do {
      const first = v128.load(table, 32), second = sizeof<Gathered>() == 8 ? v128.load(table, 48) : first;
      red = addWindow<Gathered>(red, window, gather, first, second, lowByte);
      green = addWindow<Gathered>(green, window + sourceLine, gather, first, second, lowByte);
      blue = addWindow<Gathered>(blue, window + 2 * sourceLine, gather, first, second, lowByte);
      window += 4;
      table += 4 * sizeof<Gathered>();
    } while (table < tableEnd);
    const redGreen = narrowToDeep<T>(red, green);
    v128.store64_lane(target, redGreen, 0);
    v128.store64_lane(target + targetLine, redGreen, 1);
    v128.store64_lane(target + 2 * targetLine, narrowToDeep<T>(blue, blue), 0);
  }
}

@inline function acrossGreyWindows<T, Gathered>(source: usize, table: usize, vectors: usize, target: usize, count: usize): void {
  const half = held(i32x4.splat(sizeof<T>() == 1 ? 1 << 7 : 1 << 13)), lowByte = held(i16x8.splat(255));
  for (const end = target + 2 * count; target < end; target += 8, table += 32) {
    const gather = v128.load(table, 16), tableEnd = table + 16 * vectors;
    let window = source + load<usize>(table), sum = half;
    do {
      const first = v128.load(table, 32), second = sizeof<Gathered>() == 8 ? v128.load(table, 48) : first;
      sum = addWindow<Gathered>(sum, window, gather, first, second, lowByte);
      window += 4;
      table += 4 * sizeof<Gathered>();
    } while (table < tableEnd);
    v128.store64_lane(target, narrowToDeep<T>(sum, sum), 0);
  }
}

/**
 * For four outputs at a time whose taps start within one vector. The table has, for each four:
 *
 *   0: u32 byte offset of the window   16: swizzle that gathers each output's first taps   32: vectors of weights
 *
 * A vector weighs two taps: 0 and 1, then 2 and 3. For bytes with more than two taps: 0 and 2, then 1 and 3.
 * The table is padded with zeros to a multiple of eight outputs.
 */
export function resampleAcrossWindows(
  source: usize, sourceLine: usize, sampleBytes: usize, channels: usize,
  table: usize, vectors: usize, target: usize, targetLine: usize, count: usize,
): void {
  const isGrey = channels == 1, isDeep = sampleBytes == 2;
  if (isDeep && isGrey) acrossGreyWindows<u16, u32>(source, table, vectors, target, count);
  else if (isDeep) acrossRgbWindows<u16, u32>(source, sourceLine, table, vectors, target, targetLine, count);
  else if (vectors == 1) acrossSingleWindows<u32>(source, sourceLine, isGrey, table, target, targetLine, count);
  else if (vectors == 2) acrossSingleWindows<u64>(source, sourceLine, isGrey, table, target, targetLine, count);
  else if (isGrey) acrossGreyWindows<u8, u64>(source, table, vectors, target, count);
  else acrossRgbWindows<u8, u64>(source, sourceLine, table, vectors, target, targetLine, count);
}

/** Lane n is the sum of the lanes of argument n. */
@inline function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(zipLow32(a, b), zipHigh32(a, b)), cd = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(v128.shuffle<u32>(ab, cd, 0, 1, 4, 5), v128.shuffle<u32>(ab, cd, 2, 3, 6, 7));
}

@inline function weighRun<T>(run: usize, weights: usize): v128 {
  return i32x4.dot_i16x8_s(loadEight<T>(run), v128.load(weights));
}

@inline function acrossRunsOf<T>(source: usize, table: usize, vectors: usize, target: usize, count: usize): void {
  const shift = sizeof<T>() == 1 ? 8 : 14, stepBytes: usize = 8 * sizeof<T>();
  const half = held(i32x4.splat(1 << (shift - 1)));
  for (const end = target + 2 * count; target < end; target += 8) {
    const runA = source + load<usize>(table), runB = source + load<usize>(table, 4);
    const runC = source + load<usize>(table, 8), runD = source + load<usize>(table, 12);
    let a = weighRun<T>(runA, table + 16), b = weighRun<T>(runB, table + 32);
    let c = weighRun<T>(runC, table + 48), d = weighRun<T>(runD, table + 64);
    table += 80;
    for (let i = stepBytes; i < vectors * stepBytes; i += stepBytes, table += 64) {
      a = i32x4.add(a, weighRun<T>(runA + i, table));
      b = i32x4.add(b, weighRun<T>(runB + i, table + 16));
      c = i32x4.add(c, weighRun<T>(runC + i, table + 32));
      d = i32x4.add(d, weighRun<T>(runD + i, table + 48));
    }
    const codes = i32x4.shr_s(i32x4.add(sumEach(a, b, c, d), half), shift);
    v128.store64_lane(target, i16x8.narrow_i32x4_s(codes, codes), 0);
  }
}

/**
 * For stronger reduction, where each output has a run of taps to itself. The table has, for each four outputs:
 *
 *   0: their four u32 byte offsets   16: a vector each of weights for taps 0 to 7   80: for taps 8 to 15, and so on
 */
export function resampleAcrossRuns(
  source: usize, sourceLine: usize, sampleBytes: usize, channels: usize,
  table: usize, vectors: usize, target: usize, targetLine: usize, count: usize,
): void {
  for (let channel: usize = 0; channel < channels; channel++, source += sourceLine, target += targetLine) {
    if (sampleBytes == 1) acrossRunsOf<u8>(source, table, vectors, target, count);
    else acrossRunsOf<u16>(source, table, vectors, target, count);
  }
}

@inline function storeSums<T>(target: usize, sum0: v128, sum1: v128, sum2: v128, sum3: v128, white: v128): void {
  const shift = sizeof<T>() == 1 ? 20 : 14;
  const left = i16x8.narrow_i32x4_s(i32x4.shr_s(sum0, shift), i32x4.shr_s(sum1, shift));
  const right = i16x8.narrow_i32x4_s(i32x4.shr_s(sum2, shift), i32x4.shr_s(sum3, shift));
  if (sizeof<T>() == 1) v128.store(target, i8x16.narrow_i16x8_u(left, right));
  else {
    v128.store(target, clampDeep(left, white));
    v128.store(target, clampDeep(right, white), 16);
  }
}

/** Takes one or two pairs of rows. A pass that is not the last leaves its i32 sums for the next. */
@inline function downPass<T>(
  taps: usize, hasTwo: bool, isFirst: bool, isLast: bool, sums: usize, target: usize, count: usize,
): void {
  const half = held(i32x4.splat(sizeof<T>() == 1 ? 1 << 19 : 1 << 13)), white = held(i16x8.splat(DEEP_WHITE));
  const rowA = load<usize>(taps), rowB = load<usize>(taps, 4), weightsAB = v128.load32_splat(taps, 8);
  const rowC = load<usize>(taps, 12), rowD = load<usize>(taps, 16), weightsCD = v128.load32_splat(taps, 20);
  for (let i: usize = 0; i < 2 * count; i += 32, target += 16 * sizeof<T>(), sums += 64) {
    let upper = v128.load(rowA + i), lower = v128.load(rowB + i);
    let sum0 = i32x4.add(isFirst ? half : v128.load(sums), i32x4.dot_i16x8_s(zipLow16(upper, lower), weightsAB));
    let sum1 = i32x4.add(isFirst ? half : v128.load(sums, 16), i32x4.dot_i16x8_s(zipHigh16(upper, lower), weightsAB));
    upper = v128.load(rowA + i, 16);
    lower = v128.load(rowB + i, 16);
    let sum2 = i32x4.add(isFirst ? half : v128.load(sums, 32), i32x4.dot_i16x8_s(zipLow16(upper, lower), weightsAB));
    let sum3 = i32x4.add(isFirst ? half : v128.load(sums, 48), i32x4.dot_i16x8_s(zipHigh16(upper, lower), weightsAB));
    if (hasTwo) {
      upper = v128.load(rowC + i);
      lower = v128.load(rowD + i);
      sum0 = i32x4.add(sum0, i32x4.dot_i16x8_s(zipLow16(upper, lower), weightsCD));
      sum1 = i32x4.add(sum1, i32x4.dot_i16x8_s(zipHigh16(upper, lower), weightsCD));
      upper = v128.load(rowC + i, 16);
      lower = v128.load(rowD + i, 16);
      sum2 = i32x4.add(sum2, i32x4.dot_i16x8_s(zipLow16(upper, lower), weightsCD));
      sum3 = i32x4.add(sum3, i32x4.dot_i16x8_s(zipHigh16(upper, lower), weightsCD));
    }
    if (isLast) storeSums<T>(target, sum0, sum1, sum2, sum3, white);
    else {
      v128.store(sums, sum0);
      v128.store(sums, sum1, 16);
      v128.store(sums, sum2, 32);
      v128.store(sums, sum3, 48);
    }
  }
}

@inline function downOf<T>(taps: usize, pairs: usize, sums: usize, target: usize, count: usize): void {
  if (pairs == 1) downPass<T>(taps, false, true, true, sums, target, count);
  else if (pairs == 2) downPass<T>(taps, true, true, true, sums, target, count);
  else {
    downPass<T>(taps, true, true, false, sums, target, count);
    for (taps += 24, pairs -= 2; pairs > 2; taps += 24, pairs -= 2) downPass<T>(taps, true, false, false, sums, target, count);
    if (pairs == 2) downPass<T>(taps, true, false, true, sums, target, count);
    else downPass<T>(taps, false, false, true, sums, target, count);
  }
}

/** `taps` has, for each pair of source rows, their two addresses and then their two weights. `sums` is i32 scratch. */
export function resampleDown(
  taps: usize, pairs: usize, sums: usize, target: usize, count: usize, sampleBytes: usize,
): void {
  if (sampleBytes == 1) downOf<u8>(taps, pairs, sums, target, count);
  else downOf<u16>(taps, pairs, sums, target, count);
}
