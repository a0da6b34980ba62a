// Ulichney's void-and-cluster method on a 64 x 64 torus, in integers, so that every platform gets the same mask.
//
// A cell's energy is the sum of the falloff from every dot. A cell with a dot also has OCCUPIED added, so the
// largest energy is the tightest cluster and the smallest is the largest void.
//
// In place of a plain twin, test/pipeline/dither.test.js checks the spectrum of the mask.

const SIDE: usize = 64;
const CELLS: usize = SIDE * SIDE;
const SEED_DOTS: usize = CELLS / 10;
const OCCUPIED: i32 = 1 << 30;

/** Adds (sign 1) or removes (sign -1) the dot at a cell. */
function changeDot(energy: usize, falloff: usize, cell: usize, sign: i32): void {
  store<i32>(energy + 4 * cell, load<i32>(energy + 4 * cell) + sign * OCCUPIED);
  for (let y: usize = 0; y < SIDE; y++) {
    const source = falloff + 4 * (2 * SIDE * ((y - cell / SIDE) % SIDE) + SIDE - (cell % SIDE));
    const row = energy + 4 * SIDE * y;
    for (let i: usize = 0; i < 4 * SIDE; i += 16) {
      const before = v128.load(row + i), change = v128.load(source + i);
      v128.store(row + i, sign > 0 ? i32x4.add(before, change) : i32x4.sub(before, change));
    }
  }
}

/** The first cell with the largest energy, or with `invert` all ones the smallest. */
function findExtreme(energy: usize, invert: i32): usize {
  const inverts = i32x4.splat(invert);
  let largest = i32x4.splat(i32.MIN_VALUE);
  for (let i: usize = 0; i < 4 * CELLS; i += 32) {
    const left = v128.xor(v128.load(energy + i), inverts), right = v128.xor(v128.load(energy + i, 16), inverts);
    largest = i32x4.max_s(largest, i32x4.max_s(left, right));
  }
  largest = i32x4.max_s(largest, v128.shuffle<u32>(largest, largest, 2, 3, 0, 1));
  const wanted = v128.xor(i32x4.max_s(largest, v128.shuffle<u32>(largest, largest, 1, 0, 3, 2)), inverts);
  let cell: usize = 0;
  while (!v128.any_true(i32x4.eq(v128.load(energy + 4 * cell), wanted))) cell += 4;
  return cell + ctz(i32x4.bitmask(i32x4.eq(v128.load(energy + 4 * cell), wanted)));
}

function seedEvenly(energy: usize, falloff: usize): void {
  let random: u32 = 1;
  for (let dots: usize = 0; dots < SEED_DOTS; ) {
    random = random * 1664525 + 1013904223;
    const cell = <usize>(random >> 20);
    if (load<i32>(energy + 4 * cell) >= OCCUPIED) continue;
    changeDot(energy, falloff, cell, 1);
    dots++;
  }
  for (let moves: usize = 0; moves < CELLS; moves++) {
    const cluster = findExtreme(energy, 0);
    changeDot(energy, falloff, cluster, -1);
    const gap = findExtreme(energy, -1);
    changeDot(energy, falloff, gap, 1);
    if (gap == cluster) return;
  }
}

/**
 * Writes 4096 byte thresholds. `falloff` is 64 rows of i32, each written twice over so that a shifted row needs no
 * wrapping. `energy` is zeroed scratch for 2 x 4096 i32.
 */
export function buildBlueNoise(falloff: usize, energy: usize, mask: usize): void {
  seedEvenly(energy, falloff);
  const thinned = energy + 4 * CELLS;
  memory.copy(thinned, energy, 4 * CELLS);
  for (let rank = SEED_DOTS; rank-- > 0; ) {
    const cluster = findExtreme(thinned, 0);
    changeDot(thinned, falloff, cluster, -1);
    store<u8>(mask + cluster, <u8>(rank >> 4));
  }
  // On a torus the tightest cluster of gaps is the largest void, so one rule serves past half as well.
  for (let rank = SEED_DOTS; rank < CELLS; rank++) {
    const gap = findExtreme(energy, -1);
    changeDot(energy, falloff, gap, 1);
    store<u8>(mask + gap, <u8>(rank >> 4));
  }
}
