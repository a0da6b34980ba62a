import type { Frame } from '../frame.js';
import type { Plan } from '../plan.js';
import { computedRows, DEEP_WHITE, type Rows } from '../rows.js';

/**
 * Stretches grey to the full range when the `range` option says that it is limited. That applies only to video's luma,
 * which the stream readers mark as `full`. Any other grey is a picture or a mask, and keeps its codes.
 */
export function withFullRange(plan: Plan, frame: Frame, grey: Rows): Rows {
  if (grey.channels !== 1 || frame.range !== 'full' || plan.options.range !== 'limited') return grey;
  const { width, sampleBytes } = grey;
  // In 16 bits the limits are 16 x 256 and 235 x 256, which is a little less than the 8-bit codes x 257.
  const [unit, white] = sampleBytes === 1 ? [1, 255] : [(DEEP_WHITE * 256) / 65535, DEEP_WHITE];
  const [black, top] = [16, 235].map((code) => Math.floor(code * unit));
  const extraGain = Math.round(2 ** 15 * (white / (top - black) - 1));
  return computedRows(plan, grey, (y, target) =>
    plan.kernels.stretchCodes(grey.read(y), target, width, sampleBytes, black, extraGain),
  );
}
