// The comparisons from which each family builds its checks.
import type { Limit } from '../../devices/limit.js';
import { atLeast, atMost, type Comparison, type Finding } from '../../ratings/finding.js';
import type { PlannedPattern, SequencePlan } from '../plan.js';

export const US_PER_SECOND = 1e6;

export interface StorageFacts {
  /** The size of each image's files, if they have been made. */
  readonly imageBytes?: readonly number[];
  /** Where the user's DLPC350 firmware has its image block. */
  readonly blockOffset?: number;
  readonly imageLoadUs?: number;
}

/** A limit on patterns a second. */
export interface RateLimit {
  readonly limit: Limit;
  /** The shortest period, in whole microseconds, that counts as within the limit. */
  readonly shortestPeriodUs: number;
  /** The status of a faster rate. */
  readonly miss: 'warning' | 'broken';
}

/**
 * A rate limit that comes from a frame rate. Its period is rounded down, since 24 patterns of 695 µs would not fit the
 * frame that gives 1440 Hz.
 */
export function streamedRate(limit: Limit): RateLimit {
  return { limit, shortestPeriodUs: Math.floor(US_PER_SECOND / limit.value), miss: 'broken' };
}

/** The time that patterns may fill in a frame. Times are set in whole microseconds, so 60 Hz allows 16667. */
export function frameTimeUs(fps: number): number {
  return Math.max(US_PER_SECOND / fps, Math.round(US_PER_SECOND / fps));
}

/** Passes a finding that misses its limit only because times are whole microseconds. */
export function withinRounding(finding: Finding): Finding {
  if (finding.status === 'ok') return finding;
  const message = `${finding.message} That is the limit, to a whole microsecond.`;
  return { ...finding, status: 'ok', message, nearest: null };
}

/** The index of the least value. */
export function indexOfLeast(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value < values[best] ? i : best), 0);
}

export function exposureOf({ exposureUs }: PlannedPattern): number {
  return exposureUs ?? 0;
}

export function withValue({ source }: Limit<unknown>, value: number): Limit {
  return { value, source };
}

type Bound = Pick<Comparison, 'code' | 'limit' | 'miss' | 'advice'>;

type TimeName = 'exposureUs' | 'preDarkUs' | 'postDarkUs';

const TIME_NAMES = { exposureUs: 'exposure', preDarkUs: 'dark time before', postDarkUs: 'dark time after' };

/** Compares one time of each pattern with that pattern's bound, and reports the worst. Skips patterns with no bound. */
export function checkTimes(
  { patterns }: SequencePlan,
  name: TimeName,
  compare: typeof atLeast,
  boundOf: (pattern: PlannedPattern) => Bound | undefined,
): Finding[] {
  // One finding for each different limit, so that every depth of a mixed sequence is reported.
  const worst = new Map<number, [index: number, bound: Bound]>();
  const sign = compare === atLeast ? 1 : -1;
  const time = (index: number): number => patterns[index][name] ?? 0;
  patterns.forEach((pattern, i) => {
    const bound = boundOf(pattern);
    const held = bound && worst.get(bound.limit.value);
    if (bound && (!held || sign * time(i) < sign * time(held[0]))) worst.set(bound.limit.value, [i, bound]);
  });
  return [...worst.values()].map(([i, bound]) => {
    const subject = `The ${TIME_NAMES[name]}${name === 'exposureUs' ? ' of' : ''} pattern ${i} (${patterns[i].depth}-bit)`;
    return compare({ ...bound, subject, value: time(i), unit: 'µs', nearest: { [name]: bound.limit.value } });
  });
}

export function runningTotals(amounts: readonly number[], start = 0): number[] {
  let total = start;
  return amounts.map((amount) => (total += amount));
}

/** Checks that patterns fit a store. `used` is the running total after each, so a finding can say how many fit. */
export function checkRoom(code: string, subject: string, used: readonly number[], limit: Limit, unit = ''): Finding {
  const count = used.findIndex((amount) => amount > limit.value);
  const finding = atMost({ code, subject, value: used[used.length - 1], limit, unit, nearest: { count } });
  if (count >= 0 || unit === '') return finding;
  return { ...finding, message: `${finding.message} That leaves ${limit.value - used[used.length - 1]} ${unit}.` };
}
