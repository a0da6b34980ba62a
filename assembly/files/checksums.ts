// The checksums of PNG and zlib: CRC-32 and Adler-32.
//
// In place of a plain twin, libpng and zlib check the sums in test/formats/images/png.test.js and deflate.test.js.

@inline
function entry(tables: usize, table: usize, byte: u32): u32 {
  return load<u32>(tables + (table << 10) + ((byte & 255) << 2));
}

/**
 * Eight bytes a step. `tables` is 8 x 256 u32: table n holds the CRC of a byte followed by n zeros.
 * `earlier` is the CRC of what came before, or 0.
 */
export function fileCrc32(source: usize, byteLength: usize, tables: usize, earlier: u32): u32 {
  let crc = ~earlier;
  const end = source + byteLength;
  for (; source + 8 <= end; source += 8) {
    const low = load<u32>(source) ^ crc;
    const high = load<u32>(source, 4);
    crc = entry(tables, 3, high) ^ entry(tables, 2, high >> 8) ^ entry(tables, 1, high >> 16);
    crc ^= entry(tables, 0, high >> 24) ^ entry(tables, 7, low) ^ entry(tables, 6, low >> 8);
    crc ^= entry(tables, 5, low >> 16) ^ entry(tables, 4, low >> 24);
  }
  for (; source < end; source++) crc = entry(tables, 0, crc ^ load<u8>(source)) ^ (crc >> 8);
  return ~crc;
}

@inline
function laneSum(lanes_i32x4: v128): u64 {
  const low = <u64>i32x4.extract_lane(lanes_i32x4, 0) + <u64>i32x4.extract_lane(lanes_i32x4, 1);
  return low + <u64>i32x4.extract_lane(lanes_i32x4, 2) + <u64>i32x4.extract_lane(lanes_i32x4, 3);
}

/** zlib's checksum: the sum of the bytes, and the sum of that sum after each byte. 4096 bytes overflow no lane. */
export function fileAdler32(source: usize, end: usize): u32 {
  const modulus: u64 = 65521;
  let sum: u64 = 1;
  let sumOfSums: u64 = 0;
  while (source + 16 <= end) {
    const byteLength = min<usize>((end - source) & ~15, 4096);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (const stop = source + byteLength; source < stop; source += 16) {
      const low = v128.load8x8_u(source);
      const high = v128.load8x8_u(source, 8);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(low, high)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(low, i16x8(16, 15, 14, 13, 12, 11, 10, 9)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(high, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
    }
    sumOfSums = (sumOfSums + sum * <u64>byteLength + 16 * laneSum(earlierSums) + laneSum(weighted)) % modulus;
    sum = (sum + laneSum(sums)) % modulus;
  }
  for (; source < end; source++) {
    sum += load<u8>(source);
    sumOfSums += sum;
  }
  return <u32>(((sumOfSums % modulus) << 16) | sum % modulus);
}
