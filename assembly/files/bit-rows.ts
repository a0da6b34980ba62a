// Rows of packed samples, as image files hold them: the leftmost sample is in a byte's top bits.
//
// In place of a plain twin, test/formats/planes/plane-files.test.js compares with other readers.

@inline
function reverseBits(bytes: v128): v128 {
  const reversedNibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const low = i8x16.swizzle(reversedNibbles, v128.and(bytes, i8x16.splat(15)));
  return v128.or(i8x16.shl(low, 4), i8x16.swizzle(reversedNibbles, i8x16.shr_u(bytes, 4)));
}

/**
 * Copies `usedBytes` of each row, changing the bit order if asked, and zeroes the rest of the target's row.
 * A negative `sourceStride` turns the picture over.
 */
export function copyFileBitRows(
  source: usize,
  sourceStride: i32,
  target: usize,
  targetStride: usize,
  usedBytes: usize,
  height: i32,
  reverse: bool,
): void {
  for (let y = 0; y < height; y++, source += <usize>sourceStride, target += targetStride) {
    for (let x: usize = 0; x < usedBytes; x += 16) {
      const bytes = v128.load(source + x);
      v128.store(target + x, reverse ? reverseBits(bytes) : bytes);
    }
    for (let x = usedBytes; x < targetStride; x += 16) v128.store(target + x, i8x16.splat(0));
  }
}

/** A byte for each sample of 1, 2, 4 or 8 bits, multiplied by `scale`. The target has no padding. */
export function expandFileSamples(
  source: usize,
  sourceStride: i32,
  target: usize,
  width: usize,
  height: i32,
  depth: usize,
  scale: u32,
): void {
  const mask: u32 = (1 << <u32>depth) - 1;
  const lit = i8x16.splat(<i8>scale);
  const byteOfLane = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const bitOfLane = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, -128, 64, 32, 16, 8, 4, 2, 1);
  for (let y = 0; y < height; y++, source += <usize>sourceStride, target += width) {
    if (depth == 1) {
      for (let x: usize = 0; x < width; x += 16) {
        const bits = v128.and(i8x16.swizzle(v128.load16_splat(source + (x >> 3)), byteOfLane), bitOfLane);
        v128.store(target + x, v128.and(i8x16.eq(bits, bitOfLane), lit));
      }
    } else if (depth == 8 && scale == 1) {
      memory.copy(target, source, width);
    } else {
      for (let x: usize = 0, bit: usize = 0; x < width; x++, bit += depth) {
        const byte = <u32>load<u8>(source + (bit >> 3));
        store<u8>(target + x, ((byte >> (8 - <u32>depth - (<u32>bit & 7))) & mask) * scale);
      }
    }
  }
}

/** One bit for each byte, set where the byte is not zero. Spare bits and padding are zero. */
export function packFileBits(
  source: usize,
  target: usize,
  targetStride: usize,
  width: usize,
  height: i32,
  msbFirst: bool,
): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = msbFirst ? v128.xor(lanes, i8x16.splat(7)) : lanes;
  for (let y = 0; y < height; y++, source += width, target += targetStride) {
    memory.fill(target, 0, targetStride);
    for (let x: usize = 0; x < width; x += 16) {
      const inRow = i8x16.lt_u(lanes, i8x16.splat(<i8>min<usize>(width - x, 16)));
      const lit = v128.andnot(inRow, i8x16.eq(v128.load(source + x), i8x16.splat(0)));
      store<u16>(target + (x >> 3), i8x16.bitmask(i8x16.swizzle(lit, order)));
    }
  }
}
