// Codes to light, through a table of u16.
//
// The plain twins are the curves under "degamma" in test/pipeline/light.test.js.
import { held } from './vector';

/** Spreads a table of 256 into one of 65536 u32, which serves two bytes at a look-up. */
export function buildPairTable(table: usize, pairs: usize): void {
  for (let second: usize = 0; second < 256; second++, pairs += 1024) {
    const high = held(i32x4.splat(<i32>load<u16>(table + 2 * second) << 16));
    for (let first: usize = 0; first < 256; first += 4) {
      v128.store(pairs + 4 * first, v128.or(v128.load16x4_u(table + 2 * first), high));
    }
  }
}

/** The light of eight bytes. */
@inline export function lookUpEight(source: usize, pairs: usize): v128 {
  let light = v128.load32_zero(pairs + (<usize>load<u16>(source) << 2));
  light = v128.load32_lane(pairs + (<usize>load<u16>(source, 2) << 2), light, 1);
  light = v128.load32_lane(pairs + (<usize>load<u16>(source, 4) << 2), light, 2);
  return v128.load32_lane(pairs + (<usize>load<u16>(source, 6) << 2), light, 3);
}

export function lookUpBytes(source: usize, pairs: usize, target: usize, count: usize): void {
  for (const end = source + count; source < end; source += 16, target += 32) {
    v128.store(target, lookUpEight(source, pairs));
    v128.store(target, lookUpEight(source + 8, pairs), 16);
  }
}

/** The table must span 65536 entries, since a line's padding may hold anything. */
export function lookUpDeep(source: usize, table: usize, target: usize, count: usize): void {
  for (const end = source + 2 * count; source < end; source += 16, target += 16) {
    let light = v128.load32_zero(table + (<usize>load<u16>(source) << 1));
    light = v128.load16_lane(table + (<usize>load<u16>(source, 2) << 1), light, 1);
    light = v128.load16_lane(table + (<usize>load<u16>(source, 4) << 1), light, 2);
    light = v128.load16_lane(table + (<usize>load<u16>(source, 6) << 1), light, 3);
    light = v128.load16_lane(table + (<usize>load<u16>(source, 8) << 1), light, 4);
    light = v128.load16_lane(table + (<usize>load<u16>(source, 10) << 1), light, 5);
    light = v128.load16_lane(table + (<usize>load<u16>(source, 12) << 1), light, 6);
    v128.store(target, v128.load16_lane(table + (<usize>load<u16>(source, 14) << 1), light, 7));
  }
}
