// The bit fields and run-length codes of BMP files.
//
// In place of a plain twin, test/formats/images/suites.test.js compares with the BMP Suite's pictures.

/** Writes one channel of 16- or 32-bit pixels, scaled to 8 bits, at every `targetStep` bytes. Returns their union. */
export function unpackBmpFields(
  source: usize,
  sourceStride: i32,
  sourceStep: usize,
  target: usize,
  targetStep: usize,
  width: i32,
  height: i32,
  mask: u32,
): u32 {
  const shift = ctz(mask);
  const scale = mask == 0 ? 0 : 255 / <f64>(mask >> shift);
  const isWholeByte = mask >> shift == 255;
  let union: u32 = 0;
  for (let y = 0; y < height; y++, source += <usize>sourceStride) {
    for (let x = 0, from = source; x < width; x++, from += sourceStep, target += targetStep) {
      const field = (load<u32>(from) & mask) >> shift;
      union |= field;
      store<u8>(target, isWholeByte ? field : <u32>(<f64>field * scale + 0.5));
    }
  }
  return union;
}

@inline
function indexIn(byte: u32, position: i32, depth: i32): u32 {
  if (depth == 8) return byte;
  return position & 1 ? byte & 15 : byte >> 4;
}

/**
 * RLE4 and RLE8 to a byte per pixel, rows in the file's order. A pair is (count, index), or 0 and then: 0 end of row,
 * 1 end of picture, 2 a move by the next pair, or the count of literal pixels that follow, padded to an even length.
 * Pixels past a row's end are dropped, since writers run into its padding. Returns false if the data ends early.
 */
export function decodeBmpRuns(source: usize, end: usize, target: usize, width: i32, height: i32, depth: i32): bool {
  let x = 0;
  let y = 0;
  while (y < height) {
    if (source + 2 > end) return y == height - 1 && x == width;
    const count = <i32>load<u8>(source);
    const value = <i32>load<u8>(source, 1);
    const row = target + <usize>(y * width);
    source += 2;
    if (count > 0) {
      for (let i = 0; i < count && x < width; i++) store<u8>(row + <usize>(x++), indexIn(value, i, depth));
    } else if (value == 0) {
      x = 0;
      y++;
    } else if (value == 1) {
      return true;
    } else if (value == 2) {
      if (source + 2 > end) return false;
      x = min(x + <i32>load<u8>(source), width);
      y += <i32>load<u8>(source, 1);
      source += 2;
    } else {
      const next = source + <usize>(((value * depth + 15) >> 4) << 1);
      if (next > end) return false;
      for (let i = 0; i < value && x < width; i++) {
        store<u8>(row + <usize>(x++), indexIn(load<u8>(source + <usize>((i * depth) >> 3)), i, depth));
      }
      source = next;
    }
  }
  return true;
}
