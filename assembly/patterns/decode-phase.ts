// Phase shifting. Every buffer holds a float per camera pixel; `bytes` is its length. Phases are in turns.
//
// In place of a plain twin, test/patterns/decode.test.js decodes the view of a simulated camera.

/** Adds one capture to the two sums of its wave. */
export function phaseAddStep(sines: usize, cosines: usize, light: usize, bytes: usize, sine: f32, cosine: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const value = v128.load(light + at);
    v128.store(sines + at, f32x4.add(v128.load(sines + at), f32x4.mul(value, f32x4.splat(sine))));
    v128.store(cosines + at, f32x4.add(v128.load(cosines + at), f32x4.mul(value, f32x4.splat(cosine))));
  }
}

/** atan2 in turns, good to 1e-7. */
@inline
function angle(y: v128, x: v128): v128 {
  const one = f32x4.splat(1);
  const absX = f32x4.abs(x);
  const absY = f32x4.abs(y);
  const ratio = f32x4.div(f32x4.pmin(absX, absY), f32x4.pmax(f32x4.pmax(absX, absY), f32x4.splat(1e-20)));
  // Halving the angle brings its tangent under 0.42, where the series is short.
  const tangent = f32x4.div(ratio, f32x4.add(one, f32x4.sqrt(f32x4.add(one, f32x4.mul(ratio, ratio)))));
  const square = f32x4.mul(tangent, tangent);
  let sum = f32x4.splat(1.0 / 13);
  sum = f32x4.sub(f32x4.splat(1.0 / 11), f32x4.mul(sum, square));
  sum = f32x4.sub(f32x4.splat(1.0 / 9), f32x4.mul(sum, square));
  sum = f32x4.sub(f32x4.splat(1.0 / 7), f32x4.mul(sum, square));
  sum = f32x4.sub(f32x4.splat(1.0 / 5), f32x4.mul(sum, square));
  sum = f32x4.sub(f32x4.splat(1.0 / 3), f32x4.mul(sum, square));
  sum = f32x4.sub(one, f32x4.mul(sum, square));
  let turns = f32x4.mul(f32x4.mul(sum, tangent), f32x4.splat(<f32>(1 / Math.PI)));
  turns = v128.bitselect(f32x4.sub(f32x4.splat(0.25), turns), turns, f32x4.gt(absY, absX));
  turns = v128.bitselect(f32x4.sub(f32x4.splat(0.5), turns), turns, f32x4.lt(x, f32x4.splat(0)));
  return v128.bitselect(f32x4.neg(turns), turns, f32x4.lt(y, f32x4.splat(0)));
}

/** In place, `sines` becomes the phase. `weakest` keeps the least contrast of any wave, from trough to crest. */
export function phaseFinishWave(sines: usize, cosines: usize, weakest: usize, bytes: usize, steps: i32): void {
  const scale = f32x4.splat(4 / <f32>steps);
  for (let at: usize = 0; at < bytes; at += 16) {
    const y = v128.load(sines + at);
    const x = v128.load(cosines + at);
    const contrast = f32x4.mul(f32x4.sqrt(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y))), scale);
    v128.store(weakest + at, f32x4.pmin(v128.load(weakest + at), contrast));
    v128.store(sines + at, angle(y, x));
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
