// A filtered PNG row is one byte that names a predictor, then each byte's difference from its prediction.
//
// In place of a plain twin, test/formats/images/png.test.js compares with libpng.

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;

/** Of three neighbours in 16-bit lanes, the one nearest to left + up - corner; ties go in that order. */
@inline
function paeth(left: v128, up: v128, corner: v128): v128 {
  const upStep = i16x8.sub(up, corner);
  const leftStep = i16x8.sub(left, corner);
  const leftError = i16x8.abs(upStep);
  const upError = i16x8.abs(leftStep);
  const cornerError = i16x8.abs(i16x8.add(upStep, leftStep));
  const other = v128.bitselect(corner, up, i16x8.gt_s(upError, cornerError));
  return v128.bitselect(other, left, i16x8.gt_s(leftError, i16x8.min_s(upError, cornerError)));
}

@inline
function storeLowBytes(target: usize, values_i16x8: v128): void {
  v128.store64_lane(target, i8x16.narrow_i16x8_u(values_i16x8, values_i16x8), 0);
}

/** A pixel a step, its bytes side by side in lanes. Lanes past the pixel hold rubbish that the next step overwrites. */
@inline
function unfilterFromLeft(filter: i32, row: usize, above: usize, target: usize, rowBytes: usize, step: usize): void {
  const lowByte = i16x8.splat(255);
  let left = i16x8.splat(0);
  let corner = left;
  for (let x: usize = 0; x < rowBytes; x += step) {
    const up = v128.load8x8_u(above + x);
    let prediction = left;
    if (filter == AVERAGE) prediction = i16x8.shr_u(i16x8.add(left, up), 1);
    if (filter == PAETH) prediction = paeth(left, up, corner);
    left = v128.and(i16x8.add(v128.load8x8_u(row + x), prediction), lowByte);
    corner = up;
    storeLowBytes(target + x, left);
  }
}

/** Returns false at a filter that does not exist. `zeroRow` stands for the row above the first. */
export function unfilterPngRows(
  source: usize,
  target: usize,
  zeroRow: usize,
  rowBytes: usize,
  height: i32,
  pixelBytes: usize,
): bool {
  let above = zeroRow;
  for (let y = 0; y < height; y++, source += rowBytes + 1, above = target, target += rowBytes) {
    const filter = <i32>load<u8>(source);
    const row = source + 1;
    if (filter == NONE) memory.copy(target, row, rowBytes);
    else if (filter == SUB) unfilterFromLeft(SUB, row, above, target, rowBytes, pixelBytes);
    else if (filter == AVERAGE) unfilterFromLeft(AVERAGE, row, above, target, rowBytes, pixelBytes);
    else if (filter == PAETH) unfilterFromLeft(PAETH, row, above, target, rowBytes, pixelBytes);
    else if (filter != UP) return false;
    else {
      for (let x: usize = 0; x < rowBytes; x += 16) {
        v128.store(target + x, i8x16.add(v128.load(row + x), v128.load(above + x)));
      }
    }
  }
  return true;
}

/** Paeth for every row, which suits photographs and turns flat areas and repeated rows into runs of zeros. */
export function filterPngRows(
  source: usize,
  target: usize,
  zeroRow: usize,
  rowBytes: usize,
  height: i32,
  pixelBytes: usize,
): void {
  const lowByte = i16x8.splat(255);
  let above = zeroRow;
  for (let y = 0; y < height; y++, above = source, source += rowBytes, target += rowBytes + 1) {
    store<u8>(target, PAETH);
    // The first pixel has only the one above it.
    v128.store(target + 1, i8x16.sub(v128.load(source), v128.load(above)));
    for (let x = pixelBytes; x < rowBytes; x += 8) {
      const back = x - pixelBytes;
      const prediction = paeth(v128.load8x8_u(source + back), v128.load8x8_u(above + x), v128.load8x8_u(above + back));
      storeLowBytes(target + 1 + x, v128.and(i16x8.sub(v128.load8x8_u(source + x), prediction), lowByte));
    }
  }
}

/** For 1-bit rows, where differences only add noise: a row is left as it is unless it repeats the one above. */
export function filterPngBitRows(source: usize, target: usize, rowBytes: usize, height: i32): void {
  for (let y = 0; y < height; y++, source += rowBytes, target += rowBytes + 1) {
    const repeats = y > 0 && memory.compare(source, source - rowBytes, rowBytes) == 0;
    store<u8>(target, repeats ? UP : NONE);
    if (repeats) memory.fill(target + 1, 0, rowBytes);
    else memory.copy(target + 1, source, rowBytes);
  }
}
