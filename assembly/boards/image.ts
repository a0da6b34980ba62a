// Images of 24 planes, as TI's controllers store them. A pixel is three bytes: planes 16..23, 8..15, 0..7.
//
// The plain twin builds each pixel from its planes, in test/sequences/pack.test.js.
import { unsliceLine } from '../pipeline/slice';
import { held } from '../pipeline/vector';

/** Moves `bits` down and puts the top bit of each byte above them. The average with 0 or 255 does both. */
@inline function pushTopBit(bits: v128, bytes: v128): v128 {
  return i8x16.avgr_u(bits, i8x16.lt_s(bytes, i8x16.splat(0)));
}

/** Eight rows, `step` apart, to one: bit k of each byte is the top bit of row k's. 64 bytes at a time. */
export function boardGatherTopBits(rows: usize, step: usize, count: i32, target: usize): void {
  for (const end = rows + count; rows < end; rows += 64, target += 64) {
    let a = i8x16.splat(0), b = a, c = a, d = a;
    for (let bit = 0, row = rows; bit < 8; bit += 2, row += 2 * step) {
      const next = row + step;
      a = pushTopBit(pushTopBit(a, v128.load(row)), v128.load(next));
      b = pushTopBit(pushTopBit(b, v128.load(row, 16)), v128.load(next, 16));
      c = pushTopBit(pushTopBit(c, v128.load(row, 32)), v128.load(next, 32));
      d = pushTopBit(pushTopBit(d, v128.load(row, 48)), v128.load(next, 48));
    }
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
}

/** The same for bytes of 0 and 255, which are their own masks. Returns false if there is another, which spoils the row. */
export function boardGatherBinary(rows: usize, step: usize, count: i32, target: usize): bool {
  const zero = held(i8x16.splat(0));
  // Read as signed, the bytes must all be 0 or -1.
  let least = zero, most = zero;
  for (const end = rows + count; rows < end; rows += 64, target += 64) {
    let first = zero, second = zero, third = zero, fourth = zero, row = rows, remaining = 8;
    do {
      const a = v128.load(row), b = v128.load(row, 16), c = v128.load(row, 32), d = v128.load(row, 48);
      first = i8x16.avgr_u(first, a);
      second = i8x16.avgr_u(second, b);
      third = i8x16.avgr_u(third, c);
      fourth = i8x16.avgr_u(fourth, d);
      least = i8x16.min_s(least, i8x16.min_s(i8x16.min_s(a, b), i8x16.min_s(c, d)));
      most = i8x16.max_s(most, i8x16.max_s(i8x16.max_s(a, b), i8x16.max_s(c, d)));
      row += step;
    } while (--remaining);
    v128.store(target, first);
    v128.store(target, second, 16);
    v128.store(target, third, 32);
    v128.store(target, fourth, 48);
  }
  return !v128.any_true(v128.or(most, i8x16.lt_s(least, i8x16.splat(-1))));
}

/** Three rows of bytes, `step` apart, to pixels. Each 16 bytes out are picked from the rows; a pick of -1 gives zero. */
export function boardInterleave(first: usize, step: usize, width: i32, target: usize): void {
  let second = first + step, third = second + step;
  const pick0 = i8x16(0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1, -1, 5);
  const pick1 = i8x16(-1, 0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1, -1);
  const pick2 = i8x16(-1, -1, 0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1);
  // The three masks serve all three vectors, with the rows taking turns and the loads moved along.
  for (let x = 0; x < width; x += 16, first += 16, second += 16, third += 16, target += 48) {
    v128.store(target, pickThree(first, pick0, second, pick1, third, pick2));
    v128.store(target, pickThree(second + 5, pick0, third + 5, pick1, first + 6, pick2), 16);
    v128.store(target, pickThree(third + 10, pick0, first + 11, pick1, second + 11, pick2), 32);
  }
}

@inline function pickThree(a: usize, fromA: v128, b: usize, fromB: v128, c: usize, fromC: v128): v128 {
  const two = v128.or(i8x16.swizzle(v128.load(a), fromA), i8x16.swizzle(v128.load(b), fromB));
  return v128.or(two, i8x16.swizzle(v128.load(c), fromC));
}

/** 24 planes, end to end, to an image. `scratch` holds three rows of `width` bytes, each rounded up to 128. */
export function boardMergePlanes(planes: usize, width: i32, height: i32, scratch: usize, image: usize): void {
  const rowBytes: usize = (width + 7) >> 3;
  const planeBytes = rowBytes * height;
  const step: usize = (width + 127) & ~127;
  for (let y = 0; y < height; y++, planes += rowBytes, image += width * 3) {
    for (let byte: usize = 0; byte < 3; byte++) {
      unsliceLine(planes + (2 - byte) * 8 * planeBytes, planeBytes, width, true, scratch + byte * step);
    }
    boardInterleave(scratch, step, width, image);
  }
}

/** Between R, G, B pixels and stored ones, which are B, R, G. Source and target must not overlap. */
export function boardReorderChannels(source: usize, target: usize, pixels: i32, toStored: bool): void {
  const order = toStored
    ? i8x16(2, 0, 1, 5, 3, 4, 8, 6, 7, 11, 9, 10, 14, 12, 13, 15)
    : i8x16(1, 2, 0, 4, 5, 3, 7, 8, 6, 10, 11, 9, 13, 14, 12, 15);
  for (let done = 0; done < pixels; done += 5, source += 15, target += 15) {
    v128.store(target, i8x16.swizzle(v128.load(source), order));
  }
}

/** A byte per pixel: the OR of what three tables of 256 give for its three bytes. A negative `step` mirrors a row. */
export function boardExtractLevels(source: usize, step: isize, pixels: i32, tables: usize, target: usize): void {
  for (let x = 0; x < pixels; x++, source += step) {
    const first = load<u8>(tables + load<u8>(source));
    const second = load<u8>(tables + load<u8>(source, 1), 256);
    store<u8>(target + x, first | second | load<u8>(tables + load<u8>(source, 2), 512));
  }
}
