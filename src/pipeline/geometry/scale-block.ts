import { roundUp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { rowBytesOf, whenChanged, type RowShape } from '../rows.js';
import { litRange, pairedWeights, type GridTaps, type Taps } from './taps.js';

const BLOCK_LINES = 8;
/** A pair of samples from each line of a block. */
const TURNED_PAIR_BYTES = 4 * BLOCK_LINES;

/** Returns a function that scales eight lines across. The strides are from each line to the next. */
function lineScaler(
  { workspace, kernels }: Plan,
  all: readonly Taps[],
  sourceStride: number,
  targetStride: number,
): (source: Pointer, target: Pointer) => void {
  const { start, end } = litRange(all);
  const outputs = all.slice(start, end);
  const origin = outputs.reduce((least, { first }) => Math.min(least, first), outputs[0]?.first ?? 0);
  const sampleCount = outputs.reduce((most, { first, weights }) => Math.max(most, first + weights.length - origin), 0);
  const pairWeights = outputs.map(({ first, weights }) => pairedWeights(weights, (first - origin) & 1));
  const pairs = pairWeights.reduce((most, { length }) => Math.max(most, length), 1);

  // As assembly/pipeline/resample-block.ts lays it out.
  const entries = new Int32Array(roundUp(outputs.length, 8) * (pairs + 1));
  outputs.forEach(({ first }, x) => {
    const at = (x & ~1) * (pairs + 1) + (x & 1);
    entries[at] = ((first - origin) >> 1) * TURNED_PAIR_BYTES;
    pairWeights[x].forEach((both, pair) => (entries[at + 2 + 2 * pair] = both));
  });
  const table = workspace.put(entries);
  const turned = workspace.allocate((roundUp(sampleCount, 8) / 2 + pairs) * TURNED_PAIR_BYTES);
  const { turnEightLines, resampleEightLines } = kernels;
  return (source, target) => {
    turnEightLines(source + 2 * origin, sourceStride, turned, sampleCount);
    resampleEightLines(turned, table, pairs, target + 2 * start, targetStride, outputs.length);
  };
}

/**
 * Scales across in blocks of eight rows of each kind. `fill` makes a row of the shape `source`, and the function that
 * is returned gives it in the shape `target`, whose lines need seven spare samples. Both hold deep codes.
 */
export function blockScaler(
  plan: Plan,
  fill: (y: number, target: Pointer) => void,
  source: RowShape,
  { rows, columns }: GridTaps,
  target: RowShape,
): (y: number) => Pointer {
  const kinds = columns.length;
  const blockRows = BLOCK_LINES * kinds;
  // An odd number of cache lines apart, the rows do not compete for the same sets of the cache.
  const [sourceRow, targetRow] = [source, target].map((shape) => rowBytesOf(shape) | 64);
  const [before, after] = [sourceRow, targetRow].map((rowBytes) => plan.workspace.allocate(blockRows * rowBytes));
  const scalers = columns.map((outputs) => lineScaler(plan, outputs, kinds * sourceRow, kinds * targetRow));
  const blockAt = whenChanged(plan, (top) => {
    for (let y = top; y < Math.min(top + blockRows, rows.length); y++) {
      if (rows[y].weights.length > 0) fill(y, before + (y - top) * sourceRow);
    }
    for (let kind = 0; kind < kinds; kind++) {
      for (let channel = 0; channel < source.channels; channel++) {
        const lines = before + kind * sourceRow + 2 * channel * source.lineSamples;
        scalers[kind](lines, after + kind * targetRow + 2 * channel * target.lineSamples);
      }
    }
    return after;
  });
  return (y) => blockAt(y - (y % blockRows)) + (y % blockRows) * targetRow;
}
