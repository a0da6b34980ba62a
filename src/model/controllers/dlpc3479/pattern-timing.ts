import { DLPC3479 } from '../../../devices/controllers/dlpc3479.js';
import { formatUs } from '../../log.js';
import type { Chip } from './chip.js';

export interface PatternTimes {
  readonly exposureUs: number;
  readonly preDarkUs: number;
  readonly postDarkUs: number;
}

/** The planes of one pattern of a sequence type such as "8-bit-rgb". */
export function shapeOf(sequenceType: string): { depth: number; colors: number } {
  return { depth: parseInt(sequenceType), colors: sequenceType.endsWith('rgb') ? 3 : 1 };
}

/** TI's own minimums depend on the firmware and are not published. No firmware can beat the DMD's load time. */
export function minExposureUs({ board }: Chip, planeCount: number): number {
  return Math.ceil(planeCount * board.dmd.loadUs);
}

/** The datasheet gives these as rates over a whole frame, and does not say what the chip makes of a faster burst. */
function warnOfRate({ board }: Chip, { preDarkUs, exposureUs, postDarkUs }: PatternTimes, planeCount: number): void {
  const maxHz = (planeCount < 8 ? DLPC3479.limits.rates.binaryRateHz : DLPC3479.limits.rates.greyRateHz).value;
  const periodUs = preDarkUs + exposureUs + postDarkUs;
  if (periodUs >= Math.floor(1e6 / maxHz)) return;
  board.log.warning('PATTERN_RATE', `Patterns of ${formatUs(periodUs)} come faster than the datasheet's ${maxHz} Hz.`);
}

/** Sets the light-control error, if the times cannot be played. */
export function arePlayable(chip: Chip, times: PatternTimes, planeCount: number): boolean {
  const { exposureUs, preDarkUs } = times;
  const { status, sequencer } = chip;
  const leastUs = minExposureUs(chip, planeCount);
  if (exposureUs < leastUs) {
    const need = `loading its ${planeCount === 1 ? 'plane' : `${planeCount} planes`} takes ${formatUs(leastUs)}`;
    status.failSequence(
      'exposure',
      'EXPOSURE_TOO_SHORT',
      `A pattern's exposure is ${formatUs(exposureUs)}, but ${need}.`,
    );
    return false;
  }
  warnOfRate(chip, times, planeCount);
  const { enabled, delayUs } = sequencer.outputs.exposure.settings;
  if (!enabled || delayUs >= -preDarkUs) return true;
  const lead = `${formatUs(-delayUs)} before the exposure, but the dark time before it is ${formatUs(preDarkUs)}`;
  status.failSequence('trigger-2-delay', 'TRIGGER_DELAY', `TRIG_OUT_2 is to come ${lead}.`);
  return false;
}
