import { roundUp, type Rectangle, type Size } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowBytesOf, rowShape, spanOf, type Rows, type RowShape } from '../rows.js';
import type { Lattice } from './lattice.js';
import { acrossScaler } from './scale-across.js';
import { MAX_REDUCTION_DOWN_FIRST, scaledDownFirst, withBlackBars } from './scale-down-first.js';
import {
  litRange,
  mostTaps,
  pairedWeights,
  tapsAt,
  type Filter,
  type GridTaps,
  type Taps,
  type TapsAt,
} from './taps.js';

/** A picture that is not yet rows of RGB, but gives them at any size. The arguments are those of `scaled`. */
export interface Scalable extends Size {
  scaledTo(picture: Rectangle, lattice: Lattice, filter: Filter): Rows;
}

/** The least reduction down at which going down first pays, for bytes and for deep codes, which cost more across. */
const LEAST_REDUCTION_DOWN_FIRST = { 1: 1.75, 2: 0.9 };

/** An address, another, and their two weights. */
const PAIR_WORDS = 3;

function isIdentity(source: Rows, picture: Rectangle, lattice: Lattice): boolean {
  const sizes = [picture, lattice, lattice.extent];
  const isSameSize = sizes.every(({ width, height }) => width === source.width && height === source.height);
  return isSameSize && lattice.firstX.length === 1;
}

function downTable(
  rows: readonly Taps[],
  pairs: number,
  addressOf: (y: number, sourceY: number) => Pointer,
): Uint32Array {
  const table = new Uint32Array(rows.length * pairs * PAIR_WORDS);
  rows.forEach(({ first, weights }, y) =>
    pairedWeights(weights).forEach((both, pair) => {
      const entry = [addressOf(y, first + 2 * pair), addressOf(y, first + 2 * pair + 1), both];
      table.set(entry, (y * pairs + pair) * PAIR_WORDS);
    }),
  );
  return table;
}

/** The taps of a lattice's points on `source`, which lies at `picture` on the lattice's canvas. */
export function gridTaps(source: Size, picture: Rectangle, lattice: Lattice, across: TapsAt, down: TapsAt): GridTaps {
  const axisTaps = (side: keyof Size, firstPoint: number, at: TapsAt): Taps[] => {
    const scale = source[side] / picture[side];
    const [step, footprint] = [lattice.step[side], lattice.footprint[side] * scale];
    return Array.from({ length: lattice[side] }, (_, i) =>
      at((firstPoint + i * step) * scale, footprint, source[side], step * scale),
    );
  };
  return {
    rows: axisTaps('height', lattice.firstY - picture.y, down),
    columns: lattice.firstX.map((x) => axisTaps('width', x - picture.x, across)),
  };
}

/** The spare samples take what the last group of outputs may write past the width. */
export function scaledShape(size: Size, channels: number, sampleBytes: 1 | 2): RowShape {
  return { ...rowShape(size, channels, sampleBytes), lineSamples: roundUp(size.width + 7, 32) };
}

/** Whether each output row is a run of one source row, as when a film is set between bars at its own size. */
function isMovedOnly({ rows, columns }: GridTaps): boolean {
  const { start, end } = litRange(columns[0]);
  const lit = columns[0].slice(start, end);
  const isRun = lit.every(({ first, weights }, x) => weights.length === 1 && first === lit[0].first + x);
  return columns.length === 1 && lit.length > 0 && isRun && mostTaps(rows) === 1;
}

function moved(plan: Plan, source: Rows, taps: GridTaps, shape: RowShape): Rows {
  const { start, end } = litRange(taps.columns[0]);
  const { sampleBytes, channels } = source;
  const [from, to, byteCount] = [taps.columns[0][start].first, start, end - start].map((x) => x * sampleBytes);
  return withBlackBars(plan, shape, taps, (y, target) => {
    const row = source.read(taps.rows[y].first);
    for (let channel = 0; channel < channels; channel++) {
      const line = row + channel * lineBytesOf(source) + from;
      plan.workspace.bytes.copyWithin(target + channel * lineBytesOf(shape) + to, line, line + byteCount);
    }
  });
}

/** Keeps a ring of source rows scaled across: once for a square lattice, and for each kind of row of a diamond one. */
function scaledAcrossFirst(plan: Plan, source: Rows, { rows, columns }: GridTaps, shape: RowShape): Rows {
  const { workspace } = plan;
  const slotBytes = rowBytesOf({ ...shape, sampleBytes: 2 });
  const scalers = columns.map((outputs) => acrossScaler(plan, source, outputs, 2 * shape.lineSamples));
  const ringRows = mostTaps(rows);
  const ring = workspace.allocateZeroed(scalers.length * ringRows * slotBytes);
  const slotOf = (y: number, sourceY: number): Pointer =>
    ring + ((y % scalers.length) * ringRows + (sourceY % ringRows)) * slotBytes;
  const rowInSlot = new Int32Array(ringRows);
  plan.onStart(() => rowInSlot.fill(-1));

  const pairs = Math.ceil(ringRows / 2);
  const table = workspace.put(downTable(rows, pairs, slotOf));
  const sums = workspace.allocate(2 * slotBytes);
  const { resampleDown } = plan.kernels;
  const count = spanOf(shape);
  return computedRows(plan, shape, (y, target) => {
    const { first, weights } = rows[y];
    if (weights.length === 0) {
      workspace.bytes.fill(0, target, target + rowBytesOf(shape));
      return;
    }
    for (let sourceY = first; sourceY < first + weights.length; sourceY++) {
      if (rowInSlot[sourceY % ringRows] === sourceY) continue;
      rowInSlot[sourceY % ringRows] = sourceY;
      const row = source.read(sourceY);
      for (let kind = 0; kind < scalers.length; kind++) scalers[kind](row, slotOf(kind, sourceY));
    }
    resampleDown(table + y * pairs * PAIR_WORDS * 4, (weights.length + 1) >> 1, sums, target, count, shape.sampleBytes);
  });
}

/**
 * Samples `source`, lying at `picture` on the lattice's canvas, at the lattice's points. Beyond it is black.
 * The two orders of passes round differently, so pattern mode, whose bits are fixed, always goes across first.
 */
export function scaled(plan: Plan, source: Rows, picture: Rectangle, lattice: Lattice, filter: Filter | TapsAt): Rows {
  if (isIdentity(source, picture, lattice)) return source;
  const at: TapsAt =
    typeof filter === 'string' ? (center, size, length) => tapsAt(filter, center, size, length) : filter;
  const taps = gridTaps(source, picture, lattice, at, at);
  const shape = scaledShape(lattice, source.channels, source.sampleBytes);
  if (isMovedOnly(taps)) return moved(plan, source, taps, shape);
  const reduction = (source.height / picture.height) * lattice.step.height;
  const isShrunk = reduction >= LEAST_REDUCTION_DOWN_FIRST[source.sampleBytes] && reduction <= MAX_REDUCTION_DOWN_FIRST;
  const scale = isShrunk && plan.options.mode === 'video' && filter !== 'nearest' ? scaledDownFirst : scaledAcrossFirst;
  return scale(plan, source, taps, shape);
}
