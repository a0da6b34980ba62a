import { formatUs } from '../../log.js';
import type { Chip } from './chip.js';
import { factsOf } from './facts.js';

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
  const { rates } = factsOf(board).limits;
  if (!rates) return;
  const maxHz = (planeCount < 8 ? rates.binaryRateHz : rates.greyRateHz).value;
  const periodUs = preDarkUs + exposureUs + postDarkUs;
  if (periodUs >= Math.floor(1e6 / maxHz)) return;
  board.log.warning('PATTERN_RATE', `Patterns of ${formatUs(periodUs)} come faster than the datasheet's ${maxHz} Hz.`);
}

/** The least times of internal patterns, for a controller whose sequences TI has listed. It lists depths 1 and 8. */
export function leastStoredTimes({ board }: Chip, depth: number, colors: number): PatternTimes | null {
  const times = factsOf(board).limits.internalTimes;
  if (!times || (depth !== 1 && depth !== 8)) return null;
  const [exposureUs] = (colors === 3 ? times.rgbExposureUs : times.monoExposureUs).value[depth === 1 ? 0 : 1];
  return { exposureUs, preDarkUs: times.minPreDarkUs.value, postDarkUs: times.minPostDarkUs.value };
}

const STORED_TIME_FAULTS = [
  ['exposureUs', 'exposure', 'EXPOSURE_TOO_SHORT', 'exposure'],
  ['preDarkUs', 'pre-dark', 'PATTERN_TIMING', 'dark time before'],
  ['postDarkUs', 'post-dark', 'PATTERN_TIMING', 'dark time after'],
] as const;

/** Sets the light-control error, if the firmware has no sequence for an internal pattern's times. */
export function fitStoredSequences(
  chip: Chip,
  entry: PatternTimes & { leds: readonly string[] },
  depth: number,
): boolean {
  const least = leastStoredTimes(chip, depth, entry.leds.length);
  const fault = least && STORED_TIME_FAULTS.find(([time]) => entry[time] < least[time]);
  if (!fault) return true;
  const [time, error, code, noun] = fault;
  const message = `A pattern's ${noun} is ${formatUs(entry[time])}, and the firmware needs ${formatUs(least[time])}.`;
  chip.status.failSequence(error, code, message);
  return false;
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
