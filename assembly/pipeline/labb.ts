// Local area brightness boost. A pixel's brightness is its largest channel. For grey, `lineBytes` is 0.
//
// A boost depends on where a pixel is and how bright it is. Each zone has a curve: the boost, in 128ths, at 16 evenly
// spaced brightnesses, its knots. A cell, 16 pixels wide, has a curve too, which fits one vector.
//
// The plain twin is in test/pipeline/labb.test.js.
import { DEEP_WHITE, held, leadingBytes, maxOf, sumLanes } from './vector';

const LAST_PLACE: i16 = 15 * 256;

@inline export function brightness<T>(pixels: usize, lineBytes: usize): v128 {
  return maxOf<T>(maxOf<T>(v128.load(pixels), v128.load(pixels + lineBytes)), v128.load(pixels + 2 * lineBytes));
}

@inline function widenSum<T>(samples: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(sizeof<T>() == 1 ? i16x8.extadd_pairwise_i8x16_u(samples) : samples);
}

@inline function addZonesOf<T>(row: usize, lineBytes: usize, spans: usize, zones: usize, sums: usize): void {
  for (let zone: usize = 0; zone < zones; zone++) {
    let at = row + load<u32>(spans + 8 * zone) * sizeof<T>();
    const end = row + load<u32>(spans + 8 * zone, 4) * sizeof<T>();
    let sum = i32x4.splat(0);
    for (; at + 16 <= end; at += 16) sum = i32x4.add(sum, widenSum<T>(brightness<T>(at, lineBytes)));
    if (at < end) sum = i32x4.add(sum, widenSum<T>(v128.and(brightness<T>(at, lineBytes), leadingBytes(end - at))));
    store<f64>(sums + 8 * zone, load<f64>(sums + 8 * zone) + <f64>sumLanes(sum));
  }
}

/** Adds one row to each zone's f64 sum. `spans` has two u32 for each: its first column, and the one after its last. */
export function addZoneBrightness(
  row: usize, lineBytes: usize, sampleBytes: usize, spans: usize, zones: usize, sums: usize,
): void {
  if (sampleBytes == 1) addZonesOf<u8>(row, lineBytes, spans, zones, sums);
  else addZonesOf<u16>(row, lineBytes, spans, zones, sums);
}

@inline function mix(from: v128, to: v128, share: v128): v128 {
  return i16x8.add(from, i16x8.q15mulr_sat_s(i16x8.sub(to, from), share));
}

@inline function cellKnots(upper: usize, lower: usize, across: v128, down: v128): v128 {
  const top = mix(v128.load(upper), v128.load(upper, 32), across), bottom = mix(v128.load(lower), v128.load(lower, 32), across);
  return i16x8.shr_s(i16x8.add(mix(top, bottom, down), i16x8.splat(127)), 7);
}

/**
 * Interpolates the curves of a row of cells between two rows of zones, whose knots are i16 with seven more fraction
 * bits. It rounds up. `places` has two i16 for each cell: the zone to its left, and its share of the next, over 2^15.
 */
export function spreadBoosts(upper: usize, lower: usize, down_q15: i32, places: usize, cells: usize, curves: usize): void {
  const down = held(i16x8.splat(<i16>down_q15));
  for (; cells > 0; cells--, places += 4, curves += 16) {
    const at = <usize>load<u16>(places) << 5, across = v128.load16_splat(places, 2);
    const low = cellKnots(upper + at, lower + at, across, down), high = cellKnots(upper + at + 16, lower + at + 16, across, down);
    v128.store(curves, i8x16.narrow_i16x8_u(low, high));
  }
}

/** Reads a curve at eight places, each a knot with eight fraction bits. `next` is the curve a knot further on. */
@inline function boostAt_q13(curve: v128, next: v128, places: v128, zeroHigh: v128, lowByte: v128): v128 {
  const knots = v128.or(i16x8.shr_u(places, 8), zeroHigh);
  const from = i8x16.swizzle(curve, knots), rise = i16x8.sub(i8x16.swizzle(next, knots), from);
  return i16x8.shr_u(i16x8.add(i16x8.shl(from, 8), i16x8.mul(rise, v128.and(places, lowByte))), 2);
}

@inline function raiseDeep(line: usize, extra_q14: v128, target: usize): void {
  const codes = v128.load(line);
  v128.store(target, i16x8.add(codes, i16x8.q15mulr_sat_s(i16x8.add(codes, codes), extra_q14)));
}

function boostDeep(source: usize, lineBytes: usize, curves: usize, first: i32, scale: i32, target: usize, width: usize): void {
  const white = held(i16x8.splat(DEEP_WHITE)), zeroHigh = held(i16x8.splat(<i16>0x8000)), lowByte = held(i16x8.splat(255));
  const firstKnot = held(i16x8.splat(<i16>(64 * first))), scale_q8 = held(i16x8.splat(<i16>(256 * scale)));
  const lastPlace = held(i16x8.splat(LAST_PLACE));
  for (let i: usize = 0; i < 2 * width; i += 16) {
    const bright = brightness<u16>(source + i, lineBytes), curve = curves + 16 * (i >> 5);
    const places = i16x8.min_u(i16x8.q15mulr_sat_s(i16x8.shl(i16x8.sub_sat_u(bright, firstKnot), 1), scale_q8), lastPlace);
    const boost_q13 = boostAt_q13(v128.load(curve), v128.load(curve, 1), places, zeroHigh, lowByte);
    const headroom_q15 = i16x8.shl(i16x8.sub(white, bright), 1);
    const squared_q15 = i16x8.q15mulr_sat_s(headroom_q15, headroom_q15);
    const extra_q14 = i16x8.q15mulr_sat_s(squared_q15, i16x8.shl(boost_q13, 1));
    raiseDeep(source + i, extra_q14, target + i);
    raiseDeep(source + lineBytes + i, extra_q14, target + lineBytes + i);
    raiseDeep(source + 2 * lineBytes + i, extra_q14, target + 2 * lineBytes + i);
  }
}

@inline function extraOfBytes_q10(bright: v128, boost_q13: v128, lowByte: v128): v128 {
  const headroom = v128.xor(bright, lowByte);
  return i16x8.q15mulr_sat_s(i16x8.shr_u(i16x8.mul(headroom, headroom), 4), boost_q13);
}

/** A code times its headroom squared is at most 4/27 of white, so with a boost of up to 1.5 a product fits 16 bits. */
@inline function raiseBytes(line: usize, lowExtra_q10: v128, highExtra_q10: v128, half: v128, target: usize): void {
  const low = i16x8.shr_u(i16x8.add(i16x8.mul(v128.load8x8_u(line), lowExtra_q10), half), 10);
  const high = i16x8.shr_u(i16x8.add(i16x8.mul(v128.load8x8_u(line, 8), highExtra_q10), half), 10);
  v128.store(target, i8x16.add(v128.load(line), i8x16.narrow_i16x8_u(low, high)));
}

function boostBytes(source: usize, lineBytes: usize, curves: usize, first: i32, scale: i32, target: usize, width: usize): void {
  const half = held(i16x8.splat(512)), zeroHigh = held(i16x8.splat(<i16>0x8000)), lowByte = held(i16x8.splat(255));
  const firstKnot = held(i16x8.splat(<i16>first)), scales = held(i16x8.splat(<i16>scale));
  const lastPlace = held(i16x8.splat(LAST_PLACE));
  for (let x: usize = 0; x < width; x += 16) {
    const bright = brightness<u8>(source + x, lineBytes), curve = v128.load(curves + x), next = v128.load(curves + x, 1);
    const left = i16x8.extend_low_i8x16_u(bright), right = i16x8.extend_high_i8x16_u(bright);
    const leftPlaces = i16x8.min_u(i16x8.mul(i16x8.sub_sat_u(left, firstKnot), scales), lastPlace);
    const low = extraOfBytes_q10(left, boostAt_q13(curve, next, leftPlaces, zeroHigh, lowByte), lowByte);
    const rightPlaces = i16x8.min_u(i16x8.mul(i16x8.sub_sat_u(right, firstKnot), scales), lastPlace);
    const high = extraOfBytes_q10(right, boostAt_q13(curve, next, rightPlaces, zeroHigh, lowByte), lowByte);
    raiseBytes(source + x, low, high, half, target + x);
    raiseBytes(source + lineBytes + x, low, high, half, target + lineBytes + x);
    raiseBytes(source + 2 * lineBytes + x, low, high, half, target + 2 * lineBytes + x);
  }
}

/**
 * Multiplies each pixel by 1 + boost x headroom^2. A boost is at most 1.5, which never passes white. The first knot of
 * the cells' `curves` is at the code `first`, and there are `scale` / 256 knots to a code; `scale` is below 128.
 */
export function boostRow(
  source: usize, lineBytes: usize, sampleBytes: usize, curves: usize, first: i32, scale: i32, target: usize, width: usize,
): void {
  if (sampleBytes == 1) boostBytes(source, lineBytes, curves, first, scale, target, width);
  else boostDeep(source, lineBytes, curves, first, scale, target, width);
}
