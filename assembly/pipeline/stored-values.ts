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

@inline function unrepeated(samples: v128, depth: i32): v128 {
  return v128.xor(samples, i16x8.shr_u(samples, depth));
}

/**
 * Gathers two vectors at `sums`: the OR of the samples, and the OR of (sample ^ sample >> depth). The bits below the
 * top `depth` stay zero in the first if levels were shifted up, and in the second if they were repeated to fill a sample.
 */
export function gatherBits(source: usize, byteCount: usize, depth: i32, sums: usize): void {
  const end = source + (byteCount & ~15);
  const last = v128.and(v128.load(end), leadingBytes(byteCount & 15));
  let used = v128.or(v128.load(sums), last), misfits = v128.or(v128.load(sums, 16), unrepeated(last, depth));
  for (; source + 64 <= end; source += 64) {
    const a = v128.load(source), b = v128.load(source, 16), c = v128.load(source, 32), d = v128.load(source, 48);
    used = v128.or(used, v128.or(v128.or(a, b), v128.or(c, d)));
    const left = v128.or(unrepeated(a, depth), unrepeated(b, depth));
    misfits = v128.or(misfits, v128.or(left, v128.or(unrepeated(c, depth), unrepeated(d, depth))));
  }
  for (; source < end; source += 16) {
    used = v128.or(used, v128.load(source));
    misfits = v128.or(misfits, unrepeated(v128.load(source), depth));
  }
  v128.store(sums, used);
  v128.store(sums, misfits, 16);
}

@inline function isEither<T>(source: usize, a: v128, b: v128): v128 {
  const samples = v128.load(source);
  return v128.or(equalOf<T>(samples, a), equalOf<T>(samples, b));
}

/** Whether 64 bytes hold only these two values. */
@inline function holdsOnly<T>(block: usize, a: v128, b: v128): bool {
  const left = v128.and(isEither<T>(block, a, b), isEither<T>(block + 16, a, b));
  return i8x16.bitmask(v128.and(left, v128.and(isEither<T>(block + 32, a, b), isEither<T>(block + 48, a, b)))) == 0xffff;
}

@inline function hasClashOf<T>(source: usize, count: usize, droppedBits: u32, seen: usize): bool {
  const end = source + count * sizeof<T>(), hasWholeBlock = count * sizeof<T>() >= 64;
  let newest = load<u32>(seen), older = load<u32>(seen, 4);
  while (source < end) {
    // Blocks of the two values that were met last are passed over. The last block overlaps the one before it.
    if (newest != 0 && hasWholeBlock) {
      const a = held(splatOf<T>(newest - 1)), b = held(splatOf<T>((older ? older : newest) - 1));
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
