import type { Pointer } from '../../wasm/workspace.js';
import type { Frame } from '../frame.js';
import { dataPlanes, type DataPlane, type PackedLayout } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import {
  computedRows,
  DEEP_WHITE,
  lineBytesOf,
  rowShape,
  RUN_ROWS,
  spanOf,
  viewRows,
  type Rows,
  type Runs,
} from '../rows.js';
import { markedSamples } from './threshold.js';
import { rowWindow } from './window.js';

export const ALPHA_LINE = 3;

/** The swizzle for `deinterleave`: 32 bits of each channel, then of alpha. */
function sortingMask({ sampleBytes, samples, order, hasAlpha }: PackedLayout): Uint8Array {
  return Uint8Array.from({ length: 16 }, (_, i) => {
    const [line, byte] = [i >> 2, i & 3];
    const sample = line === ALPHA_LINE && hasAlpha ? samples - 1 : order[line];
    if (sample === undefined) return 0x80;
    return (Math.floor(byte / sampleBytes) * samples + sample) * sampleBytes + (byte % sampleBytes);
  });
}

function runsOf(plan: Plan, plane: DataPlane): Runs {
  const window = rowWindow(plan, plane, RUN_ROWS);
  return { stride: plane.stride, read: (y, rowCount) => window(y, y + rowCount - 1) };
}

/** The stored samples, a line per channel. Alpha, if any, lies in a fourth line behind them. */
function storedSamples(plan: Plan, frame: Frame, layout: PackedLayout): Rows {
  const [plane] = dataPlanes(frame.format, frame.width, frame.height, frame.stride);
  const window = rowWindow(plan, plane);
  const shape = rowShape(frame, layout.order.length, layout.sampleBytes);
  if (layout.samples === 1) return viewRows(shape, (y) => window(y, y), undefined, runsOf(plan, plane));

  const { deinterleave } = plan.kernels;
  const lineBytes = lineBytesOf(shape);
  const mask = plan.workspace.put(sortingMask(layout));
  const row = plan.workspace.allocate((ALPHA_LINE + 1) * lineBytes);
  const [stepBytes, byteCount] = [4 * layout.samples, frame.width * layout.sampleBytes];
  const read = (y: number): Pointer => {
    deinterleave(window(y, y), stepBytes, mask, row, lineBytes, byteCount);
    return row;
  };
  const isPlainRgb = frame.format === 'rgb24' || frame.format === 'rgb48le';
  return viewRows(shape, read, undefined, isPlainRgb ? runsOf(plan, plane) : undefined);
}

/** The OR of the frame's samples, or of enough of them to pass `enough`. */
export function usedBits(plan: Plan, source: Rows, enough: number): number {
  const lineBytes = lineBytesOf(source);
  let bits = 0;
  for (let y = 0; y < source.height && bits <= enough; y++) {
    const row = source.read(y);
    for (let channel = 0; channel < source.channels; channel++) {
      bits |= plan.kernels.orSamples(row + channel * lineBytes, source.width, source.sampleBytes);
    }
  }
  return bits;
}

/** A picture of zeros and ones means off and on, though its top bits are all zero. */
function withMasksExpanded(plan: Plan, stored: Rows, layout: PackedLayout): Rows {
  let isMask = false;
  plan.onStart(() => (isMask = usedBits(plan, stored, 1) === 1));
  const count = spanOf(stored);
  // Plain grey rows lie in the window itself, which a second reading must find unchanged.
  const copy = layout.samples === 1 ? plan.workspace.allocate(lineBytesOf(stored)) : undefined;
  return viewRows(stored, (y) => {
    const row = stored.read(y);
    if (!isMask) return row;
    plan.kernels.expandMask(row, copy ?? row, count, stored.sampleBytes);
    return copy ?? row;
  });
}

function overBlack(plan: Plan, source: Rows): Rows {
  const { layOverBlack } = plan.kernels;
  const { width, channels, sampleBytes } = source;
  const lineBytes = lineBytesOf(source);
  return viewRows(source, (y) => {
    const row = source.read(y);
    for (let channel = 0; channel < channels; channel++) {
      layOverBlack(row + channel * lineBytes, row + ALPHA_LINE * lineBytes, width, sampleBytes);
    }
    return row;
  });
}

/** The top bytes of 16-bit samples. Rows with padding between them are left to be read one at a time. */
function topBytesOfRuns(plan: Plan, { runs, width, channels }: Rows): Runs | undefined {
  const stride = channels * width;
  if (runs?.stride !== 2 * stride) return undefined;
  const run = plan.workspace.allocate(RUN_ROWS * stride);
  const read = (y: number, rowCount: number): Pointer => {
    plan.kernels.narrowToBytes(runs.read(y, rowCount), run, rowCount * stride, 0, 8);
    return run;
  };
  return { stride, read };
}

/** 16-bit samples become deep codes, or with `keepsTopBits` their top bytes. */
export function asCodes(plan: Plan, source: Rows, keepsTopBits: boolean): Rows {
  const { narrowToBytes, scaleSamples } = plan.kernels;
  const count = spanOf(source);
  const codes = computedRows(plan, { ...source, sampleBytes: keepsTopBits ? 1 : 2 }, (y, target) =>
    keepsTopBits
      ? narrowToBytes(source.read(y), target, count, 0, 8)
      : scaleSamples(source.read(y), target, count, DEEP_WHITE, 16, DEEP_WHITE),
  );
  return keepsTopBits ? viewRows(codes, codes.read, codes.fill, topBytesOfRuns(plan, source)) : codes;
}

/** `stored` is the samples as they came. `shown` is the same after the threshold or a mask's expansion, and alpha. */
export function unpackPacked(plan: Plan, frame: Frame, layout: PackedLayout): { stored: Rows; shown: Rows } {
  const { mode, depth, threshold } = plan.options;
  const stored = storedSamples(plan, frame, layout);
  let shown = stored;
  if (threshold !== null) shown = markedSamples(plan, stored, threshold, layout.samples > 1);
  else if (mode === 'pattern' && depth === 1) shown = withMasksExpanded(plan, stored, layout);
  return { stored, shown: layout.hasAlpha ? overBlack(plan, shown) : shown };
}

export function unpackRgb565(plan: Plan, frame: Frame): Rows {
  const window = rowWindow(plan, dataPlanes(frame.format, frame.width, frame.height, frame.stride)[0]);
  const shape = rowShape(frame, 3, 1);
  const { lineSamples, width } = shape;
  return computedRows(plan, shape, (y, target) => plan.kernels.unpackRgb565(window(y, y), target, lineSamples, width));
}
