import type { ResolvedOptions } from '../options.js';

export type Filter = ResolvedOptions['filter'];

const WEIGHT_ONE = 2 ** 14;
/** Keeps a point that lies on the border of two pixels from falling to either side by rounding. */
const TIE_BREAK = 1e-9;

/** The source pixels that make one output pixel. Outside the picture there are no weights. */
export interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
}

export const NO_TAPS: Taps = { first: 0, weights: [] };

/** The taps of every output row, and of every column in each kind of row: one kind, or two on a diamond array. */
export interface GridTaps {
  readonly rows: readonly Taps[];
  readonly columns: readonly (readonly Taps[])[];
}

/** A filter along one side. `spacing` is the distance between outputs; the rest are as `tapsAt` takes them. */
export type TapsAt = (center: number, footprint: number, sourceLength: number, spacing: number) => Taps;

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

const SHAPES = {
  bilinear: { radius: 1, weight: (x: number) => 1 - x },
  /** Catmull-Rom. */
  bicubic: {
    radius: 2,
    weight: (x: number) => (x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - x / 2) * x - 4) * x + 2),
  },
  lanczos: { radius: 3, weight: (x: number) => sinc(x) * sinc(x / 3) },
};

/** Rounds the running total rather than each weight, so that they sum to exactly one and a flat field stays flat. */
export function quantized(first: number, weights: number[]): Taps {
  const scale = WEIGHT_ONE / weights.reduce((sum, weight) => sum + weight);
  let [total, given] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    total += weights[i] * scale;
    weights[i] = Math.round(total) - given;
    given += weights[i];
  }
  const start = weights.findIndex((weight) => weight !== 0);
  return { first: first + start, weights: weights.slice(start, weights.findLastIndex((weight) => weight !== 0) + 1) };
}

/** `center` and `footprint` are in source pixels, whose centres lie on halves. Taps past the edge are left out. */
export function tapsAt(filter: Filter, center: number, footprint: number, sourceLength: number): Taps {
  const nearest = Math.floor(center + TIE_BREAK);
  if (nearest < 0 || nearest >= sourceLength) return NO_TAPS;
  if (filter === 'nearest') return { first: nearest, weights: [WEIGHT_ONE] };

  const widening = Math.max(footprint, 1);
  const reach = filter === 'area' ? (footprint + 1) / 2 : SHAPES[filter].radius * widening;
  const first = Math.max(Math.floor(center - reach + 0.5), 0);
  const end = Math.min(Math.ceil(center + reach - 0.5), sourceLength);
  const weights: number[] = [];
  for (let pixel = first; pixel < end; pixel++) {
    const distance = Math.abs(pixel + 0.5 - center);
    weights.push(
      filter === 'area' ? Math.min(reach - distance, footprint, 1) : SHAPES[filter].weight(distance / widening),
    );
  }
  return quantized(first, weights);
}

export function mostTaps(outputs: readonly Taps[]): number {
  return outputs.reduce((most, { weights }) => Math.max(most, weights.length), 1);
}

/** The outputs that lie on the picture. `end` is one past the last. */
export function litRange(outputs: readonly Taps[]): { start: number; end: number } {
  const isLit = ({ weights }: Taps): boolean => weights.length > 0;
  return { start: Math.max(outputs.findIndex(isLit), 0), end: outputs.findLastIndex(isLit) + 1 };
}

/** Each two weights in one 32-bit word, as a dot product takes them. With a `lead` of 1, a zero goes first. */
export function pairedWeights(weights: readonly number[], lead = 0): number[] {
  const pairs: number[] = [];
  for (let tap = -lead; tap < weights.length; tap += 2) {
    pairs.push((tap < 0 ? 0 : weights[tap] & 0xffff) | (tap + 1 < weights.length ? weights[tap + 1] << 16 : 0));
  }
  return pairs;
}
