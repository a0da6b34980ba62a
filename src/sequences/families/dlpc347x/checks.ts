import { dmdLoadUs, findChipset } from '../../../devices/chipsets.js';
import type { InternalPatternTimes } from '../../../devices/controllers/dlpc347x.js';
import { MEGABYTE } from '../../../devices/limit.js';
import { atLeast, atMost, unchecked, type Finding } from '../../../ratings/finding.js';
import { checkRoom, checkTimes, runningTotals, streamedRate, withValue } from '../../check/limits.js';
import { checkOneTrigger, checkPlayedAlike, mismatch } from '../../check/shared-settings.js';
import { isImageFormat } from '../../options.js';
import { isTimed, type PlannedPattern, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';
import { limitsOf } from './limits.js';

function isRgb({ leds }: PlannedPattern): boolean {
  return leds.length === 3;
}

/** The limits on times, which are known only for patterns from flash, and not for every controller. */
function internalTimesOf({ device, format }: SequencePlan): InternalPatternTimes | null {
  return format === 'pattern-block' ? limitsOf(device).internalTimes : null;
}

function exposureRangeUs(times: InternalPatternTimes, pattern: PlannedPattern): readonly [least: number, most: number] {
  return (isRgb(pattern) ? times.rgbExposureUs : times.monoExposureUs).value[pattern.depth === 1 ? 0 : 1];
}

function checkInternalTimes(plan: SequencePlan): Finding[] {
  const times = internalTimesOf(plan);
  if (!times) return [];
  const { monoExposureUs, fullDepthExposureUs, minPreDarkUs, minPostDarkUs } = times;
  return [
    ...checkTimes(plan, 'exposureUs', atMost, (pattern) => ({
      code: 'max-exposure',
      limit: withValue(monoExposureUs, exposureRangeUs(times, pattern)[1]),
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

/** No firmware can show planes faster than the DMD loads them. Passing this says little, so only a miss is reported. */
function checkLoadTime(plan: SequencePlan): Finding[] {
  const chipset = findChipset(plan.device);
  const loadUs = chipset ? dmdLoadUs(plan.device, chipset) : 0;
  const findings = checkTimes(plan, 'exposureUs', atLeast, ({ depth }) => ({
    code: 'min-exposure',
    limit: { value: Math.ceil(depth * loadUs), source: "the time to load its planes over the DMD's bus" },
    advice: 'The firmware needs more than that.',
  }));
  return findings.filter(({ status }) => status === 'broken');
}

function checkCapacity({ device, format, patterns }: SequencePlan): Finding[] {
  const { flashBytes, orderEntries, setPatterns } = limitsOf(device);
  const whole = flashBytes ? ` The whole flash is at most ${flashBytes.value / MEGABYTE} MB.` : '';
  const flash = unchecked(
    'flash-bytes',
    `The share of flash that the firmware leaves for patterns is unknown.${whole}`,
  );
  if (format !== 'pattern-block') return [flash];
  const entries = runningTotals(patterns.map(({ slot }) => Number(slot === 0)));
  const findings = [checkRoom('table-entries', 'The number of table entries', entries, orderEntries), flash];
  if (setPatterns) return findings;
  return [
    ...findings,
    unchecked('set-size', `The capacity of a set on ${device.id} is unknown; the DLP4710's is used.`),
  ];
}

function checkSharedSettings(plan: SequencePlan): Finding[] {
  const { device, format, patterns } = plan;
  if (!isImageFormat(format)) return checkOneTrigger(patterns);
  const findings = checkPlayedAlike(
    plan,
    patterns.map(() => 0),
    'all patterns share their depth, times and LEDs',
  );
  const { depths } = limitsOf(device);
  const depth = patterns.find((pattern) => !depths.value.includes(pattern.depth))?.depth;
  if (depth === undefined) return findings;
  const message = `A pattern has depth ${depth}; in this mode the controller shows depths ${depths.value.join(' and ')}.`;
  // Frames without timing may be meant for something else.
  const status = isTimed(plan) ? 'broken' : 'warning';
  return [...findings, { ...mismatch('depth', message, depths.source, { depth: 8 }), status, value: depth }];
}

export const DLPC347X_CHECKS: FamilyChecks = {
  minExposure(plan, pattern) {
    const times = internalTimesOf(plan);
    return times ? withValue(times.monoExposureUs, exposureRangeUs(times, pattern)[0]) : undefined;
  },
  maxRate({ device, fps }, { depth }) {
    const { rates } = limitsOf(device);
    if (!rates) return undefined;
    // The datasheet gives these rates for external patterns, and none for stored ones.
    const rate = streamedRate(depth === 1 ? rates.binaryRateHz : rates.greyRateHz);
    return fps === null ? { ...rate, miss: 'warning' } : rate;
  },
  maxFps({ device, patterns }) {
    const { rates, fpsByDepth } = limitsOf(device);
    return fpsByDepth ? withValue(fpsByDepth, fpsByDepth.value[patterns[0].depth === 1 ? 0 : 1]) : rates?.maxFps;
  },
  otherTimes: (plan) => [...checkLoadTime(plan), ...checkInternalTimes(plan)],
  unknownExposureAdvice: 'A live board reports them, through command 9D.',
  sharedSettings: checkSharedSettings,
  capacity: checkCapacity,
};
