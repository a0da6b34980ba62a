// Phase shifting. Sums and phases are a float per camera pixel. Phases are in turns.
//
// In place of a plain twin, test/patterns/decode.test.js decodes the view of a simulated camera.

/**
 * Weights the samples of `steps` captures, `captureBytes` apart, by a sine and a cosine each, which `weights` holds as
 * pairs of floats. The two sums replace what is at `sines` and `cosines` if `isFirst`, and are added to it if not.
 */
export function phaseAddSteps(
  sines: usize, cosines: usize, captures: usize, captureBytes: usize, sampleBytes: i32, count: usize,
  weights: usize, steps: i32, isFirst: bool,
): void {
  const kept = i32x4.splat(isFirst ? 0 : -1);
  for (let at: usize = 0; at < 4 * count; at += 32, captures += 8 * sampleBytes) {
    let lowSines = v128.and(v128.load(sines + at), kept);
    let highSines = v128.and(v128.load(sines + at, 16), kept);
    let lowCosines = v128.and(v128.load(cosines + at), kept);
    let highCosines = v128.and(v128.load(cosines + at, 16), kept);
    for (let weight = weights, sample = captures; weight < weights + 8 * steps; weight += 8, sample += captureBytes) {
      const light_i16x8 = sampleBytes == 1 ? v128.load8x8_u(sample) : v128.load(sample);
      const low = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(light_i16x8));
      const high = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(light_i16x8));
      const sine = v128.load32_splat(weight);
      const cosine = v128.load32_splat(weight, 4);
      lowSines = f32x4.add(lowSines, f32x4.mul(low, sine));
      highSines = f32x4.add(highSines, f32x4.mul(high, sine));
      lowCosines = f32x4.add(lowCosines, f32x4.mul(low, cosine));
      highCosines = f32x4.add(highCosines, f32x4.mul(high, cosine));
    }
    v128.store(sines + at, lowSines);
    v128.store(sines + at, highSines, 16);
    v128.store(cosines + at, lowCosines);
    v128.store(cosines + at, highCosines, 16);
  }
}

/** atan(r) / r as a polynomial in r^2, from the top term down (Abramowitz and Stegun 4.4.49). */
const ARCTANGENT = memory.data<f32>([
  0.0028662257, -0.0161657367, 0.0429096138, -0.07528964, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528, 1,
]);

@inline
function twoTerms(index: usize, square: v128): v128 {
  return f32x4.add(f32x4.mul(v128.load32_splat(ARCTANGENT + 4 * index), square), v128.load32_splat(ARCTANGENT + 4 * index, 4));
}

/** atan2 in turns, good to 1e-7. */
@inline
function angle(y: v128, x: v128): v128 {
  const absX = f32x4.abs(x);
  const absY = f32x4.abs(y);
  const ratio = f32x4.div(f32x4.pmin(absX, absY), f32x4.pmax(f32x4.pmax(absX, absY), f32x4.splat(1e-20)));
  const square = f32x4.mul(ratio, ratio);
  const fourth = f32x4.mul(square, square);
  let sum = f32x4.add(f32x4.mul(v128.load32_splat(ARCTANGENT), fourth), twoTerms(1, square));
  sum = f32x4.add(f32x4.mul(sum, fourth), twoTerms(3, square));
  sum = f32x4.add(f32x4.mul(sum, fourth), twoTerms(5, square));
  sum = f32x4.add(f32x4.mul(sum, fourth), twoTerms(7, square));
  let turns = f32x4.mul(sum, f32x4.mul(ratio, f32x4.splat(<f32>(0.5 / Math.PI))));
  turns = v128.bitselect(f32x4.sub(f32x4.splat(0.25), turns), turns, f32x4.gt(absY, absX));
  turns = v128.bitselect(f32x4.sub(f32x4.splat(0.5), turns), turns, f32x4.lt(x, f32x4.splat(0)));
  return v128.bitselect(f32x4.neg(turns), turns, f32x4.lt(y, f32x4.splat(0)));
}

/** In place, `sines` becomes the phase. A pixel's byte of `lit` is cleared unless its sums are longer than `least`. */
export function phaseFinishWave(sines: usize, cosines: usize, lit: usize, count: usize, least: f32): void {
  const leastSquared = f32x4.splat(least * least);
  for (let i: usize = 0; i < count; i += 4) {
    const y = v128.load(sines + 4 * i);
    const x = v128.load(cosines + 4 * i);
    const isLit_i32x4 = f32x4.gt(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), leastSquared);
    const isLit_i16x8 = i16x8.narrow_i32x4_s(isLit_i32x4, isLit_i32x4);
    store<i32>(lit + i, load<i32>(lit + i) & i32x4.extract_lane(i8x16.narrow_i16x8_s(isLit_i16x8, isLit_i16x8), 0));
    v128.store(sines + 4 * i, angle(y, x));
  }
}

/*
 * A ladder's rungs run from the longest period to the shortest. Each is floats: its period, its share in the result,
 * then a whole multiplier for each wave's phase. A beat between two waves has the multipliers 1 and -1.
 */

@inline
function rungPhase(rung: usize, waves: usize, waveCount: i32, at: usize): v128 {
  let phase = f32x4.splat(0);
  for (let wave = 0; wave < waveCount; wave++) {
    const measured = v128.load(<usize>load<u32>(waves + wave * 4) + at);
    phase = f32x4.add(phase, f32x4.mul(measured, v128.load32_splat(rung + wave * 4, 8)));
  }
  return phase;
}

/**
 * Each rung says which period of the next a pixel is in. Returns the position, and leaves at `worstMiss` the most that
 * any rung was out, in turns.
 */
function descend(start: v128, ladder: usize, rungs: i32, waves: usize, waveCount: i32, at: usize, worstMiss: usize): v128 {
  let position = start;
  let correction = f32x4.splat(0);
  let worst = f32x4.splat(0);
  for (let i = 0, rung = ladder; i < rungs; i++, rung += (waveCount + 2) * 4) {
    const period = v128.load32_splat(rung);
    const turns = f32x4.sub(rungPhase(rung, waves, waveCount, at), f32x4.div(position, period));
    const miss = f32x4.sub(turns, f32x4.nearest(turns));
    worst = f32x4.pmax(worst, f32x4.abs(miss));
    position = f32x4.add(position, f32x4.mul(miss, period));
    correction = f32x4.add(correction, f32x4.mul(f32x4.sub(position, start), v128.load32_splat(rung, 4)));
  }
  v128.store(worstMiss, worst);
  return f32x4.add(start, correction);
}

@inline
function within(value: v128, low: f32, high: f32): v128 {
  return v128.and(f32x4.ge(value, f32x4.splat(low)), f32x4.le(value, f32x4.splat(high)));
}

/** Positions from `low` to `high`; NaN where a rung is out by over `tolerance` turns. `waves` lists the phases' addresses. */
export function phaseUnwrap(
  target: usize, waves: usize, waveCount: i32, bytes: usize, ladder: usize, rungs: i32, low: f32, high: f32, tolerance: f32,
): void {
  const longest = v128.load32_splat(ladder);
  const middle = f32x4.splat((low + high) / 2);
  const offArray = f32x4.splat(1);
  // The longest wave is trusted to within the tolerance of the next.
  const margin: f32 = rungs > 1 ? load<f32>(ladder + (waveCount + 2) * 4) * tolerance : 0;
  for (let at: usize = 0; at < bytes; at += 16) {
    const slot = target + at;
    const turns = f32x4.sub(rungPhase(ladder, waves, waveCount, at), f32x4.div(middle, longest));
    const start = f32x4.add(middle, f32x4.mul(f32x4.sub(turns, f32x4.nearest(turns)), longest));
    let position = descend(start, ladder, rungs, waves, waveCount, at, slot);
    let miss = v128.bitselect(v128.load(slot), offArray, within(position, low, high));

    // Near an edge, noise can carry the longest wave round to the other end. The shorter waves settle which it is.
    const otherStart = f32x4.add(start, v128.bitselect(f32x4.neg(longest), longest, f32x4.gt(start, middle)));
    const isNearEdge = within(otherStart, low - margin, high + margin);
    if (v128.any_true(isNearEdge)) {
      const other = descend(otherStart, ladder, rungs, waves, waveCount, at, slot);
      const otherMiss = v128.bitselect(v128.load(slot), offArray, v128.and(isNearEdge, within(other, low, high)));
      position = v128.bitselect(other, position, f32x4.lt(otherMiss, miss));
      miss = f32x4.pmin(miss, otherMiss);
    }
    v128.store(slot, v128.bitselect(position, f32x4.splat(NaN), f32x4.le(miss, f32x4.splat(tolerance))));
  }
}
