// Changes of sample type and other steps that treat every sample alike.
//
// The plain twins are the per-pixel formulas in test/pipeline/unpack.test.js and geometry.test.js.
import { DEEP_WHITE, held, leadingBytes, loadEight, storeEight } from './vector';

export function widenToDeep(source: usize, target: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 8) v128.store(target + 2 * i, i16x8.shl(v128.load8x8_u(source + i), 6));
}

@inline function narrowBy(source: usize, target: usize, count: usize, bias: i32, shift: i32): void {
  const bias_u16x8 = held(i16x8.splat(<i16>bias));
  for (let i: usize = 0; i < count; i += 16) {
    const low = i16x8.shr_u(i16x8.add_sat_u(v128.load(source + 2 * i), bias_u16x8), shift);
    const high = i16x8.shr_u(i16x8.add_sat_u(v128.load(source + 2 * i, 16), bias_u16x8), shift);
    v128.store(target + i, i8x16.narrow_i16x8_u(low, high));
  }
}

@inline function topBytes(source: usize): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_u(v128.load(source), 8), i16x8.shr_u(v128.load(source, 16), 8));
}

/** Bytes of (sample + bias) >> shift. V8 shifts by a constant in one instruction, and by a variable in four. */
export function narrowToBytes(source: usize, target: usize, count: usize, bias: i32, shift: i32): void {
  if (bias != 0 || shift != 8) return narrowBy(source, target, count, bias, shift);
  for (const end = target + count; target < end; source += 64, target += 32) {
    v128.store(target, topBytes(source));
    v128.store(target, topBytes(source + 32), 16);
  }
}

/** 16-bit samples times multiplier / 2^shift, rounded and limited. The multiplier is below 2^16, the shift 2 to 24. */
export function scaleSamples(source: usize, target: usize, count: usize, multiplier: i32, shift: i32, limit: i32): void {
  const multiplier_u16x8 = held(i16x8.splat(<i16>multiplier));
  const half_u32x4 = held(i32x4.splat(1 << (shift - 1)));
  const limit_u16x8 = held(i16x8.splat(<i16>limit));
  for (let i: usize = 0; i < 2 * count; i += 16) {
    const samples = v128.load(source + i);
    const low = i32x4.shr_u(i32x4.add(i32x4.extmul_low_i16x8_u(samples, multiplier_u16x8), half_u32x4), shift);
    const high = i32x4.shr_u(i32x4.add(i32x4.extmul_high_i16x8_u(samples, multiplier_u16x8), half_u32x4), shift);
    v128.store(target + i, i16x8.min_u(i16x8.narrow_i32x4_u(low, high), limit_u16x8));
  }
}

export function invertCodes(source: usize, target: usize, count: usize, sampleBytes: usize): void {
  const white = held(i16x8.splat(sampleBytes == 1 ? -1 : DEEP_WHITE));
  for (let i: usize = 0; i < count * sampleBytes; i += 16) {
    v128.store(target + i, i16x8.sub(white, v128.load(source + i)));
  }
}

/** (code - black) x (1 + extraGain / 2^15), held between black and white. */
export function stretchCodes(
  source: usize, target: usize, count: usize, sampleBytes: usize, black: i32, extraGain: i32,
): void {
  for (let x: usize = 0; x < count; x += 8) {
    const codes = sampleBytes == 1 ? loadEight<u8>(source + x) : loadEight<u16>(source + 2 * x);
    const aboveBlack = i16x8.sub_sat_u(codes, i16x8.splat(<i16>black));
    const stretched = i16x8.add(aboveBlack, i16x8.q15mulr_sat_s(aboveBlack, i16x8.splat(<i16>extraGain)));
    if (sampleBytes == 1) storeEight<u8>(target + x, stretched);
    else storeEight<u16>(target + 2 * x, i16x8.min_u(stretched, i16x8.splat(DEEP_WHITE)));
  }
}

export function averageCodes(first: usize, second: usize, target: usize, count: usize, sampleBytes: usize): void {
  for (let i: usize = 0; i < count * sampleBytes; i += 16) {
    const a = v128.load(first + i), b = v128.load(second + i);
    v128.store(target + i, sampleBytes == 1 ? i8x16.avgr_u(a, b) : i16x8.avgr_u(a, b));
  }
}

/** Turns 1 into full scale. */
export function expandMask(source: usize, target: usize, count: usize, sampleBytes: usize): void {
  for (let i: usize = 0; i < count * sampleBytes; i += 16) {
    const samples = v128.load(source + i);
    v128.store(target + i, sampleBytes == 1 ? i8x16.neg(samples) : i16x8.neg(samples));
  }
}

/** The bitwise OR of exactly `count` samples. */
export function orSamples(source: usize, count: usize, sampleBytes: usize): u32 {
  const tail = (count * sampleBytes) & ~15;
  let seen = v128.and(v128.load(source + tail), leadingBytes(count * sampleBytes - tail));
  for (let i: usize = 0; i < tail; i += 16) seen = v128.or(seen, v128.load(source + i));
  let bits = <u64>(i64x2.extract_lane(seen, 0) | i64x2.extract_lane(seen, 1));
  for (let width: u64 = 32; width >= <u64>sampleBytes * 8; width >>= 1) bits = (bits | (bits >> width)) & ((1 << width) - 1);
  return <u32>bits;
}
