// Exposures, dark times and rates. Each finding is about the pattern that comes nearest to its limit.
import {
  DLPC3470_3478_LIMITS,
  DLPC3479_LIMITS,
  DLPC350_LIMITS,
  DLPC900_LIMITS,
  type Limit,
} from '../../devices/pattern-limits.js';
import { darkAfterUs, periodUs, type Plan, type PlannedPattern } from '../plan.js';
import { atLeast, atMost, unchecked, type Comparison, type Finding } from '../../ratings/finding.js';

export const US_PER_SECOND = 1e6;

/** The index of the least value. */
export function indexOfLeast(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value < values[best] ? i : best), 0);
}

function exposureOf({ exposureUs }: PlannedPattern): number {
  return exposureUs ?? 0;
}

export function withValue({ source }: Limit<unknown>, value: number): Limit {
  return { value, source };
}

function isRgb({ leds }: PlannedPattern): boolean {
  return leds.length === 3;
}

function picoExposures(pattern: PlannedPattern): readonly number[] {
  const { monoExposureUs, rgbExposureUs } = DLPC3470_3478_LIMITS;
  return (isRgb(pattern) ? rgbExposureUs : monoExposureUs).value[pattern.depth === 1 ? 0 : 1];
}

function hasPicoLimits({ device, format }: Plan): boolean {
  return format === 'pattern-block' && device.controller !== 'dlpc3479';
}

export function minExposure(plan: Plan, pattern: PlannedPattern): Limit | undefined {
  const { controller, id } = plan.device;
  const [dlpc350, dlpc900] = [DLPC350_LIMITS.minExposureUs, DLPC900_LIMITS.minExposureUs];
  if (controller === 'dlpc350') return withValue(dlpc350, dlpc350.value[pattern.depth - 1]);
  if (controller === 'dlpc900') return withValue(dlpc900, dlpc900.value[id][pattern.depth - 1]);
  return hasPicoLimits(plan) ? withValue(DLPC3470_3478_LIMITS.monoExposureUs, picoExposures(pattern)[0]) : undefined;
}

/** The limit on patterns a second, where we know one. */
export function maxRate({ device, fps }: Plan, { depth }: PlannedPattern): Limit | undefined {
  // A DLPC350's grey patterns are bounded by their least exposure alone.
  if (device.controller === 'dlpc350' && depth === 1)
    return fps === null ? DLPC350_LIMITS.burstRateHz : DLPC350_LIMITS.streamedRateHz;
  if (device.controller !== 'dlpc3479') return undefined;
  return depth === 1 ? DLPC3479_LIMITS.binaryRateHz : DLPC3479_LIMITS.greyRateHz;
}

/**
 * Times are whole microseconds. A rate that comes from a frame rate is rounded down, since 24 patterns of 695 µs would
 * not fit the frame that gives 1440 Hz.
 */
export function shortestPeriodUs(rate: Limit): number {
  return Math[rate === DLPC350_LIMITS.burstRateHz ? 'ceil' : 'floor'](US_PER_SECOND / rate.value);
}

type Bound = Pick<Comparison, 'code' | 'limit' | 'miss' | 'advice'>;
type TimeName = 'exposureUs' | 'preDarkUs' | 'postDarkUs';
const TIME_NAMES = { exposureUs: 'exposure', preDarkUs: 'dark time before', postDarkUs: 'dark time after' };

/** Holds one time of every pattern against a bound of the pattern's own; none if no pattern has one. */
function checkTimes(
  { patterns }: Plan,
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

function checkRate(plan: Plan): Finding[] {
  const rated = plan.patterns.flatMap((pattern) => {
    const limit = maxRate(plan, pattern);
    return limit ? [{ pattern, limit, spareUs: periodUs(pattern) - shortestPeriodUs(limit) }] : [];
  });
  if (rated.length === 0) return [];
  const { pattern, limit, spareUs } = rated[indexOfLeast(rated.map((each) => each.spareUs))];
  const rateHz = US_PER_SECOND / periodUs(pattern);
  // The DLPC350's own least exposure is a little under the DMD's rated period.
  const isControllersLeast =
    limit === DLPC350_LIMITS.burstRateHz && exposureOf(pattern) >= DLPC350_LIMITS.minExposureUs.value[0];
  const finding = atMost({
    code: 'pattern-rate',
    subject: `The rate of ${pattern.depth}-bit patterns`,
    value: rateHz,
    limit,
    unit: 'Hz',
    miss: isControllersLeast ? 'warning' : 'broken',
    nearest: { exposureUs: Math.max(exposureOf(pattern) - spareUs, minExposure(plan, pattern)?.value ?? 1) },
  });
  if (finding.status === 'ok' || spareUs < 0) return [finding];
  const message = `${finding.message} That is the limit, to a whole microsecond.`;
  return [{ ...finding, status: 'ok', message, nearest: null }];
}

function checkDlpc350Dark({ patterns }: Plan): Finding[] {
  const darks = patterns.map((_, i) => darkAfterUs(patterns, i) || Infinity);
  const i = indexOfLeast(darks);
  if (darks[i] === Infinity) return [];
  const limit = DLPC350_LIMITS.minDarkUs;
  const isExact = darks[i] === limit.value;
  return [
    atLeast({
      code: 'dark-time',
      subject: `The dark time after pattern ${i}`,
      value: darks[i],
      limit: isExact ? withValue(limit, limit.value + 1) : limit,
      unit: 'µs',
      miss: isExact ? 'warning' : 'broken',
      advice: isExact ? `The controller takes ${limit.value} µs, but TI's GUI refuses it.` : 'None at all works too.',
      nearest: { postDarkUs: patterns[i].postDarkUs + limit.value + 1 - darks[i] },
    }),
  ];
}

function checkDlpc900Fields(plan: Plan): Finding[] {
  const limit = DLPC900_LIMITS.maxTimeUs;
  const darks = plan.patterns.map((_, i) => darkAfterUs(plan.patterns, i));
  const i = indexOfLeast(darks.map((dark) => -dark));
  const nearest = { preDarkUs: 0, postDarkUs: limit.value };
  return [
    ...checkTimes(plan, 'exposureUs', atMost, () => ({ code: 'max-exposure', limit })),
    atMost({
      code: 'dark-time',
      subject: `The dark time after pattern ${i}`,
      value: darks[i],
      limit,
      unit: 'µs',
      nearest,
    }),
  ];
}

function checkPicoTimes(plan: Plan): Finding[] {
  const { monoExposureUs, fullDepthExposureUs, minPreDarkUs, minPostDarkUs } = DLPC3470_3478_LIMITS;
  return [
    ...checkTimes(plan, 'exposureUs', atMost, (pattern) => ({
      code: 'max-exposure',
      limit: withValue(monoExposureUs, picoExposures(pattern)[1]),
      miss: 'warning',
      advice: 'Other firmware may hold longer sequences.',
    })),
    ...checkTimes(plan, 'exposureUs', atLeast, (pattern) =>
      pattern.depth === 1 || isRgb(pattern)
        ? undefined
        : {
            code: 'full-depth',
            limit: fullDepthExposureUs,
            miss: 'warning',
            advice: 'Below it, only 7 bits are shown.',
          },
    ),
    ...checkTimes(plan, 'preDarkUs', atLeast, () => ({ code: 'pre-dark-time', limit: minPreDarkUs })),
    ...checkTimes(plan, 'postDarkUs', atLeast, () => ({ code: 'post-dark-time', limit: minPostDarkUs })),
  ];
}

export function checkTiming(plan: Plan): Finding[] {
  const { controller, id } = plan.device;
  const findings = checkTimes(plan, 'exposureUs', atLeast, (pattern) => {
    const limit = minExposure(plan, pattern);
    return limit && { code: 'min-exposure', limit };
  });
  if (findings.length === 0) {
    const where = controller?.startsWith('dlpc347') ? ' A live board reports them, through command 9D.' : '';
    findings.push(
      unchecked('min-exposure', `The least exposure and dark times of ${id} in this mode are unknown.${where}`),
    );
  }
  findings.push(...checkRate(plan));
  if (controller === 'dlpc350') findings.push(...checkDlpc350Dark(plan));
  if (controller === 'dlpc900') findings.push(...checkDlpc900Fields(plan));
  if (hasPicoLimits(plan)) findings.push(...checkPicoTimes(plan));
  return findings;
}

/** A grey pattern is its planes one after another, so part of its exposure holds only some of them. */
export function checkCamera({ patterns }: Plan, cameraExposureUs: number | undefined): Finding[] {
  const longestUs = patterns.reduce((most, each) => Math.max(most, each.depth > 1 ? exposureOf(each) : 0), 0);
  if (longestUs === 0) return [];
  if (cameraExposureUs === undefined) {
    return [unchecked('camera-exposure', 'A camera must see the whole of a grey pattern. Give `cameraExposureUs`.')];
  }
  return [
    atLeast({
      code: 'camera-exposure',
      subject: "The camera's exposure",
      value: cameraExposureUs,
      limit: { value: longestUs, source: 'the longest exposure of a grey pattern' },
      unit: 'µs',
      miss: 'warning',
      advice: "The camera would see only some of the pattern's planes, and a smooth ramp would measure as steps.",
      nearest: { cameraExposureUs: longestUs },
    }),
  ];
}
