// The grid behind the local area brightness boost: zones, by 16 knots of brightness.
//
// A node holds two f32: the sum of the pulls of the pixels near it, and their weight. A pixel's pull is how much
// brighter its surroundings are than itself. They are judged by a median, so an edge has no pull.
//
// The plain twin is in test/pipeline/labb.test.js.
import { brightness } from './labb';

const ZONE_BYTES: usize = 16 * 8;

@inline function brightnessAt<T>(pixel: usize, lineBytes: usize): i32 {
  const lanes = brightness<T>(pixel, lineBytes);
  return sizeof<T>() == 1 ? <i32>i8x16.extract_lane_u(lanes, 0) << 6 : <i32>i16x8.extract_lane_u(lanes, 0);
}

@inline function addToNode(node: usize, pull: f32, weight: f32): void {
  store<f32>(node, load<f32>(node) + pull * weight);
  store<f32>(node, load<f32>(node, 4) + weight, 4);
}

@inline function addPullsOf<T>(
  row: usize, lineBytes: usize, rowsApart: usize, reach: usize, columns: usize, count: usize, first: i32, scale: i32, nodes: usize,
): void {
  for (; count > 0; count--, columns += 8) {
    const pixel = row + load<u32>(columns) * sizeof<T>(), own = brightnessAt<T>(pixel, lineBytes);
    const place = (max(own - 64 * first, 0) * scale) >> 6;
    if (place >= 15 * 256) continue;
    const left = brightnessAt<T>(pixel - reach * sizeof<T>(), lineBytes), right = brightnessAt<T>(pixel + reach * sizeof<T>(), lineBytes);
    const above = brightnessAt<T>(pixel - rowsApart, lineBytes), below = brightnessAt<T>(pixel + rowsApart, lineBytes);
    // The middle two of the four neighbours, in either order. Held between them, the pixel is the median of all five.
    const one = max(min(left, right), min(above, below)), other = min(max(left, right), max(above, below));
    const median = min(max(own, min(one, other)), max(one, other));
    const pull = <f32>min(max(median - own, -(own >> 2)), own >> 2) / 64, share = <f32>(place & 255) / 256;
    const node = nodes + ZONE_BYTES * load<u32>(columns, 4) + 8 * (place >> 8);
    addToNode(node, pull, 1 - share);
    addToNode(node + 8, pull, share);
  }
}

/**
 * Adds some pixels of a row to a row of zones. `columns` has two u32 for each: its column and its zone. A pixel is
 * compared with those `reach` to each side, and `rowsApart` bytes above and below. The knots are as for `boostRow`.
 */
export function addPulls(
  row: usize, lineBytes: usize, sampleBytes: usize, rowsApart: usize, reach: usize,
  columns: usize, count: usize, first: i32, scale: i32, nodes: usize,
): void {
  if (sampleBytes == 1) addPullsOf<u8>(row, lineBytes, rowsApart, reach, columns, count, first, scale, nodes);
  else addPullsOf<u16>(row, lineBytes, rowsApart, reach, columns, count, first, scale, nodes);
}

/** Blurs each zone by 1, 4, 6, 4, 1 sixteenths along the axis that has `length` zones, `step` apart. Edges repeat. */
export function blurZones(source: usize, target: usize, zones: i32, length: i32, step: i32): void {
  for (let zone = 0; zone < zones; zone++) {
    const at = (zone / step) % length, apart = step * <i32>ZONE_BYTES;
    const back = min(at, 1) * apart, farBack = min(at, 2) * apart;
    const on = min(length - 1 - at, 1) * apart, farOn = min(length - 1 - at, 2) * apart;
    for (const end = source + ZONE_BYTES; source < end; source += 16, target += 16) {
      const near = f32x4.mul(f32x4.add(v128.load(source - back), v128.load(source + on)), f32x4.splat(0.25));
      const far = f32x4.mul(f32x4.add(v128.load(source - farBack), v128.load(source + farOn)), f32x4.splat(0.0625));
      v128.store(target, f32x4.add(f32x4.add(near, far), f32x4.mul(v128.load(source), f32x4.splat(0.375))));
    }
  }
}
