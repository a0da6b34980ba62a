// Bytes to bit planes and back, 128 pixels at a time, as two transposes.
//
// The first transpose moves bytes. A round of zips interleaves vector n with vector n + 4, which rotates each byte's
// 7-bit index left by one. After four rounds, vector j holds the pixels that share bit position j in the planes.
// The numbers are pixels:
//
//   lane         0   1   2   3  ...  15
//   loaded  a0   0   1   2   3  ...  15      a1 starts at 16, a4 at 64
//   1 round b0   0  64   1  65  ...  71
//   2       c0   0  32  64  96  ...  99
//   3       d0   0  16  32  48  ... 113
//   4       e0   0   8  16  24  ... 120
//           e1   1   9  17  25  ... 121
//           e7   7  15  23  31  ... 127
//
// The second transpose moves bits: 8 x 8 of them across the vectors, in all lanes at once. In lane 0, where p.b is
// bit b of pixel p, and each byte is drawn from its top bit down:
//
//   e0   0.7 0.6 ... 0.0          plane 0   7.0 6.0 ... 0.0
//   e1   1.7 1.6 ... 1.0    ->    plane 1   7.1 6.1 ... 0.1
//   e7   7.7 7.6 ... 7.0          plane 7   7.7 6.7 ... 0.7
//
// That puts the leftmost pixel in the lowest bit. For the highest bit, the vectors go in from e7 down to e0.
//
// The plain twin is `levelsOf` in test/pipeline/reference.js, which reads planes a bit at a time.
import { held, zipHigh8, zipLow8 } from './vector';

/** The bits that differ between the upper half-groups of `low` and the lower half-groups of `high`. */
@inline function swapBits(low: v128, high: v128, distance: i32, mask: v128): v128 {
  return v128.and(v128.xor(i16x8.shr_u(low, distance), high), mask);
}

/** Swaps bit b of vector j with bit j of vector b, and stores the vectors `stride` apart. */
@inline function storeTransposedBits(
  v0: v128, v1: v128, v2: v128, v3: v128, v4: v128, v5: v128, v6: v128, v7: v128,
  nibbles: v128, pairs: v128, bits: v128, target: usize, stride: usize,
): void {
  let t = swapBits(v0, v4, 4, nibbles); v4 = v128.xor(v4, t); v0 = v128.xor(v0, i16x8.shl(t, 4));
  t = swapBits(v1, v5, 4, nibbles); v5 = v128.xor(v5, t); v1 = v128.xor(v1, i16x8.shl(t, 4));
  t = swapBits(v2, v6, 4, nibbles); v6 = v128.xor(v6, t); v2 = v128.xor(v2, i16x8.shl(t, 4));
  t = swapBits(v3, v7, 4, nibbles); v7 = v128.xor(v7, t); v3 = v128.xor(v3, i16x8.shl(t, 4));
  storeFour(v0, v1, v2, v3, pairs, bits, target, stride);
  storeFour(v4, v5, v6, v7, pairs, bits, target + 4 * stride, stride);
}

@inline function storeFour(
  v0: v128, v1: v128, v2: v128, v3: v128, pairs: v128, bits: v128, target: usize, stride: usize,
): void {
  const even = swapBits(v0, v2, 2, pairs), odd = swapBits(v1, v3, 2, pairs);
  storeTwo(v128.xor(v0, i16x8.shl(even, 2)), v128.xor(v1, i16x8.shl(odd, 2)), bits, target, stride);
  storeTwo(v128.xor(v2, even), v128.xor(v3, odd), bits, target + 2 * stride, stride);
}

@inline function storeTwo(v0: v128, v1: v128, bits: v128, target: usize, stride: usize): void {
  const t = swapBits(v0, v1, 1, bits);
  v128.store(target, v128.xor(v0, i16x8.add(t, t)));
  v128.store(target + stride, v128.xor(v1, t));
}

@inline function sliceLineOf(source: usize, width: usize, target: usize, planeBytes: usize, isMsbFirst: bool): void {
  const nibbles = held(i8x16.splat(0x0f)), pairs = held(i8x16.splat(0x33)), bits = held(i8x16.splat(0x55));
  for (const end = source + width; source < end; source += 128, target += 16) {
    const a0 = v128.load(source), a1 = v128.load(source, 16), a2 = v128.load(source, 32), a3 = v128.load(source, 48);
    const a4 = v128.load(source, 64), a5 = v128.load(source, 80), a6 = v128.load(source, 96), a7 = v128.load(source, 112);
    const b0 = zipLow8(a0, a4), b1 = zipHigh8(a0, a4), b2 = zipLow8(a1, a5), b3 = zipHigh8(a1, a5);
    const b4 = zipLow8(a2, a6), b5 = zipHigh8(a2, a6), b6 = zipLow8(a3, a7), b7 = zipHigh8(a3, a7);
    const c0 = zipLow8(b0, b4), c1 = zipHigh8(b0, b4), c2 = zipLow8(b1, b5), c3 = zipHigh8(b1, b5);
    const c4 = zipLow8(b2, b6), c5 = zipHigh8(b2, b6), c6 = zipLow8(b3, b7), c7 = zipHigh8(b3, b7);
    const d0 = zipLow8(c0, c4), d1 = zipHigh8(c0, c4), d2 = zipLow8(c1, c5), d3 = zipHigh8(c1, c5);
    const d4 = zipLow8(c2, c6), d5 = zipHigh8(c2, c6), d6 = zipLow8(c3, c7), d7 = zipHigh8(c3, c7);
    const e0 = zipLow8(d0, d4), e1 = zipHigh8(d0, d4), e2 = zipLow8(d1, d5), e3 = zipHigh8(d1, d5);
    const e4 = zipLow8(d2, d6), e5 = zipHigh8(d2, d6), e6 = zipLow8(d3, d7), e7 = zipHigh8(d3, d7);
    if (isMsbFirst) storeTransposedBits(e7, e6, e5, e4, e3, e2, e1, e0, nibbles, pairs, bits, target, planeBytes);
    else storeTransposedBits(e0, e1, e2, e3, e4, e5, e6, e7, nibbles, pairs, bits, target, planeBytes);
  }
}

/**
 * Writes a row of each of eight planes for each channel, bit 0 first. Spare bits become zero, and so do up to 15
 * bytes past the row. `tailMask` is 16 bytes with ones for the pixels of the last 128.
 */
export function sliceRow(
  source: usize, lineBytes: usize, channels: usize, width: usize, isMsbFirst: bool,
  tailMask: usize, target: usize, planeBytes: usize,
): void {
  for (let channel: usize = 0; channel < channels; channel++, source += lineBytes, target += 8 * planeBytes) {
    if (isMsbFirst) sliceLineOf(source, width, target, planeBytes, true);
    else sliceLineOf(source, width, target, planeBytes, false);
  }
  maskTails(target - 8 * channels * planeBytes, planeBytes, 8 * channels, width, tailMask);
}

@inline function storeTopBits(source: usize, order: v128, target: usize): void {
  store<u16>(target, <u16>i8x16.bitmask(i8x16.swizzle(v128.load(source), order)));
}

/** As `sliceRow`, but writes only the plane of bit 7, which is all that a binary pattern keeps. */
export function sliceTopBits(
  source: usize, lineBytes: usize, channels: usize, width: usize, isMsbFirst: bool,
  tailMask: usize, target: usize, planeBytes: usize,
): void {
  const forward = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = held(v128.xor(forward, i8x16.splat(isMsbFirst ? 7 : 0)));
  for (let row = target + 7 * planeBytes; channels > 0; channels--, source += lineBytes, row += 8 * planeBytes) {
    for (let from = source, to = row, end = source + ((width + 127) & ~127); from < end; from += 64, to += 8) {
      storeTopBits(from, order, to);
      storeTopBits(from + 16, order, to + 2);
      storeTopBits(from + 32, order, to + 4);
      storeTopBits(from + 48, order, to + 6);
    }
    maskTails(row, planeBytes, 1, width, tailMask);
  }
}

function maskTails(target: usize, planeBytes: usize, planes: usize, width: usize, tailMask: usize): void {
  if (width % 128 == 0) return;
  for (let plane: usize = 0, tail = target + (width >> 7) * 16; plane < planes; plane++, tail += planeBytes) {
    v128.store(tail, v128.and(v128.load(tail), v128.load(tailMask)));
  }
}

/** 128 RGB pixels as 24 vectors: vector 3j + c holds channel c of pixels j, j + 8 and so on. */
const SORTED = memory.data(384, 16);

/** Eight bytes from each of two runs of eight pixels, 64 pixels apart. */
@inline function zipRuns(source: usize, run: usize): v128 {
  return zipLow8(v128.load64_zero(source + 24 * run), v128.load64_zero(source + 24 * run, 192));
}

/** The same eight bytes of each of 16 runs, transposed. */
@inline function sortThird(source: usize, target: usize): void {
  const b0 = zipRuns(source, 0), b1 = zipRuns(source, 1), b2 = zipRuns(source, 2), b3 = zipRuns(source, 3);
  const b4 = zipRuns(source, 4), b5 = zipRuns(source, 5), b6 = zipRuns(source, 6), b7 = zipRuns(source, 7);
  const c0 = zipLow8(b0, b4), c1 = zipHigh8(b0, b4), c2 = zipLow8(b1, b5), c3 = zipHigh8(b1, b5);
  const c4 = zipLow8(b2, b6), c5 = zipHigh8(b2, b6), c6 = zipLow8(b3, b7), c7 = zipHigh8(b3, b7);
  zipTwice(target, c0, c2, c4, c6);
  zipTwice(target + 64, c1, c3, c5, c7);
}

@inline function zipTwice(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  zipInto(target, zipLow8(a, c), zipLow8(b, d));
  zipInto(target + 32, zipHigh8(a, c), zipHigh8(b, d));
}

/** As `sliceRow`, straight from R, G, B pixels: the zips part the channels at no extra cost. */
export function sliceRgbRow(
  source: usize, width: usize, isMsbFirst: bool, tailMask: usize, target: usize, planeBytes: usize,
): void {
  const nibbles = held(i8x16.splat(0x0f)), pairs = held(i8x16.splat(0x33)), bits = held(i8x16.splat(0x55));
  for (let x: usize = 0; x < width; x += 128, source += 384) {
    sortThird(source, SORTED);
    sortThird(source + 8, SORTED + 128);
    sortThird(source + 16, SORTED + 256);
    for (let at = SORTED, planes = target + (x >> 3); at < SORTED + 48; at += 16, planes += 8 * planeBytes) {
      const v0 = v128.load(at), v1 = v128.load(at, 48), v2 = v128.load(at, 96), v3 = v128.load(at, 144);
      const v4 = v128.load(at, 192), v5 = v128.load(at, 240), v6 = v128.load(at, 288), v7 = v128.load(at, 336);
      if (isMsbFirst) storeTransposedBits(v7, v6, v5, v4, v3, v2, v1, v0, nibbles, pairs, bits, planes, planeBytes);
      else storeTransposedBits(v0, v1, v2, v3, v4, v5, v6, v7, nibbles, pairs, bits, planes, planeBytes);
    }
  }
  maskTails(target, planeBytes, 24, width, tailMask);
}

/** One round of zips, in place, on 128 bytes. */
@inline function zipBlock(block: usize): void {
  const a0 = v128.load(block), a1 = v128.load(block, 16), a2 = v128.load(block, 32), a3 = v128.load(block, 48);
  zipInto(block, a0, v128.load(block, 64));
  zipInto(block + 32, a1, v128.load(block, 80));
  zipInto(block + 64, a2, v128.load(block, 96));
  zipInto(block + 96, a3, v128.load(block, 112));
}

@inline function zipInto(target: usize, a: v128, b: v128): void {
  v128.store(target, zipLow8(a, b));
  v128.store(target, zipHigh8(a, b), 16);
}

/** The inverse, for one line from eight planes. Writes up to 127 bytes past `width`. */
export function unsliceLine(source: usize, planeBytes: usize, width: usize, isMsbFirst: bool, target: usize): void {
  const nibbles = held(i8x16.splat(0x0f)), pairs = held(i8x16.splat(0x33)), bits = held(i8x16.splat(0x55));
  for (const end = target + width; target < end; target += 128, source += 16) {
    storeTransposedBits(
      v128.load(source), v128.load(source + planeBytes), v128.load(source + 2 * planeBytes),
      v128.load(source + 3 * planeBytes), v128.load(source + 4 * planeBytes), v128.load(source + 5 * planeBytes),
      v128.load(source + 6 * planeBytes), v128.load(source + 7 * planeBytes),
      nibbles, pairs, bits, isMsbFirst ? target + 112 : target, isMsbFirst ? <usize>-16 : 16,
    );
    zipBlock(target);
    zipBlock(target);
    zipBlock(target);
  }
}
