// Looks at every row that the stages read, while it is in cache, for values that the mirrors cannot tell apart.
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { lineBytesOf, viewRows, type Rows, type Runs } from '../rows.js';

/** The size of the `seen` table of `hasClash`, for up to 256 levels. */
export const SEEN_BYTES = 4 * (2 + 256);
const SUM_BYTES = 16;

/** What the rows read so far hold. The arrays are views of the survey's own memory. */
export interface Findings {
  hasColor: boolean;
  hasClash: boolean;
  /** The two vectors of `gatherBits`. */
  readonly sums: Int32Array;
  /** At depth 1, the value that became each level, plus one; 0 if none did. */
  readonly levelValues: Int32Array;
}

export interface Survey {
  /** The same rows. Reading them feeds the survey. */
  readonly rows: Rows;
  /** Changing them changes the answers below, which is how the surveys of a frame's bands are merged. */
  findings(): Findings;
  /** Whether the channels of a pixel differ, though only one is shown. */
  hasColor(): boolean;
  /** Whether every value is a level of the depth, shifted up or repeated to fill its sample. */
  holdsWholeLevels(): boolean;
  /** Whether two different values become the same level. */
  hasClash(): boolean;
  /** The OR of the values, or of enough of them to pass `enough`. */
  usedBits(enough: number): number;
  /** The OR of all the stored values, if the slicer took the frame as it came. */
  slicedBits(): number | undefined;
}

export function surveyed(plan: Plan, source: Rows, isMono: boolean): Survey {
  const { kernels, workspace } = plan;
  const { depth, dither, crop, stereo } = plan.options;
  const { sampleBytes } = source;
  const droppedBits = 8 * sampleBytes - depth;
  const lineBytes = lineBytesOf(source);
  const area = crop && stereo === 'off' ? crop : { ...source, x: 0, y: 0 };
  const { width } = area;
  const left = area.x * sampleBytes;
  const lines = isMono ? 1 : source.channels;
  const seeksColor = isMono && source.channels === 3;
  const cutsGreys = dither === 'none' && droppedBits > 0;

  const sums = workspace.allocate(2 * SUM_BYTES + SEEN_BYTES);
  const seen = sums + 2 * SUM_BYTES;
  const found = { hasColor: false, hasClash: false };
  plan.onStart(() => {
    found.hasColor = found.hasClash = false;
    workspace.bytes.fill(0, sums, seen + SEEN_BYTES);
  });

  const seekClash = (line: Pointer, count: number): boolean =>
    (found.hasClash ||= kernels.hasClash(line, count, sampleBytes, droppedBits, seen) !== 0);
  // Two levels can be told apart exactly at full speed. With more, a cheaper test clears most pictures first.
  const look = (line: Pointer, count: number): void =>
    void (depth === 1
      ? seekClash(line, count)
      : kernels.gatherBits(line, count * sampleBytes, sampleBytes, depth, sums));
  const read = (y: number): Pointer => {
    const row = source.read(y);
    if (seeksColor) found.hasColor ||= kernels.hasColor(row + left, lineBytes, width * sampleBytes) !== 0;
    if (cutsGreys && !found.hasColor)
      for (let line = 0; line < lines; line++) look(row + left + line * lineBytes, width);
    return row;
  };
  let isSlicedAsStored = false;
  const onSliced: Runs['onSliced'] = (planes, planeBytes, byteCount) => {
    isSlicedAsStored = true;
    for (let line = 0; line < lines; line++) {
      kernels.gatherPlaneBits(planes + 8 * line * planeBytes, planeBytes, byteCount, depth, sums);
    }
  };
  // Bytes keep all their bits when sliced, and are quicker to test then. Deeper runs are only read if they are unpadded.
  const watched = (runs: Runs): Runs => {
    const readAndLook: Runs['read'] = (y, rowCount) => {
      const run = runs.read(y, rowCount);
      look(run, rowCount * source.width * source.channels);
      return run;
    };
    return sampleBytes === 1 ? { ...runs, onSliced } : { ...runs, read: readAndLook };
  };

  /** Reads the frame again, until `isEnough` holds for a line. */
  const someLine = (isEnough: (line: Pointer) => boolean): boolean => {
    for (let y = area.y; y < area.y + area.height; y++) {
      const row = source.read(y) + left;
      for (let line = 0; line < lines; line++) if (isEnough(row + line * lineBytes)) return true;
    }
    return false;
  };
  const wordsAt = (start: Pointer, count: number): Int32Array => new Int32Array(workspace.bytes.buffer, start, count);
  const gathers = cutsGreys && depth > 1;
  const sumAt = (sum: Pointer): number => kernels.orSamples(sum, SUM_BYTES / sampleBytes, sampleBytes);
  const holdsWholeLevels = (): boolean =>
    gathers && (sumAt(sums) % 2 ** droppedBits === 0 || sumAt(sums + SUM_BYTES) < 2 ** depth);

  return {
    rows: seeksColor || cutsGreys ? viewRows(source, read, undefined, source.runs && watched(source.runs)) : source,
    findings: () => Object.assign(found, { sums: wordsAt(sums, 8), levelValues: wordsAt(seen + 8, 2) }),
    hasColor: () => found.hasColor,
    holdsWholeLevels,
    hasClash: () => found.hasClash || (gathers && !holdsWholeLevels() && someLine((line) => seekClash(line, width))),
    slicedBits: () => (isSlicedAsStored ? sumAt(sums) : undefined),
    usedBits(enough) {
      if (gathers) return sumAt(sums);
      let bits = 0;
      someLine((line) => (bits |= kernels.orSamples(line, width, sampleBytes)) > enough);
      return bits;
    },
  };
}
