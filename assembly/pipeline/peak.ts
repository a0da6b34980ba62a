// The value that only a few samples of a channel exceed: exact, without a histogram of the whole frame.
//
// Each vector lane of each row has a maximum. If more than `allowed` of those reach some value, so do more than
// `allowed` samples, so only samples above it need counting, and they are few.
//
// The plain twin sorts the pixels, under "CAIC" in test/pipeline/light.test.js.
import { held, leadingBytes, maxOf } from './vector';

/** The least value, from `floor` up, that at most `allowed` of the counted samples exceed. */
function valueAtRank(histogram: usize, top: usize, floor: usize, allowed: u32): usize {
  let above: u32 = 0;
  for (let value = top; value > floor; value--) {
    above += load<u32>(histogram + 4 * value);
    if (above > allowed) return value;
  }
  return floor;
}

@inline function count<T>(histogram: usize, sample: usize): void {
  const bin = histogram + 4 * <usize>load<T>(sample);
  store<u32>(bin, load<u32>(bin) + 1);
}

/** A bit for each byte or word that exceeds `floor`. */
@inline function lanesAbove<T>(samples: v128, floor: v128): i32 {
  if (sizeof<T>() == 1) return i8x16.bitmask(i8x16.eq(i8x16.max_u(samples, floor), floor)) ^ 0xffff;
  return i16x8.bitmask(i16x8.eq(i16x8.max_u(samples, floor), floor)) ^ 0xff;
}

@inline function maxOfFour<T>(vectors: usize): v128 {
  const left = maxOf<T>(v128.load(vectors), v128.load(vectors, 16));
  return maxOf<T>(left, maxOf<T>(v128.load(vectors, 32), v128.load(vectors, 48)));
}

@inline function lineMaximaOf<T>(line: usize, width: usize): v128 {
  const tail = (width * sizeof<T>()) & ~15;
  let largest = v128.and(v128.load(line + tail), leadingBytes(width * sizeof<T>() - tail));
  let i: usize = 0;
  for (; i + 64 <= tail; i += 64) largest = maxOf<T>(largest, maxOfFour<T>(line + i));
  for (; i < tail; i += 16) largest = maxOf<T>(largest, v128.load(line + i));
  return largest;
}

/** Stores a vector of maxima for each channel, `channelBytes` apart. Call it while the row is still in cache. */
export function findRowMaxima(
  row: usize, lineBytes: usize, channels: usize, width: usize, sampleBytes: usize, maxima: usize, channelBytes: usize,
): void {
  for (; channels > 0; channels--, row += lineBytes, maxima += channelBytes) {
    v128.store(maxima, sampleBytes == 1 ? lineMaximaOf<u8>(row, width) : lineMaximaOf<u16>(row, width));
  }
}

@inline function findPeakOf<T>(
  source: usize, rowBytes: usize, width: usize, height: usize, allowed: u32, maxima: usize, histogram: usize,
): u32 {
  const top: usize = sizeof<T>() == 1 ? 255 : 65535;
  const tail = (width * sizeof<T>()) & ~15;
  const tailMask = leadingBytes(width * sizeof<T>() - tail);

  memory.fill(histogram, 0, 4 * (top + 1));
  for (let i: usize = 0; i < 16 * height; i += sizeof<T>()) count<T>(histogram, maxima + i);
  const floor = valueAtRank(histogram, top, 0, allowed);
  const floors = held(sizeof<T>() == 1 ? i8x16.splat(<i8>floor) : i16x8.splat(<i16>floor));

  memory.fill(histogram, 0, 4 * (top + 1));
  for (let y: usize = 0, row = source; y < height; y++, row += rowBytes) {
    if (!lanesAbove<T>(v128.load(maxima + 16 * y), floors)) continue;
    for (let i: usize = 0; i <= tail; i += 16) {
      while (i + 64 <= tail && !lanesAbove<T>(maxOfFour<T>(row + i), floors)) i += 64;
      const samples = i < tail ? v128.load(row + i) : v128.and(v128.load(row + i), tailMask);
      for (let lanes = lanesAbove<T>(samples, floors); lanes; lanes &= lanes - 1) {
        count<T>(histogram, row + i + ctz(lanes) * sizeof<T>());
      }
    }
  }
  return <u32>valueAtRank(histogram, top, floor, allowed);
}

/** `maxima` holds each row's, end to end. `histogram` is scratch of a u32 for every possible sample. */
export function findPeak(
  source: usize, rowBytes: usize, width: usize, height: usize, sampleBytes: usize,
  allowed: u32, maxima: usize, histogram: usize,
): u32 {
  if (sampleBytes == 1) return findPeakOf<u8>(source, rowBytes, width, height, allowed, maxima, histogram);
  return findPeakOf<u16>(source, rowBytes, width, height, allowed, maxima, histogram);
}
