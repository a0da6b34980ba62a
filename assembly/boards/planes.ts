// Single planes. In the form that the other kernels take, the leftmost mirror is a byte's top bit and rows are unpadded.
//
// No plain twin of its own: test/sequences/pack.test.js checks it through pack and unpack.

@inline function reverseBits(byte: u32): u32 {
  byte = ((byte & 0x0f) << 4) | (byte >> 4);
  byte = ((byte & 0x33) << 2) | ((byte >> 2) & 0x33);
  return ((byte & 0x55) << 1) | ((byte >> 1) & 0x55);
}

/**
 * Copies a plane between row strides, either of which may be negative. `isLsbFirst` describes the source.
 * Spare bits come out zero; a target row's padding is left as it is.
 */
export function boardCopyPlane(
  source: usize,
  sourceStride: isize,
  target: usize,
  targetStride: isize,
  width: i32,
  height: i32,
  isLsbFirst: bool,
  mirror: bool,
  invert: bool,
): void {
  const last = (width - 1) >> 3;
  const spareBits = -width & 7;
  const toggle: u32 = invert ? 0xff : 0;
  for (let y = 0; y < height; y++, source += sourceStride, target += targetStride) {
    for (let i = 0; i <= last; i++) {
      const byte = <u32>load<u8>(source + (mirror ? last - i : i));
      store<u8>(target + i, (isLsbFirst != mirror ? reverseBits(byte) : byte) ^ toggle);
    }
    if (mirror && spareBits != 0) {
      // The spare bits are now in front.
      for (let i = 0; i <= last; i++) {
        const next: u32 = i < last ? load<u8>(target + i + 1) : 0;
        store<u8>(target + i, ((<u32>load<u8>(target + i)) << spareBits) | (next >> (8 - spareBits)));
      }
    }
    store<u8>(target + last, (<u32>load<u8>(target + last)) & (0xff << spareBits));
  }
}

@inline function equal64(first: usize, second: usize): bool {
  const low = v128.or(v128.xor(v128.load(first), v128.load(second)), v128.xor(v128.load(first, 16), v128.load(second, 16)));
  const high = v128.or(v128.xor(v128.load(first, 32), v128.load(second, 32)), v128.xor(v128.load(first, 48), v128.load(second, 48)));
  return !v128.any_true(v128.or(low, high));
}

/** How many bytes from the start are equal, up to `limit`. */
@inline export function equalBytes(first: usize, second: usize, limit: i32): i32 {
  for (let count = 0; count < limit; count += 16) {
    // Most runs end in their first vector. One that does not is often a whole row.
    while (count > 0 && count + 64 < limit && equal64(first + count, second + count)) count += 64;
    const unequal = i8x16.bitmask(i8x16.eq(v128.load(first + count), v128.load(second + count))) ^ 0xffff;
    if (unequal != 0) return min(count + ctz(unequal), limit);
  }
  return limit;
}

/** The first row that differs from the one `period` rows above it, or -1. Rows are unpadded. */
export function boardFirstUnlikeRow(rows: usize, rowBytes: i32, height: i32, period: i32): i32 {
  const length = max(height - period, 0) * rowBytes;
  const equal = equalBytes(rows, rows + period * rowBytes, length);
  return equal == length ? -1 : period + equal / rowBytes;
}

/** The first row of a plane that has mirrors both on and off, or -1. */
export function boardFirstMixedRow(plane: usize, width: i32, height: i32): i32 {
  const last = (width - 1) >> 3;
  for (let y = 0; y < height; y++, plane += last + 1) {
    const fill: u32 = load<i8>(plane) < 0 ? 0xff : 0;
    if (<u32>load<u8>(plane + last) != (fill & (0xff << (-width & 7)))) return y;
    if (last > 0 && (<u32>load<u8>(plane) != fill || equalBytes(plane, plane + 1, last - 1) < last - 1)) return y;
  }
  return -1;
}
