// TI's run-length codes, over pixels of three bytes. The choice of runs reproduces the bytes of TI's encoders.
// A target needs 4 bytes a pixel, 8 a row and 32 more.
//
// The plain twin is `referenceRuns` in test/formats/boards/images.test.js.
import { equalBytes } from './planes';

const RLE_LONGEST = 255;
const ERLE_LONGEST = 32767;

/** How many pixels from `pixel` on are the same as it, up to `limit`. */
@inline function runLength(pixel: usize, limit: i32): i32 {
  return 1 + equalBytes(pixel, pixel + 3, (limit - 1) * 3) / 3;
}

/** A bit at the first byte of each of five pixels that equals its counterpart. */
@inline function equalPixels(pixels: v128, others: usize): i32 {
  const bytes = i8x16.bitmask(i8x16.eq(pixels, v128.load(others)));
  return bytes & (bytes >> 1) & (bytes >> 2) & 0x1249;
}

/** How many pixels, from 1 to `limit`, pass before one that equals the next, or the one `aboveBytes` back if not 0. */
function literalLength(pixel: usize, limit: i32, rowLeft: i32, aboveBytes: usize): i32 {
  for (let count = 1; count < limit; count += 5) {
    const at = pixel + count * 3;
    const pixels = v128.load(at);
    let stops = equalPixels(pixels, at + 3);
    // A row's last pixel has no next one.
    if (rowLeft - count <= 5) stops &= ~(1 << ((rowLeft - count - 1) * 3));
    if (aboveBytes != 0) stops |= equalPixels(pixels, at - aboveBytes);
    if (stops != 0) return min(count + ctz(stops) / 3, limit);
  }
  return limit;
}

@inline function putPixels(target: usize, pixels: usize, count: i32): usize {
  if (count <= 5) v128.store(target, v128.load(pixels));
  else memory.copy(target, pixels, count * 3);
  return target + count * 3;
}

@inline function putCount(target: usize, count: i32): usize {
  store<u16>(target, count < 128 ? count : (count & 0x7f) | 0x80 | ((count >> 7) << 8));
  return target + (count < 128 ? 1 : 2);
}

/** `target` is aligned to 16 bytes. Returns the length. The DLPC350 marks the last row's end; the DLPC900 does not. */
export function boardEncodeRle(image: usize, stride: usize, width: i32, height: i32, target: usize, markLastRow: bool): usize {
  let out = target;
  for (let y = 0; y < height; y++, image += stride) {
    for (let x = 0; x < width; ) {
      const pixel = image + x * 3;
      const limit = min(width - x, RLE_LONGEST);
      const run = runLength(pixel, limit);
      const literal = run > 1 ? 1 : literalLength(pixel, limit, width - x, 0);
      if (literal > 1) store<u8>(out++, 0);
      store<u8>(out++, max(run, literal));
      out = putPixels(out, pixel, literal);
      x += max(run, literal);
    }
    if (y < height - 1 || markLastRow) {
      store<u64>(out, 0);
      out = (out + 2 + 3) & ~3;
    }
  }
  memory.fill(out, 0, 18);
  store<u8>(out, 1, 1);
  return (out + 2 - target + 15) & ~15;
}

/** Enhanced RLE, which can also copy from the row above. Returns the length. */
export function boardEncodeErle(image: usize, stride: usize, width: i32, height: i32, target: usize): usize {
  let out = target;
  for (let y = 0; y < height; y++, image += stride) {
    for (let x = 0; x < width; ) {
      const pixel = image + x * 3;
      const limit = min(width - x, ERLE_LONGEST);
      const run = runLength(pixel, limit);
      const copy = y > 0 ? equalBytes(pixel, pixel - stride, limit * 3) / 3 : 0;
      if (copy >= run) {
        store<u16>(out, 0x0100);
        out = putCount(out + 2, copy);
        x += copy;
      } else {
        const literal = run > 1 ? 1 : literalLength(pixel, limit, width - x, y > 0 ? stride : 0);
        if (literal > 1) store<u8>(out++, 0);
        out = putPixels(putCount(out, max(run, literal)), pixel, literal);
        x += max(run, literal);
      }
    }
  }
  store<u32>(out, 0x000100);
  return out + 3 - target;
}
