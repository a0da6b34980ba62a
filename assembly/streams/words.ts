// Between the bytes of a stream and rows of 32-bit words. A unit is the 1 to 8 bytes that a pixel takes in one plane.
// Kernels work on up to 16 units at a time, so each row needs that much slack.
//
// The plain twin is `referencePack` in test/formats/streams/reference-packer.js.

import { zipHigh32, zipLow32 } from '../pipeline/vector';

/** Reads a word at the start of each unit. Bits past the unit's end are its neighbour's, for the caller to mask. */
export function streamLoadWords(source: usize, unitBytes: usize, words: usize, count: usize): void {
  for (const end = words + count * 4; words < end; words += 16, source += unitBytes * 4) {
    let units_u32x4 = v128.load32_zero(source);
    units_u32x4 = v128.load32_lane(source + unitBytes, units_u32x4, 1);
    units_u32x4 = v128.load32_lane(source + unitBytes * 2, units_u32x4, 2);
    v128.store(words, v128.load32_lane(source + unitBytes * 3, units_u32x4, 3));
  }
}

/** The swizzle that closes up units of `unitBytes` which lie `slotBytes` apart. */
function closingOrder(unitBytes: usize, slotBytes: usize): v128 {
  const order = memory.data(16);
  for (let i: usize = 0; i < 16; i++) store<u8>(order + i, <u8>((i / unitBytes) * slotBytes + (i % unitBytes)));
  return v128.load(order);
}

/** Writes units from their low words, with `setBits` added, and from their high words if they have over 4 bytes. */
export function streamStoreWords(
  low: usize,
  high: usize,
  setBits: u32,
  target: usize,
  unitBytes: usize,
  count: usize,
): void {
  const isWide = unitBytes > 4;
  const order_u8x16 = closingOrder(unitBytes, isWide ? 8 : 4);
  const set_u32x4 = i32x4.splat(setBits);
  for (let at: usize = 0; at < count * 4; at += 16, target += unitBytes * 4) {
    const low_u32x4 = v128.or(v128.load(low + at), set_u32x4);
    if (isWide) {
      const high_u32x4 = v128.load(high + at);
      v128.store(target, v128.swizzle(zipLow32(low_u32x4, high_u32x4), order_u8x16));
      v128.store(
        target + unitBytes * 2,
        v128.swizzle(zipHigh32(low_u32x4, high_u32x4), order_u8x16),
      );
    } else {
      v128.store(target, v128.swizzle(low_u32x4, order_u8x16));
    }
  }
}

@inline function moveFour(source: usize, down: i32, target: usize, up: i32, moved_u32x4: v128, kept_u32x4: v128): void {
  const shifted_u32x4 = i32x4.shl(i32x4.shr_u(v128.load(source), down), up);
  v128.store(target, v128.or(v128.and(shifted_u32x4, moved_u32x4), v128.and(v128.load(target), kept_u32x4)));
}

/** Copies a run of bits from each source word into its target word, whose other bits are kept or cleared. */
export function streamMoveBits(
  source: usize,
  sourceBit: i32,
  target: usize,
  targetBit: i32,
  bits: i32,
  keepOthers: bool,
  count: usize,
): void {
  const moved_u32x4 = i32x4.splat(((1 << bits) - 1) << targetBit);
  const kept_u32x4 = i32x4.splat(keepOthers ? -1 : 0);
  for (const end = source + count * 4; source < end; source += 64, target += 64) {
    moveFour(source, sourceBit, target, targetBit, moved_u32x4, kept_u32x4);
    moveFour(source + 16, sourceBit, target + 16, targetBit, moved_u32x4, kept_u32x4);
    moveFour(source + 32, sourceBit, target + 32, targetBit, moved_u32x4, kept_u32x4);
    moveFour(source + 48, sourceBit, target + 48, targetBit, moved_u32x4, kept_u32x4);
  }
}

/** Permutes each eight words in place. `order` is 32 bytes: for each byte of the result, the byte that it takes. */
export function streamReorderLanes(words: usize, order: usize, count: usize): void {
  const firstFromFirst = v128.load(order);
  const secondFromFirst = v128.load(order, 16);
  // A swizzle gives zero for an index outside 0 to 15, so each byte comes from just one of the two halves.
  const firstFromSecond = i8x16.sub(firstFromFirst, i8x16.splat(16));
  const secondFromSecond = i8x16.sub(secondFromFirst, i8x16.splat(16));
  for (const end = words + count * 4; words < end; words += 32) {
    const first = v128.load(words);
    const second = v128.load(words, 16);
    v128.store(words, v128.or(v128.swizzle(first, firstFromFirst), v128.swizzle(second, firstFromSecond)));
    v128.store(words, v128.or(v128.swizzle(first, secondFromFirst), v128.swizzle(second, secondFromSecond)), 16);
  }
}
