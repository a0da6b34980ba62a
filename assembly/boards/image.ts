// Images of 24 planes, as TI's controllers store them. A pixel is three bytes: planes 16..23, 8..15, 0..7.
//
// The plain twin builds each pixel from its planes, in test/sequences/pack.test.js.
import { unsliceLine } from '../pipeline/slice';

/** Moves `bits` down and puts the top bit of each byte above them. The average with 0 or 255 does both. */
@inline function pushTopBit(bits: v128, bytes: v128): v128 {
  return i8x16.avgr_u(bits, i8x16.lt_s(bytes, i8x16.splat(0)));
}

/** Zero for bytes that are 0 or 255. */
@inline function greyBits(bytes: v128): v128 {
  return v128.xor(bytes, i8x16.lt_s(bytes, i8x16.splat(0)));
}

/**
 * Eight rows, `step` apart, to one: bit k of each byte is the top bit of row k's. It works 32 bytes at a time, and
 * returns whether any of them is neither 0 nor 255.
 */
export function boardGatherTopBits(rows: usize, step: usize, count: i32, target: usize): bool {
  let greys = i8x16.splat(0);
  for (const end = rows + count; rows < end; rows += 32, target += 32) {
    let left = i8x16.splat(0), right = left;
    for (let bit = 0, row = rows; bit < 8; bit += 2, row += 2 * step) {
      const a = v128.load(row), b = v128.load(row, 16);
      const c = v128.load(row + step), d = v128.load(row + step, 16);
      left = pushTopBit(pushTopBit(left, a), c);
      right = pushTopBit(pushTopBit(right, b), d);
      greys = v128.or(greys, v128.or(v128.or(greyBits(a), greyBits(b)), v128.or(greyBits(c), greyBits(d))));
    }
    v128.store(target, left);
    v128.store(target, right, 16);
  }
  return v128.any_true(greys);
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
