import { DLPC3470_3478_LIMITS, DLPC3479_LIMITS, DLPC347X_LIMITS } from '../../../devices/pattern-limits.js';
import { atLeast, atMost, unchecked, type Finding } from '../../../ratings/finding.js';
import { checkRoom, checkTimes, streamedRate, withValue } from '../../check/limits.js';
import { checkOneTrigger, checkPlayedAlike, mismatch } from '../../check/shared-settings.js';
import { isImageFormat } from '../../options.js';
import { isTimed, type PlannedPattern, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';

function isRgb({ leds }: PlannedPattern): boolean {
  return leds.length === 3;
}

function exposureRangeUs(pattern: PlannedPattern): readonly number[] {
  const { monoExposureUs, rgbExposureUs } = DLPC3470_3478_LIMITS;
  return (isRgb(pattern) ? rgbExposureUs : monoExposureUs).value[pattern.depth === 1 ? 0 : 1];
}

function checkInternalTimes(plan: SequencePlan): Finding[] {
  const { monoExposureUs, fullDepthExposureUs, minPreDarkUs, minPostDarkUs } = DLPC3470_3478_LIMITS;
  return [
    ...checkTimes(plan, 'exposureUs', atMost, (pattern) => ({
      code: 'max-exposure',
      limit: withValue(monoExposureUs, exposureRangeUs(pattern)[1]),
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

function checkCapacity({ device, format, patterns }: SequencePlan): Finding[] {
  const flashMb = DLPC3479_LIMITS.flashBytes.value / 2 ** 20;
  const whole = device.controller === 'dlpc3479' ? ` The whole flash is at most ${flashMb} MB.` : '';
  const flash = unchecked(
    'flash-bytes',
    `The share of flash that the firmware leaves for patterns is unknown.${whole}`,
  );
  if (format !== 'pattern-block') return [flash];
  const entries = patterns.map(({ image }) => image + 1);
  const findings = [
    checkRoom('table-entries', 'The number of table entries', entries, DLPC347X_LIMITS.orderEntries),
    flash,
  ];
  if (device.controller === 'dlpc3479') return findings;
  return [
    ...findings,
    unchecked('set-size', `The capacity of a set on ${device.id} is unknown; the DLP4710's is used.`),
  ];
}

function checkSharedSettings(plan: SequencePlan): Finding[] {
  const { format, patterns } = plan;
  if (!isImageFormat(format)) return checkOneTrigger(patterns);
  const findings = checkPlayedAlike(
    plan,
    patterns.map(() => 0),
    'all patterns share their depth, times and LEDs',
  );
  const { depths } = DLPC347X_LIMITS;
  const depth = patterns.find((pattern) => !depths.value.includes(pattern.depth))?.depth;
  if (depth === undefined) return findings;
  const message = `A pattern has depth ${depth}; in this mode the controller shows depths ${depths.value.join(' and ')}.`;
  // Frames without timing may be meant for something else.
  const status = isTimed(plan) ? 'broken' : 'warning';
  return [...findings, { ...mismatch('depth', message, depths.source, { depth: 8 }), status, value: depth }];
}

function hasInternalLimits({ device, format }: SequencePlan): boolean {
  return format === 'pattern-block' && device.controller !== 'dlpc3479';
}

export const DLPC347X_CHECKS: FamilyChecks = {
  minExposure: (plan, pattern) =>
    hasInternalLimits(plan) ? withValue(DLPC3470_3478_LIMITS.monoExposureUs, exposureRangeUs(pattern)[0]) : undefined,
  maxRate({ device }, { depth }) {
    if (device.controller !== 'dlpc3479') return undefined;
    return streamedRate(depth === 1 ? DLPC3479_LIMITS.binaryRateHz : DLPC3479_LIMITS.greyRateHz);
  },
  maxFps: (device) => (device.controller === 'dlpc3479' ? DLPC3479_LIMITS.maxFps : undefined),
  otherTimes: (plan) => (hasInternalLimits(plan) ? checkInternalTimes(plan) : []),
  unknownExposureAdvice: 'A live board reports them, through command 9D.',
  sharedSettings: checkSharedSettings,
  capacity: checkCapacity,
};
