// Arithmetic on rows that hold one colour component, a 32-bit integer per sample.
//
// The plain twin is `referencePack` in test/formats/streams/reference-packer.js.

import { held, roundToInteger, zipHigh32, zipLow32 } from '../pipeline/vector';

/** The rounding bias for samples, which are never negative. */
const TWO_TO_23: f32 = 8388608;

@inline function loadAsFloats(samples: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load(samples));
}

/** A weighted sum of three rows, clamped and rounded. `terms` is six floats: three weights, offset, least, greatest. */
export function streamMix(first: usize, second: usize, third: usize, terms: usize, target: usize, count: usize): void {
  const firstWeight = v128.load32_splat(terms);
  const secondWeight = v128.load32_splat(terms, 4);
  const thirdWeight = v128.load32_splat(terms, 8);
  const offset = v128.load32_splat(terms, 12);
  const least = v128.load32_splat(terms, 16);
  const greatest = v128.load32_splat(terms, 20);
  const magic = held(f32x4.splat(TWO_TO_23));
  for (let at: usize = 0; at < count * 4; at += 16) {
    let sum_f32x4 = f32x4.mul(loadAsFloats(first + at), firstWeight);
    sum_f32x4 = f32x4.add(sum_f32x4, f32x4.mul(loadAsFloats(second + at), secondWeight));
    sum_f32x4 = f32x4.add(sum_f32x4, f32x4.mul(loadAsFloats(third + at), thirdWeight));
    v128.store(target + at, roundToInteger(f32x4.pmin(f32x4.pmax(f32x4.add(sum_f32x4, offset), least), greatest), magic));
  }
}

export function streamOverBlack(samples: usize, alpha: usize, opaque: f32, count: usize): void {
  for (let at: usize = 0; at < count * 4; at += 16) {
    const cover_f32x4 = f32x4.div(loadAsFloats(alpha + at), f32x4.splat(opaque));
    v128.store(samples + at, roundToInteger(f32x4.mul(loadAsFloats(samples + at), cover_f32x4), f32x4.splat(TWO_TO_23)));
  }
}

/**
 * Halves a row with weights 1, 2, 1 about each even sample, and sets or adds to `sums`.
 * The edge samples are repeated into the word before the row and the word after it.
 */
export function streamSumChroma(samples: usize, sums: usize, add: bool, count: usize): void {
  const end = samples + count * 4;
  store<u32>(samples - 4, load<u32>(samples));
  store<u32>(end, load<u32>(end - 4));
  const kept_u32x4 = i32x4.splat(add ? -1 : 0);
  for (; samples < end; samples += 32, sums += 16) {
    const first = v128.load(samples);
    const second = v128.load(samples, 16);
    const left_u32x4 = v128.shuffle<u32>(v128.load(samples - 4), v128.load(samples, 12), 0, 2, 4, 6);
    const centre_u32x4 = v128.shuffle<u32>(first, second, 0, 2, 4, 6);
    const right_u32x4 = v128.shuffle<u32>(first, second, 1, 3, 5, 7);
    const sum_u32x4 = i32x4.add(i32x4.add(left_u32x4, right_u32x4), i32x4.shl(centre_u32x4, 1));
    v128.store(sums, i32x4.add(sum_u32x4, v128.and(v128.load(sums), kept_u32x4)));
  }
}

export function streamZip(even: usize, odd: usize, pairs: usize, pairCount: usize): void {
  for (let at: usize = 0; at < pairCount * 4; at += 16, pairs += 32) {
    const even_u32x4 = v128.load(even + at);
    const odd_u32x4 = v128.load(odd + at);
    v128.store(pairs, zipLow32(even_u32x4, odd_u32x4));
    v128.store(pairs, zipHigh32(even_u32x4, odd_u32x4), 16);
  }
}

export function streamUnzip(pairs: usize, even: usize, odd: usize, pairCount: usize): void {
  for (let at: usize = 0; at < pairCount * 4; at += 16, pairs += 32) {
    const first = v128.load(pairs);
    const second = v128.load(pairs, 16);
    v128.store(even + at, v128.shuffle<u32>(first, second, 0, 2, 4, 6));
    v128.store(odd + at, v128.shuffle<u32>(first, second, 1, 3, 5, 7));
  }
}
