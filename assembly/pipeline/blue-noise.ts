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

/** The least energy in each row. */
const ROW_MINIMA = memory.data(256, 16);

@inline function addFour(cells: usize, falloff: usize): v128 {
  const sums = i32x4.add(v128.load(cells), v128.load(falloff));
  v128.store(cells, sums);
  return sums;
}

/** Adds to sixteen cells, and gives the least of each lane. */
@inline function addSixteen(cells: usize, falloff: usize): v128 {
  const left = i32x4.min_s(addFour(cells, falloff), addFour(cells + 16, falloff + 16));
  return i32x4.min_s(left, i32x4.min_s(addFour(cells + 32, falloff + 32), addFour(cells + 48, falloff + 48)));
}

@inline function leastLane(values_i32x4: v128): v128 {
  const halves = i32x4.min_s(values_i32x4, v128.shuffle<u32>(values_i32x4, values_i32x4, 2, 3, 0, 1));
  return i32x4.min_s(halves, v128.shuffle<u32>(halves, halves, 1, 0, 3, 2));
}

/** The index of the first of 64 i32 that is their least. */
function indexOfLeast(values: usize): usize {
  let least = v128.load(values);
  for (let i: usize = 16; i < 4 * SIDE; i += 16) least = i32x4.min_s(least, v128.load(values + i));
  least = leastLane(least);
  let index: usize = 0;
  while (!v128.any_true(i32x4.eq(v128.load(values + 4 * index), least))) index += 4;
  return index + ctz(i32x4.bitmask(i32x4.eq(v128.load(values + 4 * index), least)));
}

@inline function leastByRows(energy: usize): usize {
  const y = indexOfLeast(ROW_MINIMA);
  return SIDE * y + indexOfLeast(energy + 4 * SIDE * y);
}

/** Puts a dot at a cell. Returns the first cell that then has the least energy. */
function addDot(energy: usize, falloff: usize, cell: usize): usize {
  store<i32>(energy + 4 * cell, load<i32>(energy + 4 * cell) + OCCUPIED);
  for (let y: usize = 0; y < SIDE; y++) {
    const source = falloff + 4 * (2 * SIDE * ((y - cell / SIDE) % SIDE) + SIDE - (cell % SIDE));
    const row = energy + 4 * SIDE * y;
    const left = i32x4.min_s(addSixteen(row, source), addSixteen(row + 64, source + 64));
    const right = i32x4.min_s(addSixteen(row + 128, source + 128), addSixteen(row + 192, source + 192));
    v128.store32_lane(ROW_MINIMA + 4 * y, leastLane(i32x4.min_s(left, right)), 0);
  }
  return leastByRows(energy);
}

/** Negates every energy. Adding a dot then removes one, and the least energy is the tightest cluster. */
function negate(energy: usize): void {
  for (let i: usize = 0; i < 4 * CELLS; i += 16) v128.store(energy + i, i32x4.neg(v128.load(energy + i)));
}

/** The first cell with the least energy. */
function findLeast(energy: usize): usize {
  for (let y: usize = 0, row = energy; y < SIDE; y++, row += 4 * SIDE) {
    store<i32>(ROW_MINIMA + 4 * y, load<i32>(row + 4 * indexOfLeast(row)));
  }
  return leastByRows(energy);
}

function seedEvenly(energy: usize, falloff: usize): void {
  let random: u32 = 1;
  for (let dots: usize = 0; dots < SEED_DOTS; ) {
    random = random * 1664525 + 1013904223;
    const cell = <usize>(random >> 20);
    if (load<i32>(energy + 4 * cell) >= OCCUPIED) continue;
    addDot(energy, falloff, cell);
    dots++;
  }
  for (let moves: usize = 0; moves < CELLS; moves++) {
    negate(energy);
    const cluster = findLeast(energy);
    addDot(energy, falloff, cluster);
    negate(energy);
    const gap = findLeast(energy);
    addDot(energy, falloff, gap);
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
  negate(thinned);
  for (let rank = SEED_DOTS, cluster = findLeast(thinned); rank-- > 0; cluster = addDot(thinned, falloff, cluster)) {
    store<u8>(mask + cluster, <u8>(rank >> 4));
  }
  // On a torus the tightest cluster of gaps is the largest void, so one rule serves past half as well.
  for (let rank = SEED_DOTS, gap = findLeast(energy); rank < CELLS; rank++, gap = addDot(energy, falloff, gap)) {
    store<u8>(mask + gap, <u8>(rank >> 4));
  }
}
