import type { Plan } from '../plan.js';
import { computedRows, DEEP_WHITE, lineBytesOf, spanOf, viewRows, type Rows } from '../rows.js';

const TEN_BIT_WHITE = 1023;

/** Stored samples above `threshold` become full scale, and the rest 0. Colour is marked in place, beside its alpha. */
export function markedSamples(plan: Plan, stored: Rows, threshold: number, isInPlace: boolean): Rows {
  const white = 256 ** stored.sampleBytes - 1;
  const count = spanOf(stored);
  const copy = isInPlace ? undefined : plan.workspace.allocate(lineBytesOf(stored) * stored.channels);
  return viewRows(stored, (y) => {
    const row = stored.read(y);
    plan.kernels.markAbove(row, copy ?? row, count, stored.sampleBytes, Math.min(threshold, white), white);
    return copy ?? row;
  });
}

/** The same for the codes that YCbCr or RGB565 became. Deep codes stand for 10-bit values. */
export function markedCodes(plan: Plan, codes: Rows, threshold: number): Rows {
  if (codes.sampleBytes === 1) return markedSamples(plan, codes, threshold, false);
  const limit = Math.min(Math.floor(((threshold + 0.5) * DEEP_WHITE) / TEN_BIT_WHITE), DEEP_WHITE);
  const count = spanOf(codes);
  return computedRows(plan, codes, (y, target) =>
    plan.kernels.markAbove(codes.read(y), target, count, 2, limit, DEEP_WHITE),
  );
}

/** One line that is on where any of three marked channels is, so that a label of any colour counts. */
export function anyChannel(plan: Plan, marked: Rows): Rows {
  const [lineBytes, byteCount] = [lineBytesOf(marked), marked.width * marked.sampleBytes];
  return computedRows(plan, { ...marked, channels: 1 }, (y, target) =>
    plan.kernels.orLines(marked.read(y), lineBytes, target, byteCount),
  );
}
