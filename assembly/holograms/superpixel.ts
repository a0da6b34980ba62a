// The superpixel method: each block of 4 x 4 mirrors takes the state whose field is nearest to the target's.
//
// The plain twin is the search of all states in test/patterns/holograms.test.js.
import { loadComplex } from './fields';

/** Sums each whole block into a field of f64, and multiplies it by (-i)^(block row) to undo the carrier. */
export function averageSuperpixels(field: usize, isDouble: bool, width: i32, height: i32, target: usize): void {
  for (let top = 0; top + 4 <= height; top += 4) {
    for (let left = 0; left + 4 <= width; left += 4, target += 16) {
      let sum = f64x2.splat(0);
      for (let i = 0; i < 16; i++) sum = f64x2.add(sum, loadComplex(field, (top + (i >> 2)) * width + left + (i & 3), isDouble));
      for (let turn = (top >> 2) & 3; turn > 0; turn--) sum = v128.shuffle<u64>(sum, f64x2.neg(sum), 1, 2);
      v128.store(target, f64x2.mul(sum, f64x2.splat(1.0 / 16)));
    }
  }
}

/** Four fields: their real parts, their imaginary parts, and their states, each as four 32-bit lanes. */
const GROUP_BYTES = 48;

/** Searches outward from the groups of the same real part, until that part alone is further than the best so far. */
function nearestState(groups: usize, groupCount: i32, real: f32, imaginary: f32): u32 {
  let start = 0;
  for (let step = 1024; step > 0; step >>= 1) {
    if (start + step < groupCount && load<f32>(groups + (start + step) * GROUP_BYTES) <= real) start += step;
  }
  let best: f32 = Infinity, state: u32 = 0;
  for (let step = -1; step <= 1; step += 2) {
    for (let i = start + max(step, 0); <u32>i < <u32>groupCount; i += step) {
      const group = groups + i * GROUP_BYTES;
      let across = f32x4.sub(v128.load(group), f32x4.splat(real));
      across = f32x4.mul(across, across);
      const limit = f32x4.splat(best);
      if (!v128.any_true(f32x4.lt(across, limit))) break;
      const down = f32x4.sub(v128.load(group, 16), f32x4.splat(imaginary));
      let squares = f32x4.add(across, f32x4.mul(down, down));
      if (!v128.any_true(f32x4.lt(squares, limit))) continue;
      for (let lane = 0; lane < 16; lane += 4, squares = v128.shuffle<u32>(squares, squares, 1, 2, 3, 0)) {
        if (f32x4.extract_lane(squares, 0) >= best) continue;
        best = f32x4.extract_lane(squares, 0);
        state = load<u32>(group + lane, 32);
      }
    }
  }
  return state;
}

/**
 * Writes a byte per mirror of each whole block, 255 for on. `groups` lists up to 8192 fields by rising real part. Bit
 * 4y + x of a state is the mirror at (x, y) in the block.
 */
export function drawSuperpixels(
  blocks: usize, scale: f64, groups: usize, groupCount: i32, target: usize, width: i32, height: i32,
): void {
  for (let top = 0; top + 4 <= height; top += 4) {
    for (let left = 0; left + 4 <= width; left += 4, blocks += 16) {
      let state = nearestState(groups, groupCount, <f32>(load<f64>(blocks) * scale), <f32>(load<f64>(blocks, 8) * scale));
      for (let y = top; y < top + 4; y++, state >>= 4) {
        // The product moves each of the four bits to the bottom of a byte of its own.
        store<u32>(target + y * width + left, (((state & 15) * 0x204081) & 0x1010101) * 255);
      }
    }
  }
}
