import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowBytesOf, rowCopier, spanOf, whenChanged, type Rows } from '../rows.js';
import { lookedUp, type LookUp } from './degamma.js';
import { diamondDiffusionWeights, isDitheredOnDiamond, jittered, onDiamond } from './diamond-dither.js';
import { blueNoiseMask, MASK_SIDE, orderedMask } from './threshold-masks.js';

/** Odd and near 256 over the golden ratio: a pixel's thresholds spread evenly at once, and take all 256 values. */
const TEMPORAL_STEP = 159;
const DIFFUSED_ROWS = 8;
/** Floyd and Steinberg's sixteenths of the errors above left, above, above right and to the left. */
const SQUARE_WEIGHTS = [1, 5, 3, 7];
/** Room on each side of a line for the skew of `diffuseEightRows`. */
const DIFFUSION_MARGIN_BYTES = 64;

/** Levels with eight fraction bits, or with `lookUps` the codes that those turn into such levels. */
export interface FineLevels {
  readonly pictures: Rows[];
  readonly lookUps?: readonly LookUp[];
}

function rounded(plan: Plan, levels: Rows): Rows {
  const count = spanOf(levels);
  return computedRows(plan, { ...levels, sampleBytes: 1 }, (y, target) =>
    plan.kernels.narrowToBytes(levels.read(y), target, count, 128, 8),
  );
}

/** All channels share a threshold, so that greys stay grey. `lookUps` are for byte codes. */
function thresholded(plan: Plan, source: Rows, mask: Uint8Array, offset: number, lookUps?: readonly LookUp[]): Rows {
  const { workspace, kernels, options } = plan;
  const still = workspace.put(mask);
  const thresholds = workspace.allocate(2 * mask.length);
  // Adding to Bayer's thresholds makes stripes at some indexes. Flipping their bits only reflects the pattern.
  const flips = options.dither === 'ordered' && isDitheredOnDiamond(options);
  plan.onStart(({ index }) => {
    const step = ((options.temporal ? index % 256 : 0) * TEMPORAL_STEP + offset) % 256;
    kernels.moveThresholds(still, flips ? step : 0, flips ? 0 : step, thresholds, mask.length);
  });
  const maskRows = mask.length / MASK_SIDE;
  const { width, channels, lineSamples } = source;
  const { thresholdLine, lookUpAndThreshold } = kernels;
  return computedRows(plan, { ...source, sampleBytes: 1 }, (y, target) => {
    const row = source.read(y);
    const tile = thresholds + 2 * MASK_SIDE * (y % maskRows);
    for (let channel = 0, at = 0; channel < channels; channel++, at += lineSamples) {
      if (lookUps) lookUpAndThreshold(row + at, lookUps[channel % lookUps.length].entries, tile, target + at, width);
      else thresholdLine(row + 2 * at, tile, target + at, width);
    }
  });
}

/** Errors run downward, so unlike other stages this one must be read in order. */
function diffused(plan: Plan, levels: Rows, weightsOfRow: (y: number) => readonly number[]): Rows {
  const { workspace, kernels } = plan;
  const { width, height, channels } = levels;
  const lineBytes = lineBytesOf(levels);
  const [paddedLine, paddedRow] = [lineBytes, rowBytesOf(levels)].map((bytes) => bytes + 2 * DIFFUSION_MARGIN_BYTES);
  const band = workspace.allocate(DIFFUSED_ROWS * paddedRow) + DIFFUSION_MARGIN_BYTES;
  const errors = workspace.allocate(channels * paddedLine);
  plan.onStart(() => workspace.bytes.fill(0, errors, errors + channels * paddedLine));

  const weights = workspace.put(
    Int16Array.from(
      { length: 4 * DIFFUSED_ROWS },
      (_, i) => 16 * weightsOfRow(i % DIFFUSED_ROWS)[Math.floor(i / DIFFUSED_ROWS)],
    ),
  );
  const copy = rowCopier(plan, levels);
  const bandAt = whenChanged(plan, (top) => {
    for (let y = top; y < Math.min(top + DIFFUSED_ROWS, height); y++) copy(y, band + (y - top) * paddedRow);
    for (let channel = 0; channel < channels; channel++) {
      const lineErrors = errors + channel * paddedLine + DIFFUSION_MARGIN_BYTES;
      kernels.diffuseEightRows(band + channel * lineBytes, paddedRow, weights, lineErrors, width);
    }
    return band;
  });
  const count = spanOf(levels);
  return computedRows(plan, { ...levels, sampleBytes: 1 }, (y, target) => {
    const inBand = y % DIFFUSED_ROWS;
    kernels.narrowToBytes(bandAt(y - inBand) + inBand * paddedRow, target, count, 0, 8);
  });
}

/** Fine levels become whole ones. */
export function dithered(plan: Plan, { pictures, lookUps }: FineLevels): Rows[] {
  const { dither, diamondShift } = plan.options;
  const isDiamond = isDitheredOnDiamond(plan.options);
  const square = dither === 'ordered' ? orderedMask() : dither === 'blue-noise' ? blueNoiseMask(plan) : undefined;
  const mask = square && isDiamond ? onDiamond(square, diamondShift) : square;
  return pictures.map((picture, subframe) => {
    const offset = (subframe * 256) / pictures.length;
    if (mask && picture.sampleBytes === 1) return thresholded(plan, picture, mask, offset, lookUps);
    const levels = lookUps ? lookedUp(plan, picture, lookUps) : picture;
    if (mask) return thresholded(plan, levels, mask, offset);
    if (dither === 'none') return rounded(plan, levels);
    if (!isDiamond) return diffused(plan, levels, () => SQUARE_WEIGHTS);
    return diffused(plan, jittered(plan, levels), (y) => diamondDiffusionWeights(y, diamondShift));
  });
}
