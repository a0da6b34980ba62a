import { roundUp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { lineBytesOf, type RowShape } from '../rows.js';
import { litRange, mostTaps, pairedWeights, type Taps } from './taps.js';

const STEADY_BLOCK = 16;

// Both tables are laid out as assembly/pipeline/resample.ts describes.

/** Undefined if some four outputs start too far apart to share one vector. */
function windowTable(outputs: readonly Taps[], vectors: number, sampleBytes: number): Uint8Array | undefined {
  const isQuad = sampleBytes === 1 && vectors > 1;
  const gathered = sampleBytes === 1 && !isQuad ? [0, 0x80, 1, 0x80] : [0, 1, 2, 3];
  const groupBytes = 32 + 16 * vectors;
  const bytes = new Uint8Array((roundUp(outputs.length, 8) / 4) * groupBytes);
  const words = new Int16Array(bytes.buffer);
  const offsets = new Uint32Array(bytes.buffer);
  for (let x = 0; x < outputs.length; x++) {
    const [at, lane] = [(x >> 2) * groupBytes, x & 3];
    const { first, weights } = outputs[x];
    if (lane === 0) offsets[at / 4] = sampleBytes * Math.min(...outputs.slice(x, x + 4).map((taps) => taps.first));
    const byte = first * sampleBytes - offsets[at / 4];
    if (byte + 4 > 16) return undefined;
    for (let i = 0; i < 4; i++) bytes[at + 16 + 4 * lane + i] = byte + gathered[i];
    for (let tap = 0; tap < weights.length; tap++) {
      const slot = isQuad ? (tap & ~3) + [0, 2, 1, 3][tap & 3] : tap;
      words[at / 2 + 16 + 8 * (slot >> 1) + 2 * lane + (slot & 1)] = weights[tap];
    }
  }
  return bytes;
}

function runTable(outputs: readonly Taps[], vectors: number, sampleBytes: number): Int16Array {
  const groupWords = 8 + 32 * vectors;
  const words = new Int16Array(Math.ceil(outputs.length / 4) * groupWords);
  const offsets = new Uint32Array(words.buffer);
  outputs.forEach(({ first, weights }, x) => {
    const [at, lane] = [(x >> 2) * groupWords, x & 3];
    offsets[at / 2 + lane] = first * sampleBytes;
    weights.forEach((weight, tap) => (words[at + 8 + 32 * (tap >> 3) + 8 * lane + (tap & 7)] = weight));
  });
  return words;
}

/** Scales one row into deep codes. */
type AcrossScaler = (row: Pointer, target: Pointer) => void;

/** For outputs that each have their own weights. It may write seven zeros past the last. */
function tableScaler(plan: Plan, source: RowShape, outputs: readonly Taps[], targetLine: number): AcrossScaler {
  const { workspace, kernels } = plan;
  const taps = mostTaps(outputs);
  const { sampleBytes, channels } = source;

  const windowVectors = roundUp(taps, sampleBytes === 1 && taps > 2 ? 4 : 2) / 2;
  const windows = windowTable(outputs, windowVectors, sampleBytes);
  const weightVectors = windows ? windowVectors : Math.ceil(taps / 8);
  const kernel = windows ? kernels.resampleAcrossWindows : kernels.resampleAcrossRuns;
  const table = workspace.put(windows ?? runTable(outputs, weightVectors, sampleBytes));
  // Every output reads as many taps as the widest, so the last may read this far past the source, with no weight.
  workspace.allocate(roundUp(taps, 8) * sampleBytes);

  const sourceLine = lineBytesOf(source);
  const count = outputs.length;
  return (row, target) =>
    kernel(row, sourceLine, sampleBytes, channels, table, weightVectors, target, targetLine, count);
}

/** For outputs that share their weights, and lie one source pixel apart, or two deep codes. They come in blocks of 16. */
function steadyScaler(plan: Plan, source: RowShape, outputs: readonly Taps[], targetLine: number): AcrossScaler {
  const { zipLines, weighPairs } = plan.kernels;
  const { sampleBytes, channels } = source;
  const [{ first, weights }, count] = [outputs[0], outputs.length];
  const step = outputs[1].first - first;
  const pairs = pairedWeights(weights);
  const table = plan.workspace.put(Int32Array.from(pairs.flatMap((both, i) => [(8 * i) / step, both])));
  const pairCount = count + 2 * pairs.length;
  const zipped = plan.workspace.allocate(4 * pairCount);
  const sourceLine = lineBytesOf(source);
  return (row, target) => {
    for (let channel = 0; channel < channels; channel++, target += targetLine) {
      const line = row + channel * sourceLine + first * sampleBytes;
      // At 1:1 each sample is paired with the next. At 2:1 a line of deep codes is in pairs as it stands.
      if (step === 1) zipLines(line, line + sampleBytes, zipped, pairCount, sampleBytes);
      weighPairs(step === 1 ? zipped : line, table, pairs.length, target, count, sampleBytes);
    }
  };
}

/** The outputs around the middle that `steadyScaler` can take. Near the edges taps are left out, so those differ. */
function steadyRange(outputs: readonly Taps[], sampleBytes: number): { start: number; end: number } {
  const middle = outputs.length >> 1;
  if (outputs.length < STEADY_BLOCK) return { start: 0, end: 0 };
  const { first, weights } = outputs[middle];
  const step = outputs[middle + 1].first - first;
  const isAlike = (x: number): boolean =>
    outputs[x]?.first === first + (x - middle) * step &&
    outputs[x].weights.length === weights.length &&
    outputs[x].weights.every((weight, tap) => weight === weights[tap]);
  let [start, end] = [middle, middle];
  while (isAlike(start - 1)) start--;
  while (isAlike(end)) end++;
  const count = step === 1 || (step === 2 && sampleBytes === 2) ? end - start - ((end - start) % STEADY_BLOCK) : 0;
  return 2 * count > outputs.length ? { start, end: start + count } : { start: 0, end: 0 };
}

/** Whether most outputs share their weights, as they do at 1:1 and at 2:1. */
export function isSteady(outputs: readonly Taps[]): boolean {
  const lit = litRange(outputs);
  return steadyRange(outputs.slice(lit.start, lit.end), 2).end > 0;
}

/** Returns a function that scales one row into deep codes. Zeros in the bars at the sides stay zeros. */
export function acrossScaler(plan: Plan, source: RowShape, all: readonly Taps[], targetLine: number): AcrossScaler {
  const lit = litRange(all);
  const outputs = all.slice(lit.start, lit.end);
  const { start, end } = steadyRange(outputs, source.sampleBytes);
  const part = (create: typeof tableScaler, from: number, to: number): AcrossScaler => {
    const scale = create(plan, source, outputs.slice(from, to), targetLine);
    return (row, target) => scale(row, target + 2 * (lit.start + from));
  };
  const right = part(tableScaler, end, outputs.length);
  if (start === end) return right;
  const [left, middle] = [part(tableScaler, 0, start), part(steadyScaler, start, end)];
  return (row, target) => {
    left(row, target);
    middle(row, target);
    right(row, target);
  };
}
