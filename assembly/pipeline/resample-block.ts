// Scaling across eight lines of deep codes at once, at any ratio.
//
// The lines are first turned on their side, a pair of samples at a time. An output's weights then serve all eight
// lines, and its taps lie end to end:
//
//   line a   a0 a1 a2 a3 ...
//   line b   b0 b1 b2 b3 ...     ->     a0 a1  b0 b1 ... h0 h1     a2 a3  b2 b3 ... h2 h3     ...
//   ...
//
// The plain twin is `resize` in test/pipeline/reference.js.
import { addWeighted, narrowToDeep } from './resample-pairs';
import { held, storeColumns, transposeBlock } from './vector';

/** Eight outputs of eight lines, still on their side. */
const OUTPUTS = memory.data(128, 16);

@inline function turnFourLines(source: usize, stride: usize, target: usize): void {
  const a = v128.load(source), b = v128.load(source + stride);
  storeColumns(a, b, v128.load(source + 2 * stride), v128.load(source + 3 * stride), target, 32);
}

/** Turns `count` samples of eight lines, `stride` bytes apart, on their side. */
export function turnEightLines(source: usize, stride: usize, target: usize, count: usize): void {
  for (const end = source + 2 * count; source < end; source += 16, target += 128) {
    turnFourLines(source, stride, target);
    turnFourLines(source + 4 * stride, stride, target + 16);
  }
}

/**
 * Filters turned lines into eight upright lines, `stride` bytes apart. The table has, for each two outputs:
 *
 *   0: the u32 byte offset of each one's first pair   8: each one's two i16 weights of that pair   16: of the next ...
 */
export function resampleEightLines(
  turned: usize, table: usize, pairs: usize, target: usize, stride: usize, count: usize,
): void {
  const half = held(i32x4.splat(1 << 13));
  for (const end = target + 2 * count; target < end; target += 16) {
    for (let output = OUTPUTS; output < OUTPUTS + 128; output += 32) {
      let left = turned + load<usize>(table), right = turned + load<usize>(table, 4);
      let leftTop = half, leftBottom = half, rightTop = half, rightBottom = half;
      table += 8;
      const tableEnd = table + 8 * pairs;
      do {
        const leftWeights = v128.load32_splat(table), rightWeights = v128.load32_splat(table + 4);
        leftTop = addWeighted(leftTop, v128.load(left), leftWeights);
        leftBottom = addWeighted(leftBottom, v128.load(left, 16), leftWeights);
        rightTop = addWeighted(rightTop, v128.load(right), rightWeights);
        rightBottom = addWeighted(rightBottom, v128.load(right, 16), rightWeights);
        left += 32;
        right += 32;
        table += 8;
      } while (table < tableEnd);
      v128.store(output, narrowToDeep<u16>(leftTop, leftBottom));
      v128.store(output, narrowToDeep<u16>(rightTop, rightBottom), 16);
    }
    transposeBlock(OUTPUTS, 16, target, stride);
  }
}
