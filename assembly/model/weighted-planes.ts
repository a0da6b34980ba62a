// Adds to each mirror's sum the weights of the planes in which it is on.
//
// The plain twin is the sum under "weighted sums" in test/model/light.test.js.

/** Where the eight transposed vectors of one block wait for their table look-ups. */
const CODES: usize = memory.data(128, 16);

// @ts-expect-error: decorators on functions are AssemblyScript's
@inline
function swapBits(low: usize, high: usize, shift: i32, mask_u8x16: v128): void {
  const low_u8x16 = v128.load(low);
  const high_u8x16 = v128.load(high);
  const moved_u8x16 = v128.and(v128.xor(i16x8.shr_u(low_u8x16, shift), high_u8x16), mask_u8x16);
  v128.store(high, v128.xor(high_u8x16, moved_u8x16));
  v128.store(low, v128.xor(low_u8x16, i16x8.shl(moved_u8x16, shift)));
}

/** Before: vector p holds 16 bytes of plane p. After: vector b holds, for bit b of each byte, a bit from every plane. */
// @ts-expect-error: decorators on functions are AssemblyScript's
@inline
function transposeCodes(): void {
  const ones_u8x16 = i8x16.splat(0x55);
  const pairs_u8x16 = i8x16.splat(0x33);
  const nibbles_u8x16 = i8x16.splat(0x0f);
  for (let at = CODES; at < CODES + 128; at += 32) swapBits(at, at + 16, 1, ones_u8x16);
  for (let at = CODES; at < CODES + 128; at += 64) {
    swapBits(at, at + 32, 2, pairs_u8x16);
    swapBits(at + 16, at + 48, 2, pairs_u8x16);
  }
  for (let at = CODES; at < CODES + 64; at += 16) swapBits(at, at + 64, 4, nibbles_u8x16);
}

/** The weights of four mirrors in a row; the leftmost has the highest bit. */
// @ts-expect-error: decorators on functions are AssemblyScript's
@inline
function addFour(sums: usize, codes: usize, table: usize): void {
  let weights_f32x4 = v128.load32_zero(table + ((<usize>load<u8>(codes, 48)) << 2));
  weights_f32x4 = v128.load32_lane(table + ((<usize>load<u8>(codes, 32)) << 2), weights_f32x4, 1);
  weights_f32x4 = v128.load32_lane(table + ((<usize>load<u8>(codes, 16)) << 2), weights_f32x4, 2);
  weights_f32x4 = v128.load32_lane(table + ((<usize>load<u8>(codes)) << 2), weights_f32x4, 3);
  v128.store(sums, f32x4.add(v128.load(sums), weights_f32x4));
}

/**
 * `planes` holds up to eight planes end to end, leftmost mirror in the highest bit. `table` holds 256 floats: entry n is
 * the sum of the weights of the planes whose bits are set in n. `sums` has room for whole blocks of 128 mirrors.
 */
export function addWeightedPlanes(sums: usize, planes: usize, planeBytes: usize, planeCount: i32, table: usize): void {
  for (let offset: usize = 0; offset < planeBytes; offset += 16) {
    let any_u8x16 = i8x16.splat(0);
    for (let plane = 0; plane < 8; plane++) {
      const bits_u8x16 = plane < planeCount ? v128.load(planes + <usize>plane * planeBytes + offset) : i8x16.splat(0);
      any_u8x16 = v128.or(any_u8x16, bits_u8x16);
      v128.store(CODES + ((<usize>plane) << 4), bits_u8x16);
    }
    if (!v128.any_true(any_u8x16)) continue;
    transposeCodes();
    let target = sums + (offset << 5);
    for (let codes = CODES; codes < CODES + 16; codes++, target += 32) {
      addFour(target, codes + 64, table);
      addFour(target + 16, codes, table);
    }
  }
}
