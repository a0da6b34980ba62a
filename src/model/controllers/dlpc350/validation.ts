/** TI publishes what the validation bits mean, but not the rules. These are the checks of its GUI. */
import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import type { TimedLutEntry } from '../../../formats/boards/dlpc350-ini.js';
import { BLACK_PATTERN_NUMBER } from '../../../formats/boards/dlpc350-lut.js';
import { dlpc350PatternCount } from '../../../formats/boards/plane-order.js';
import type { VALIDATION_FLAGS } from '../../../protocols/dlpc350.js';
import { formatUs } from '../../log.js';

export type ValidationFlag = keyof typeof VALIDATION_FLAGS;

/** An entry with the times that it really gets. */
export interface Cue extends TimedLutEntry {
  /** The next entry shares this one's exposure. */
  readonly holdsTrigger: boolean;
}

/** Entries that share an exposure divide that of the first, and its dark time comes after the last. */
export function cuesOf(entries: readonly TimedLutEntry[]): Cue[] {
  const groups: TimedLutEntry[][] = [];
  for (const entry of entries) {
    if (entry.sharesExposure && groups.length > 0) groups[groups.length - 1].push(entry);
    else groups.push([entry]);
  }
  return groups.flatMap((group) => {
    const [exposureUs, darkUs] = [group[0].exposureUs / group.length, group[0].periodUs - group[0].exposureUs];
    return group.map((entry, i) => {
      const holdsTrigger = i < group.length - 1;
      return { ...entry, exposureUs, periodUs: exposureUs + (holdsTrigger ? 0 : darkUs), holdsTrigger };
    });
  });
}

export function isTriggered({ trigger }: TimedLutEntry): boolean {
  return trigger === 'rising' || trigger === 'falling';
}

function* faultsOf(cue: Cue, previous: Cue | undefined): Generator<[ValidationFlag, string]> {
  const { depth, patternNumber, exposureUs, periodUs } = cue;
  const leastUs = DLPC350.limits.minExposureUs.value.at(depth - 1);
  const leastDarkUs = DLPC350.limits.minDarkUs.value;
  if (depth < 1 || !leastUs) return yield ['badPatternNumber', `has depth ${depth}, and depths are 1 to 8`];
  const last = depth === 1 ? BLACK_PATTERN_NUMBER : dlpc350PatternCount(depth) - 1;
  const exposure = `has an exposure of ${formatUs(exposureUs)}`;
  if (patternNumber > last)
    yield ['badPatternNumber', `is number ${patternNumber}, and depth ${depth} has 0 to ${last}`];
  if (exposureUs < leastUs) yield ['badTiming', `${exposure}, and depth ${depth} needs ${formatUs(leastUs)}`];
  if (periodUs < exposureUs) yield ['badTiming', `${exposure}, which is longer than its period`];
  else if (periodUs > exposureUs && periodUs - exposureUs < leastDarkUs) {
    yield ['shortGap', `has a dark time of ${formatUs(periodUs - exposureUs)}, and needs none or ${leastDarkUs} µs`];
  }
  if (cue.sharesExposure && (previous?.blackFill ?? true)) {
    yield ['continuousTrigger', 'shares an exposure, but is first or follows a black fill'];
  }
  if (isTriggered(cue) && previous?.blackFill === false) {
    yield ['noBlackBeforeTrigger', 'waits for a trigger, and no black fill comes before it'];
  }
}

/** Each bit that validation sets, with the first entry that is its cause. */
export function validate(cues: readonly Cue[], repeat: boolean): Map<ValidationFlag, string> {
  const faults = new Map<ValidationFlag, string>();
  cues.forEach((cue, i) => {
    for (const [flag, fault] of faultsOf(cue, i > 0 || repeat ? cues.at(i - 1) : undefined)) {
      if (!faults.has(flag)) faults.set(flag, `Entry ${i} ${fault}.`);
    }
  });
  return faults;
}
