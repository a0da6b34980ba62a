// Tests on a picture's values as they were stored: the threshold, and the search for what pattern mode would lose.
//
// The plain twins are in test/pipeline/stored-values.test.js.
import { held, leadingBytes } from './vector';

@inline function splatOf<T>(value: u32): v128 {
  return sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i16x8.splat(<i16>value);
}

@inline function equalOf<T>(a: v128, b: v128): v128 {
  return sizeof<T>() == 1 ? i8x16.eq(a, b) : i16x8.eq(a, b);
}

/** A sample above `limit` becomes `white`, and any other 0. Both must fit a sample. */
export function markAbove(source: usize, target: usize, count: usize, sampleBytes: usize, limit: u32, white: u32): void {
  const limits = held(sampleBytes == 1 ? splatOf<u8>(limit) : splatOf<u16>(limit));
  const whites = held(sampleBytes == 1 ? splatOf<u8>(white) : splatOf<u16>(white));
  for (let i: usize = 0; i < count * sampleBytes; i += 16) {
    const samples = v128.load(source + i);
    v128.store(target + i, v128.and(whites, sampleBytes == 1 ? i8x16.gt_u(samples, limits) : i16x8.gt_u(samples, limits)));
  }
}

/** The bitwise OR of a row's three lines. */
export function orLines(source: usize, lineBytes: usize, target: usize, byteCount: usize): void {
  for (const end = source + byteCount; source < end; source += 16, target += 16) {
    v128.store(target, v128.or(v128.or(v128.load(source), v128.load(source + lineBytes)), v128.load(source + 2 * lineBytes)));
  }
}

@inline function channelDifferences(red: usize, lineBytes: usize): v128 {
  const green = v128.load(red + lineBytes);
  return v128.or(v128.xor(v128.load(red), green), v128.xor(v128.load(red + 2 * lineBytes), green));
}

/** Whether a row's three lines differ anywhere in exactly `byteCount` bytes. */
export function hasColor(source: usize, lineBytes: usize, byteCount: usize): bool {
  const tail = byteCount & ~15;
  let differences = v128.and(channelDifferences(source + tail, lineBytes), leadingBytes(byteCount - tail));
  for (const end = source + tail; source < end; source += 16) differences = v128.or(differences, channelDifferences(source, lineBytes));
  return v128.any_true(differences);
}

/** The samples as they are, or each one's XOR with itself moved up. V8 multiplies faster than it shifts by a variable. */
@inline function testedBits(samples: v128, isXored: bool, factor: v128): v128 {
  return isXored ? v128.xor(samples, i16x8.mul(samples, factor)) : samples;
}

@inline function testedPair(source: usize, isXored: bool, factor: v128): v128 {
  return v128.or(testedBits(v128.load(source), isXored, factor), testedBits(v128.load(source, 16), isXored, factor));
}

@inline function gatherInto(sum: usize, source: usize, byteCount: usize, isXored: bool, factor: v128): void {
  const end = source + (byteCount & ~15);
  let bits = testedBits(v128.and(v128.load(end), leadingBytes(byteCount & 15)), isXored, factor);
  for (; source + 128 <= end; source += 128) {
    bits = v128.or(bits, v128.or(testedPair(source, isXored, factor), testedPair(source + 32, isXored, factor)));
    bits = v128.or(bits, v128.or(testedPair(source + 64, isXored, factor), testedPair(source + 96, isXored, factor)));
  }
  for (; source < end; source += 16) bits = v128.or(bits, testedBits(v128.load(source), isXored, factor));
  v128.store(sum, v128.or(v128.load(sum), bits));
}

@inline function hasAnyOf(sum: usize, bits: u32, sampleBytes: usize): bool {
  return v128.any_true(v128.and(v128.load(sum), splatOf<u16>(sampleBytes == 1 ? bits * 0x101 : bits)));
}

/**
 * Gathers two vectors at `sums`, each only until it has its answer:
 *
 * - The OR of the samples. The bits below the top `depth` stay zero if levels were shifted up. It is left once one of
 *   those is set, and the top bit too.
 * - The OR of (sample ^ sample << depth). The bits above the lowest `depth` stay zero if levels were repeated to fill
 *   a sample. It is left once one of those is set.
 */
export function gatherBits(source: usize, byteCount: usize, sampleBytes: usize, depth: i32, sums: usize): void {
  const white: u32 = sampleBytes == 1 ? 0xff : 0xffff, dropped = white >> depth;
  const factor = held(splatOf<u16>(1 << depth));
  if (!hasAnyOf(sums, dropped, sampleBytes) || !hasAnyOf(sums, (white + 1) >> 1, sampleBytes)) {
    gatherInto(sums, source, byteCount, false, factor);
  }
  if (!hasAnyOf(sums + 16, dropped << depth, sampleBytes)) gatherInto(sums + 16, source, byteCount, true, factor);
}

@inline function difference(a: v128, b: v128, isXored: bool): v128 {
  return isXored ? v128.xor(a, b) : a;
}

/** The OR of the differences in 64 bytes. */
@inline function blockDifference(first: usize, second: usize, isXored: bool): v128 {
  const a = difference(v128.load(first), v128.load(second), isXored), b = difference(v128.load(first, 16), v128.load(second, 16), isXored);
  const c = difference(v128.load(first, 32), v128.load(second, 32), isXored), d = difference(v128.load(first, 48), v128.load(second, 48), isXored);
  return v128.or(v128.or(a, b), v128.or(c, d));
}

/** Whether exactly `byteCount` bytes of a plane differ from those of a second, or without `isXored` from zero. */
@inline function differs(first: usize, second: usize, isXored: bool, byteCount: usize): bool {
  const tail = byteCount & ~15, end = first + tail;
  let bits = v128.and(difference(v128.load(end), v128.load(second + tail), isXored), leadingBytes(byteCount & 15));
  for (; first + 128 <= end; first += 128, second += 128) {
    bits = v128.or(bits, v128.or(blockDifference(first, second, isXored), blockDifference(first + 64, second + 64, isXored)));
  }
  for (; first < end; first += 16, second += 16) bits = v128.or(bits, difference(v128.load(first), v128.load(second), isXored));
  return v128.any_true(bits);
}

/**
 * As `gatherBits`, for bytes that have been sliced into eight planes, and into the first byte of each sum. It is the
 * faster, as each bit has its own plane, which is passed over once that bit of the sum is known.
 */
export function gatherPlaneBits(planes: usize, planeBytes: usize, byteCount: usize, depth: u32, sums: usize): void {
  let used = <u32>load<u8>(sums), misfits = <u32>load<u8>(sums, 16);
  for (let bit: u32 = 0, plane = planes; bit < 8; bit++, plane += planeBytes) {
    if (!((used >> bit) & 1) && differs(plane, plane, false, byteCount)) used |= 1 << bit;
    if (bit < depth || misfits >> depth || !((used | (used << depth)) >> bit & 1)) continue;
    if (differs(plane, plane - <usize>depth * planeBytes, true, byteCount)) misfits |= 1 << bit;
  }
  store<u8>(sums, used);
  store<u8>(sums, misfits, 16);
}

@inline function isEither<T>(samples: v128, a: v128, b: v128): v128 {
  return v128.or(equalOf<T>(samples, a), equalOf<T>(samples, b));
}

/** Whether 64 bytes hold only these two values. */
@inline function holdsOnly<T>(block: usize, a: v128, b: v128): bool {
  const left = v128.and(isEither<T>(v128.load(block), a, b), isEither<T>(v128.load(block, 16), a, b));
  const right = v128.and(isEither<T>(v128.load(block, 32), a, b), isEither<T>(v128.load(block, 48), a, b));
  return i8x16.bitmask(v128.and(left, right)) == 0xffff;
}

/** The OR of 64 bytes, each plus one. It is at most 1 if they are all 0 or 255. */
@inline function orOfSuccessors(block: usize, one: v128): v128 {
  const left = v128.or(i8x16.add(v128.load(block), one), i8x16.add(v128.load(block, 16), one));
  return v128.or(left, v128.or(i8x16.add(v128.load(block, 32), one), i8x16.add(v128.load(block, 48), one)));
}

/** Passes over blocks of only 0 and 255, the usual binary pattern, in half the steps that any other pair takes. */
@inline function skipBlackAndWhite(source: usize, end: usize): usize {
  const one = held(i8x16.splat(1));
  for (; source + 256 <= end; source += 256) {
    const left = v128.or(orOfSuccessors(source, one), orOfSuccessors(source + 64, one));
    const right = v128.or(orOfSuccessors(source + 128, one), orOfSuccessors(source + 192, one));
    if (v128.any_true(i8x16.sub_sat_u(v128.or(left, right), one))) break;
  }
  return source;
}

@inline function hasClashOf<T>(source: usize, count: usize, droppedBits: u32, seen: usize): bool {
  const end = source + count * sizeof<T>(), hasWholeBlock = count * sizeof<T>() >= 64;
  let newest = load<u32>(seen), older = load<u32>(seen, 4);
  while (source < end) {
    // Blocks of the two values that were met last are passed over. The last block overlaps the one before it.
    if (newest != 0 && hasWholeBlock) {
      const a = held(splatOf<T>(newest - 1)), b = held(splatOf<T>((older ? older : newest) - 1));
      if (sizeof<T>() == 1 && min(newest, older) == 1 && max(newest, older) == 256) source = skipBlackAndWhite(source, end);
      while (source + 64 <= end && holdsOnly<T>(source, a, b)) source += 64;
      if (source + 64 > end && holdsOnly<T>(end - 64, a, b)) break;
    }
    for (const stop = min(source + 64, end); source < stop; source += sizeof<T>()) {
      const entry = <u32>load<T>(source) + 1;
      if (entry == newest) continue;
      const slot = seen + 4 * <usize>((entry - 1) >> droppedBits), known = load<u32>(slot, 8);
      if (known != 0 && known != entry) return true;
      store<u32>(slot, entry, 8);
      older = newest;
      newest = entry;
    }
  }
  store<u32>(seen, newest);
  store<u32>(seen, older, 4);
  return false;
}

/**
 * Whether two different values have the same level, which is a value without its `droppedBits`. `seen` lasts from call
 * to call and starts as zeros. It is u32s of value + 1: the last two different values, then the value of each level.
 */
export function hasClash(source: usize, count: usize, sampleBytes: usize, droppedBits: u32, seen: usize): bool {
  if (sampleBytes == 1) return hasClashOf<u8>(source, count, droppedBits, seen);
  return hasClashOf<u16>(source, count, droppedBits, seen);
}
