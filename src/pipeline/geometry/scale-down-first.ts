// Scaling that goes down before across. A pass down is the cheaper, so when shrinking it should see the most pixels.
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import {
  computedRows,
  lineBytesOf,
  rowBytesOf,
  rowCopier,
  spanOf,
  viewRows,
  type Rows,
  type RowShape,
} from '../rows.js';
import { acrossScaler, isSteady } from './scale-across.js';
import { blockScaler } from './scale-block.js';
import { litRange, pairedWeights, type GridTaps, type Taps } from './taps.js';

/** The most source rows to an output row. More would hold too much of a frame at once. */
export const MAX_REDUCTION_DOWN_FIRST = 32;

/** Returns a function that makes an output row at the source's width, as deep codes. */
function downScaler(plan: Plan, source: Rows, rows: readonly Taps[]): (y: number, target: Pointer) => void {
  const { workspace } = plan;
  const { zipLines, weighPairs } = plan.kernels;
  const { sampleBytes, height } = source;
  const count = spanOf(source);

  // Pair n is source rows 2n - lead and 2n - lead + 1. With this lead, no pair is half used at a reduction of 2:1.
  const lead = rows[rows.length >> 1].first & 1;
  const firstPairs = rows.map(({ first }) => (first + lead) >> 1);
  const pairWeights = rows.map(({ first, weights }) => pairedWeights(weights, (first + lead) & 1));
  const ringPairs = pairWeights.reduce((most, { length }) => Math.max(most, length), 1);
  const slotBytes = 4 * source.lineSamples * source.channels;
  const ring = workspace.allocate(ringPairs * slotBytes);
  const entries = new Int32Array(2 * ringPairs * rows.length);
  pairWeights.forEach((weights, y) =>
    weights.forEach((both, i) => {
      entries[2 * (y * ringPairs + i)] = ((firstPairs[y] + i) % ringPairs) * slotBytes;
      entries[2 * (y * ringPairs + i) + 1] = both;
    }),
  );
  const table = workspace.put(entries);
  const pairInSlot = new Int32Array(ringPairs);
  plan.onStart(() => pairInSlot.fill(-1));

  const copy = rowCopier(plan, source);
  const upper = workspace.allocate(rowBytesOf(source));
  return (y, target) => {
    const pairs = pairWeights[y].length;
    for (let pair = firstPairs[y]; pair < firstPairs[y] + pairs; pair++) {
      const slot = pair % ringPairs;
      if (pairInSlot[slot] === pair) continue;
      pairInSlot[slot] = pair;
      copy(Math.max(2 * pair - lead, 0), upper);
      const lower = source.read(Math.min(2 * pair - lead + 1, height - 1));
      zipLines(upper, lower, ring + slot * slotBytes, count, sampleBytes);
    }
    weighPairs(ring, table + 8 * y * ringPairs, pairs, target, count, sampleBytes);
  };
}

/**
 * Returns a function that gives a scaled row as deep codes, in lines as long as those of `shape`. The codes may
 * overshoot, and those outside the picture have no meaning. A row that is all outside must not be asked for.
 */
export function downFirstScaler(plan: Plan, source: Rows, taps: GridTaps, shape: RowShape): (y: number) => Pointer {
  const { rows, columns } = taps;
  const deep: RowShape = { ...source, sampleBytes: 2 };
  if (!columns.every(isSteady)) {
    return blockScaler(plan, downScaler(plan, source, rows), deep, taps, {
      ...shape,
      channels: source.channels,
      sampleBytes: 2,
    });
  }
  const picksRows = rows.every(({ weights }) => weights.length <= 1);
  const between = picksRows
    ? viewRows(source, (y) => source.read(rows[y].first))
    : computedRows(plan, deep, downScaler(plan, source, rows));
  const scalers = columns.map((outputs) => acrossScaler(plan, between, outputs, 2 * shape.lineSamples));
  const result = plan.workspace.allocate(2 * shape.lineSamples * source.channels);
  return (y) => {
    scalers[y % scalers.length](between.read(y), result);
    return result;
  };
}

/** Rows that `fillPicture` makes where the picture lies, and that are black beyond it. */
export function withBlackBars(
  plan: Plan,
  shape: RowShape,
  { rows, columns }: GridTaps,
  fillPicture: (y: number, target: Pointer) => void,
): Rows {
  const { workspace } = plan;
  const { width, sampleBytes } = shape;
  const [lineBytes, rowBytes] = [lineBytesOf(shape), rowBytesOf(shape)];
  const ranges = columns.map(litRange);
  return computedRows(plan, shape, (y, target) => {
    if (rows[y].weights.length === 0) return void workspace.bytes.fill(0, target, target + rowBytes);
    fillPicture(y, target);
    const { start, end } = ranges[y % ranges.length];
    if (end - start === width) return;
    for (let line = target; line < target + rowBytes; line += lineBytes) {
      workspace.bytes.fill(0, line, line + start * sampleBytes).fill(0, line + end * sampleBytes, line + lineBytes);
    }
  });
}

export function scaledDownFirst(plan: Plan, source: Rows, taps: GridTaps, shape: RowShape): Rows {
  const scale = downFirstScaler(plan, source, taps, shape);
  const { clampCodes } = plan.kernels;
  const count = spanOf(shape);
  return withBlackBars(plan, shape, taps, (y, target) => clampCodes(scale(y), target, count, shape.sampleBytes));
}
