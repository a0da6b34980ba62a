// A bilinear projective warp, a row at a time. The source holds four samples a pixel (R, G, B and a spare), so that
// one load takes two neighbours in every channel.
//
// Positions are in steps of 1/128 pixel, from the first pixel's centre. Every four outputs have 48 bytes of points:
//
//   0: each one's byte offset in the source   16: the weights of its left two pixels   32: those of the right two
//
// The plain twin is the bilinear sampling in test/pipeline/keystone.test.js.
import { held, loadEight, zipHigh16, zipHigh32, zipLow16, zipLow32 } from './vector';

@inline function interleaveOf<T>(source: usize, lineBytes: usize, target: usize, width: usize): void {
  for (const end = source + width * sizeof<T>(); source < end; source += 8 * sizeof<T>(), target += 32 * sizeof<T>()) {
    const red = loadEight<T>(source), green = loadEight<T>(source + lineBytes), blue = loadEight<T>(source + 2 * lineBytes);
    if (sizeof<T>() == 1) {
      const redGreen = v128.or(red, i16x8.shl(green, 8));
      v128.store(target, zipLow16(redGreen, blue));
      v128.store(target, zipHigh16(redGreen, blue), 16);
    } else {
      storeFourPixels(target, zipLow16(red, green), zipLow16(blue, blue));
      storeFourPixels(target + 32, zipHigh16(red, green), zipHigh16(blue, blue));
    }
  }
}

@inline function storeFourPixels(target: usize, redGreen: v128, blue: v128): void {
  v128.store(target, zipLow32(redGreen, blue));
  v128.store(target, zipHigh32(redGreen, blue), 16);
}

/** Three lines to a row of the source. For grey, `lineBytes` is 0. */
export function interleaveForWarp(source: usize, lineBytes: usize, target: usize, width: usize, sampleBytes: usize): void {
  if (sampleBytes == 1) interleaveOf<u8>(source, lineBytes, target, width);
  else interleaveOf<u16>(source, lineBytes, target, width);
}

/**
 * One axis: output i lies at (start + i step) / (w + i dw). Leaves each one's pixel at `points`, and 16 bytes further
 * the weights of that pixel and the next. Past the outermost centre the weight falls to zero within half a pixel.
 */
@inline function locateAxis(
  start: f32, step: f32, w: f32, dw: f32, length: i32, isNearest: bool, points: usize, end: usize,
): void {
  const starts = held(f32x4.splat(start)), steps = held(f32x4.splat(step));
  const ws = held(f32x4.splat(w)), dws = held(f32x4.splat(dw)), four = held(f32x4.splat(4));
  // Adding 2^23 leaves a float rounded in the low bits. What is out of range, or not a number, comes out far outside.
  const bias = held(f32x4.splat(isNearest ? 8388608 + 256 + 64 : 8388608 + 256));
  const biasBits = held(f32x4.splat(8388608 + 256)), kept = held(i32x4.splat(isNearest ? ~127 : ~0));
  const last = held(i32x4.splat(128 * (length - 1))), whole = held(i32x4.splat(128)), fraction = held(i32x4.splat(127));
  for (let columns = f32x4(0, 1, 2, 3); points < end; points += 48, columns = f32x4.add(columns, four)) {
    const exact = f32x4.div(f32x4.add(starts, f32x4.mul(columns, steps)), f32x4.add(ws, f32x4.mul(columns, dws)));
    const position = v128.and(i32x4.sub(f32x4.add(exact, bias), biasBits), kept);
    const inside = i32x4.min_s(i32x4.max_s(position, i32x4.splat(0)), last);
    const beyond = i32x4.min_u(i32x4.abs(i32x4.sub(position, inside)), whole);
    const second = v128.and(inside, fraction);
    const first = i16x8.sub_sat_u(i32x4.sub(whole, second), i32x4.add(beyond, beyond));
    v128.store(points, i32x4.shr_u(inside, 7));
    v128.store(points, v128.or(first, i32x4.shl(second, 16)), 16);
  }
}

/** Finds where `count` outputs fall: output i is at (u + i du, v + i dv) / (w + i dw). Needs twice the points' room. */
export function locateWarpRow(
  u: f32, v: f32, w: f32, du: f32, dv: f32, dw: f32, width: i32, height: i32,
  pixelBytes: i32, rowBytes: i32, isNearest: bool, points: usize, count: usize,
): void {
  const byteCount: usize = 48 * ((count + 3) >> 2), end = points + byteCount;
  locateAxis(u, du, w, dw, width, isNearest, points, end);
  locateAxis(v, dv, w, dw, height, isNearest, end, end + byteCount);
  const across = held(i32x4.splat(pixelBytes)), down = held(i32x4.splat(rowBytes)), lowWord = held(i32x4.splat(0xffff));
  for (let rows = end; points < end; points += 48, rows += 48) {
    const columnWeights = v128.load(points, 16), rowWeights = v128.load(rows, 16);
    v128.store(points, i32x4.add(i32x4.mul(v128.load(points), across), i32x4.mul(v128.load(rows), down)));
    v128.store(points, i32x4.mul(rowWeights, v128.and(columnWeights, lowWord)), 16);
    v128.store(points, i32x4.mul(rowWeights, i32x4.shr_u(columnWeights, 16)), 32);
  }
}

/** One output's channels, doubled. */
@inline function weighPixel<T>(source: usize, below: usize, point: usize, lane: usize): v128 {
  const offset = load<usize>(point + 4 * lane);
  const upper = loadEight<T>(source + offset), lower = loadEight<T>(below + offset);
  const left = i32x4.dot_i16x8_s(zipLow16(upper, lower), v128.load32_splat(point + 4 * lane, 16));
  const right = i32x4.dot_i16x8_s(zipHigh16(upper, lower), v128.load32_splat(point + 4 * lane, 32));
  return i32x4.shr_s(i32x4.add(left, right), 13);
}

@inline function gatherOf<T>(
  source: usize, below: usize, points: usize, target: usize, lineBytes: usize, count: usize,
): void {
  const zero = held(i16x8.splat(0));
  for (const end = target + count * sizeof<T>(); target < end; target += 4 * sizeof<T>(), points += 48) {
    const even = i16x8.narrow_i32x4_s(weighPixel<T>(source, below, points, 0), weighPixel<T>(source, below, points, 2));
    const odd = i16x8.narrow_i32x4_s(weighPixel<T>(source, below, points, 1), weighPixel<T>(source, below, points, 3));
    const first = zipLow16(even, odd), second = zipHigh16(even, odd);
    const redGreen = i16x8.avgr_u(zipLow32(first, second), zero), blue = i16x8.avgr_u(zipHigh32(first, second), zero);
    if (sizeof<T>() == 1) {
      const bytes = i8x16.narrow_i16x8_u(redGreen, blue);
      v128.store32_lane(target, bytes, 0);
      v128.store32_lane(target + lineBytes, bytes, 1);
      v128.store32_lane(target + 2 * lineBytes, bytes, 2);
    } else {
      v128.store64_lane(target, redGreen, 0);
      v128.store64_lane(target + lineBytes, redGreen, 1);
      v128.store64_lane(target + 2 * lineBytes, blue, 0);
    }
  }
}

/** Samples the source at those points, into three lines. Reads one row and one column past it. */
export function gatherWarpRow(
  source: usize, below: usize, sampleBytes: usize, points: usize, target: usize, lineBytes: usize, count: usize,
): void {
  if (sampleBytes == 1) gatherOf<u8>(source, below, points, target, lineBytes, count);
  else gatherOf<u16>(source, below, points, target, lineBytes, count);
}
