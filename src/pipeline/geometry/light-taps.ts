// The filters for scaling linear light. They keep its sum: every source pixel gives the same total weight, whatever
// the ratio, and no weight is negative, since light that rang below black would be clipped and so gained.
import { clamp } from '../../common/size.js';
import { NO_TAPS, quantized, tapsAt, type Filter, type TapsAt } from './taps.js';

/** Stands in for a width of zero, by which the formula cannot divide. */
const LEAST_WIDTH = 1e-4;

/** The convolution of three boxes of these widths, up to a constant factor. */
function threeBoxes(x: number, a: number, b: number, c: number): number {
  const ramp = (at: number): number => Math.max(at, 0) ** 2;
  const oneBox = (at: number): number => ramp(at + a / 2) - ramp(at - a / 2);
  const twoBoxes = (at: number): number => oneBox(at + b / 2) - oneBox(at - b / 2);
  return twoBoxes(c / 2 - Math.abs(x)) - twoBoxes(-c / 2 - Math.abs(x));
}

/**
 * A box as wide as a source pixel keeps a flat field flat, and one as wide as the outputs' spacing keeps the sum. A
 * third widens them to the spread of `area`, or for every other filter to that of `bilinear`. Taps past an edge are
 * mirrored back.
 */
export function lightTaps(filter: Filter): TapsAt {
  return (center, footprint, sourceLength, spacing) => {
    if (tapsAt('nearest', center, footprint, sourceLength).weights.length === 0) return NO_TAPS;
    const spread = filter === 'area' ? footprint ** 2 + 1 : 2 * Math.max(footprint, 1) ** 2;
    const third = Math.sqrt(Math.max(spread - spacing ** 2 - 1, LEAST_WIDTH ** 2));
    const reach = (1 + spacing + third) / 2;
    const [from, end] = [Math.floor(center - reach + 0.5), Math.ceil(center + reach - 0.5)];
    const first = Math.max(from, 0);
    const weights = new Array<number>(Math.min(end, sourceLength) - first).fill(0);
    for (let pixel = from; pixel < end; pixel++) {
      const mirrored = pixel < 0 ? -1 - pixel : pixel >= sourceLength ? 2 * sourceLength - 1 - pixel : pixel;
      weights[clamp(mirrored - first, 0, weights.length - 1)] += threeBoxes(pixel + 0.5 - center, 1, spacing, third);
    }
    return quantized(first, weights);
  };
}
