import { roundUp, type Size } from '../common/size.js';
import type { Pointer } from '../wasm/workspace.js';
import type { Plan } from './plan.js';

/** White as a deep code: a byte with six fraction bits, which leaves an i16 room for a filter's overshoot. */
export const DEEP_WHITE = 255 * 64;
/** White as linear light: a byte with eight fraction bits. */
export const LIGHT_WHITE = 255 * 256;

/** A row is one line of samples per channel, `lineSamples` apart. */
export interface RowShape extends Size {
  readonly channels: number;
  readonly sampleBytes: 1 | 2;
  readonly lineSamples: number;
}

/** The most rows in a run. They fit the first-level cache, and spread the cost of a call into WASM. */
export const RUN_ROWS = 8;

/** Rows of whole pixels, with their channels side by side. */
export interface Runs {
  /** Bytes from one row to the next. */
  readonly stride: number;
  readonly read: (y: number, rowCount: number) => Pointer;
  /** The slicer calls this with the planes that it made of a run: eight for each channel, `planeBytes` apart. */
  readonly onSliced?: (planes: Pointer, planeBytes: number, byteCount: number) => void;
}

/** A stage's output. Stages pull rows from one another, so that a row passes through all of them while in cache. */
export interface Rows extends RowShape {
  /** Any row, in any order; downward is fastest. It is valid until the next call, and must not be changed. */
  readonly read: (y: number) => Pointer;
  /** Where the stage can, computes a row straight into the caller's memory. */
  readonly fill?: (y: number, target: Pointer) => void;
  /** Where no stage has moved or mixed the pixels of a grey or plain RGB frame, gives several rows at a call. */
  readonly runs?: Runs;
}

export function rowShape({ width, height }: Size, channels: number, sampleBytes: 1 | 2): RowShape {
  return { width, height, channels, sampleBytes, lineSamples: roundUp(width, 32) };
}

export function lineBytesOf(shape: RowShape): number {
  return shape.lineSamples * shape.sampleBytes;
}

export function rowBytesOf(shape: RowShape): number {
  return lineBytesOf(shape) * shape.channels;
}

/** The samples from a row's first to its last, for kernels that run through all of its lines as one. */
export function spanOf(shape: RowShape): number {
  return shape.lineSamples * (shape.channels - 1) + shape.width;
}

/** Builds every `Rows`, with the same fields in the same order, which keeps V8's calls between stages fast. */
export function viewRows(shape: RowShape, read: Rows['read'], fill?: Rows['fill'], runs?: Runs): Rows {
  const { width, height, channels, sampleBytes, lineSamples } = shape;
  return { width, height, channels, sampleBytes, lineSamples, read, fill, runs };
}

export function computedRows(plan: Plan, shape: RowShape, fill: (y: number, target: Pointer) => void): Rows {
  const row = plan.workspace.allocate(rowBytesOf(shape));
  const read = (y: number): Pointer => {
    fill(y, row);
    return row;
  };
  return viewRows(shape, read, fill);
}

/** Returns a function that puts a row of `source` at a given address. */
export function rowCopier({ workspace }: Plan, source: Rows): (y: number, target: Pointer) => void {
  const byteCount = spanOf(source) * source.sampleBytes;
  const copy = (y: number, target: Pointer): void => {
    const row = source.read(y);
    workspace.bytes.copyWithin(target, row, row + byteCount);
  };
  return source.fill ?? copy;
}

/** Holds the whole frame, end to end, for stages that need more than a few rows of it at once. */
export function storedRows(plan: Plan, source: Rows): Rows {
  const rowBytes = rowBytesOf(source);
  const rowsThatKernelsOverrun = 7;
  const first = plan.workspace.allocate(rowBytes * (source.height + rowsThatKernelsOverrun));
  const copy = rowCopier(plan, source);
  plan.onStart(() => {
    for (let y = 0; y < source.height; y++) copy(y, first + y * rowBytes);
  });
  return viewRows(source, (y) => first + y * rowBytes);
}

/** Remembers the last key, within a frame, and calls `load` only for another. */
export function whenChanged(plan: Plan, load: (key: number) => Pointer): (key: number) => Pointer {
  let lastKey = -1;
  let loaded = 0;
  plan.onStart(() => (lastKey = -1));
  return (key) => {
    if (key !== lastKey) loaded = load((lastKey = key));
    return loaded;
  };
}

/** The same codes as bytes or as deep codes. */
export function withSampleBytes(plan: Plan, source: Rows, sampleBytes: 1 | 2): Rows {
  if (source.sampleBytes === sampleBytes) return source;
  const { widenToDeep, narrowToBytes } = plan.kernels;
  const count = spanOf(source);
  return computedRows(plan, { ...source, sampleBytes }, (y, target) =>
    sampleBytes === 2
      ? widenToDeep(source.read(y), target, count)
      : narrowToBytes(source.read(y), target, count, 32, 6),
  );
}
