// Local area brightness boost. A pixel's brightness is its largest channel. For grey, `lineBytes` is 0.
//
// The plain twin is the reference under "LABB" in test/pipeline/light.test.js.
import { DEEP_WHITE, held, leadingBytes, maxOf, sumLanes } from './vector';

@inline function brightness<T>(pixels: usize, lineBytes: usize): v128 {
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

@inline function raiseDeep(line: usize, extra_q14: v128, target: usize): void {
  const codes = v128.load(line);
  v128.store(target, i16x8.add(codes, i16x8.q15mulr_sat_s(i16x8.add(codes, codes), extra_q14)));
}

function boostDeep(source: usize, lineBytes: usize, boosts: usize, target: usize, width: usize): void {
  const white = held(i16x8.splat(DEEP_WHITE));
  for (let i: usize = 0; i < 2 * width; i += 16) {
    const headroom_q15 = i16x8.shl(i16x8.sub(white, brightness<u16>(source + i, lineBytes)), 1);
    const squared_q15 = i16x8.q15mulr_sat_s(headroom_q15, headroom_q15);
    const extra_q14 = i16x8.q15mulr_sat_s(squared_q15, i16x8.shl(v128.load(boosts + i), 1));
    raiseDeep(source + i, extra_q14, target + i);
    raiseDeep(source + lineBytes + i, extra_q14, target + lineBytes + i);
    raiseDeep(source + 2 * lineBytes + i, extra_q14, target + 2 * lineBytes + i);
  }
}

@inline function extraOfBytes_q10(headroom: v128, boosts: usize): v128 {
  return i16x8.q15mulr_sat_s(i16x8.shr_u(i16x8.mul(headroom, headroom), 4), v128.load(boosts));
}

/** A code times its headroom squared is at most 4/27 of white, so with a boost of up to 1.5 a product fits 16 bits. */
@inline function raiseBytes(line: usize, lowExtra_q10: v128, highExtra_q10: v128, half: v128, target: usize): void {
  const low = i16x8.shr_u(i16x8.add(i16x8.mul(v128.load8x8_u(line), lowExtra_q10), half), 10);
  const high = i16x8.shr_u(i16x8.add(i16x8.mul(v128.load8x8_u(line, 8), highExtra_q10), half), 10);
  v128.store(target, i8x16.add(v128.load(line), i8x16.narrow_i16x8_u(low, high)));
}

function boostBytes(source: usize, lineBytes: usize, boosts: usize, target: usize, width: usize): void {
  const half = held(i16x8.splat(512));
  for (let x: usize = 0; x < width; x += 16, boosts += 32) {
    const headroom = v128.not(brightness<u8>(source + x, lineBytes));
    const low = extraOfBytes_q10(i16x8.extend_low_i8x16_u(headroom), boosts);
    const high = extraOfBytes_q10(i16x8.extend_high_i8x16_u(headroom), boosts + 16);
    raiseBytes(source + x, low, high, half, target + x);
    raiseBytes(source + lineBytes + x, low, high, half, target + lineBytes + x);
    raiseBytes(source + 2 * lineBytes + x, low, high, half, target + 2 * lineBytes + x);
  }
}

/**
 * Multiplies each pixel by 1 + boost x headroom^2, with `boosts` a line of i16 over 2^13. A boost is at most 1.5,
 * which keeps the order of brightness and never passes white.
 */
export function boostRow(
  source: usize, lineBytes: usize, sampleBytes: usize, boosts: usize, target: usize, width: usize,
): void {
  if (sampleBytes == 1) boostBytes(source, lineBytes, boosts, target, width);
  else boostDeep(source, lineBytes, boosts, target, width);
}
