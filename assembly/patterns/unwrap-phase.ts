// From the phases of several waves, in turns, to positions. Each is a float per camera pixel.
//
// A ladder's rungs run from the longest period to the shortest. Each is floats: its period, its share in the result,
// then a whole multiplier for each wave's phase. A beat between two waves has the multipliers 1 and -1.
//
// In place of a plain twin, test/patterns/decode.test.js decodes the view of a simulated camera.
import { held } from '../pipeline/vector';
import { addProduct, BLOCK_BYTES } from './decode-phase';

// The lines of a block.
const PHASE = memory.data(<i32>BLOCK_BYTES, 16);
const START = memory.data(<i32>BLOCK_BYTES, 16);
const POSITION = memory.data(<i32>BLOCK_BYTES, 16);
const CORRECTION = memory.data(<i32>BLOCK_BYTES, 16);
/** The most that any rung was out, in turns. */
const MISS = memory.data(<i32>BLOCK_BYTES, 16);
/** The better of the two descents. */
const BEST_POSITION = memory.data(<i32>BLOCK_BYTES, 16);
const BEST_MISS = memory.data(<i32>BLOCK_BYTES, 16);

/** The address of a rung's phases for the block at `offset`. A rung that is just one wave needs no sum. */
function rungPhases(rung: usize, waves: usize, waveCount: i32, offset: usize, bytes: usize): usize {
  let sum: usize = 0;
  for (let wave = 0; wave < waveCount; wave++) {
    const multiplier = load<f32>(rung + 4 * wave, 8), phases = load<usize>(waves + 4 * wave) + offset;
    if (multiplier == 0) continue;
    if (sum == 0 && multiplier == 1) {
      sum = phases;
      continue;
    }
    const factor = held(f32x4.splat(multiplier)), kept = held(i32x4.splat(sum == 0 ? 0 : -1));
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(at, addProduct(v128.and(v128.load(sum + at), kept), v128.load(phases + at), factor), PHASE);
    }
    sum = PHASE;
  }
  return sum;
}

/** From `START`, each rung says which period of the next a pixel is in. It leaves `CORRECTION` to be added to the start. */
function descend(ladder: usize, rungs: i32, waves: usize, waveCount: i32, offset: usize, bytes: usize): void {
  const sign = held(f32x4.splat(-0.0)), zero = held(f32x4.splat(0));
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(at, v128.load(at, START), POSITION);
    v128.store(at, zero, CORRECTION);
    v128.store(at, zero, MISS);
  }
  for (let i = 0, rung = ladder; i < rungs; i++, rung += (waveCount + 2) * 4) {
    const phases = rungPhases(rung, waves, waveCount, offset, bytes);
    const period = v128.load32_splat(rung), share = v128.load32_splat(rung, 4);
    for (let at: usize = 0; at < bytes; at += 16) {
      const turns = f32x4.sub(v128.load(phases + at), f32x4.div(v128.load(at, POSITION), period));
      const miss = f32x4.sub(turns, f32x4.nearest(turns)), position = addProduct(v128.load(at, POSITION), miss, period);
      v128.store(at, f32x4.pmax(v128.load(at, MISS), v128.andnot(miss, sign)), MISS);
      v128.store(at, position, POSITION);
      v128.store(at, addProduct(v128.load(at, CORRECTION), f32x4.sub(position, v128.load(at, START)), share), CORRECTION);
    }
  }
}

@inline
function within(value: v128, low: v128, high: v128): v128 {
  return v128.and(f32x4.ge(value, low), f32x4.le(value, high));
}

/** Puts `START` within half of the longest period of `middle`. */
@inline
function startNear(middle: v128, longest: v128, phases: usize, bytes: usize): void {
  const middleTurns = held(f32x4.div(middle, longest));
  for (let at: usize = 0; at < bytes; at += 16) {
    const turns = f32x4.sub(v128.load(phases + at), middleTurns);
    v128.store(at, addProduct(middle, f32x4.sub(turns, f32x4.nearest(turns)), longest), START);
  }
}

/** Positions from `low` to `high`; NaN where a rung is out by over `tolerance` turns. `waves` lists the phases' addresses. */
export function phaseUnwrap(
  target: usize, waves: usize, waveCount: i32, byteCount: usize, ladder: usize, rungs: i32, low: f32, high: f32, tolerance: f32,
): void {
  // The longest wave is trusted to within the tolerance of the next.
  const margin: f32 = rungs > 1 ? load<f32>(ladder + (waveCount + 2) * 4) * tolerance : 0;
  const longest = v128.load32_splat(ladder), middle = held(f32x4.splat((low + high) / 2));
  const lowest = held(f32x4.splat(low)), highest = held(f32x4.splat(high));
  const nearLowest = held(f32x4.splat(low - margin)), nearHighest = held(f32x4.splat(high + margin));
  const offArray = held(f32x4.splat(1)), sign = held(f32x4.splat(-0.0));
  const unknown = held(f32x4.splat(NaN)), mostMiss = held(f32x4.splat(tolerance));
  for (let offset: usize = 0; offset < byteCount; offset += BLOCK_BYTES) {
    const bytes = min(byteCount - offset, BLOCK_BYTES);
    startNear(middle, longest, rungPhases(ladder, waves, waveCount, offset, bytes), bytes);
    descend(ladder, rungs, waves, waveCount, offset, bytes);

    // Near an edge, noise can carry the longest wave round to the other end. The shorter waves settle which it is.
    let isAnyNearEdge = i32x4.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const start = v128.load(at, START), position = f32x4.add(start, v128.load(at, CORRECTION));
      v128.store(at, position, BEST_POSITION);
      v128.store(at, v128.bitselect(v128.load(at, MISS), offArray, within(position, lowest, highest)), BEST_MISS);
      const otherStart = f32x4.add(start, v128.xor(longest, v128.and(sign, f32x4.gt(start, middle))));
      v128.store(at, otherStart, START);
      isAnyNearEdge = v128.or(isAnyNearEdge, within(otherStart, nearLowest, nearHighest));
    }
    if (v128.any_true(isAnyNearEdge)) {
      descend(ladder, rungs, waves, waveCount, offset, bytes);
      for (let at: usize = 0; at < bytes; at += 16) {
        const start = v128.load(at, START), other = f32x4.add(start, v128.load(at, CORRECTION));
        const isPossible = v128.and(within(start, nearLowest, nearHighest), within(other, lowest, highest));
        const otherMiss = v128.bitselect(v128.load(at, MISS), offArray, isPossible), miss = v128.load(at, BEST_MISS);
        v128.store(at, v128.bitselect(other, v128.load(at, BEST_POSITION), f32x4.lt(otherMiss, miss)), BEST_POSITION);
        v128.store(at, f32x4.pmin(miss, otherMiss), BEST_MISS);
      }
    }
    for (let at: usize = 0; at < bytes; at += 16) {
      const isSure = f32x4.le(v128.load(at, BEST_MISS), mostMiss);
      v128.store(target + offset + at, v128.bitselect(v128.load(at, BEST_POSITION), unknown, isSure));
    }
  }
}
