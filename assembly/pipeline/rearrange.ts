// Moves samples without changing them.
//
// The plain twins move one pixel at a time, in test/pipeline/geometry.test.js.
import { held, transposeBlock } from './vector';

/** Reads up to 15 bytes before the source. */
export function reverseLine(source: usize, target: usize, width: usize, sampleBytes: usize): void {
  const reversal = held(
    sampleBytes == 1
      ? i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
      : i8x16(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1),
  );
  const byteCount = width * sampleBytes;
  for (let i: usize = 0; i < byteCount; i += 16) {
    v128.store(target + i, i8x16.swizzle(v128.load(source + byteCount - i - 16), reversal));
  }
}

/** Eight columns of 16-bit samples become eight lines. Reads up to 7 rows past `height`. */
export function transposeColumns(
  source: usize, sourceStride: usize, target: usize, targetStride: usize, height: usize,
): void {
  for (let y: usize = 0; y < height; y += 8) {
    transposeBlock(source + y * sourceStride, sourceStride, target + 2 * y, targetStride);
  }
}

/** Samples 0, 2, 4 and so on; `count` of them. */
export function pickAlternate(source: usize, target: usize, count: usize, sampleBytes: usize): void {
  const keep = held(i32x4.splat(sampleBytes == 1 ? 0x00ff00ff : 0xffff));
  for (let i: usize = 0; i < count * sampleBytes; i += 16) {
    const low = v128.and(v128.load(source + 2 * i), keep), high = v128.and(v128.load(source + 2 * i, 16), keep);
    v128.store(target + i, sampleBytes == 1 ? i8x16.narrow_i16x8_u(low, high) : i16x8.narrow_i32x4_u(low, high));
  }
}
