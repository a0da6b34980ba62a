import { DLPC900_LIMITS } from '../../../devices/pattern-limits.js';
import { atMost, type Finding } from '../../../ratings/finding.js';
import { checkRoom, checkTimes, indexOfLeast, runningTotals, withValue } from '../../check/limits.js';
import { checkFramesAlike, checkOneTrigger } from '../../check/shared-settings.js';
import { darkAfterUs, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';

/** Checks that exposures and dark times fit their fields in a pattern definition. */
function checkTimeFields(plan: SequencePlan): Finding[] {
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

function checkMemory({ patterns }: SequencePlan): Finding[] {
  const planes = runningTotals(patterns.map(({ depth }) => depth));
  const images = patterns.map(({ image }) => image + 1);
  return [
    checkRoom('memory', 'The number of binary planes', planes, DLPC900_LIMITS.memoryPlanes),
    checkRoom('images', 'The number of images', images, DLPC900_LIMITS.images),
  ];
}

export const DLPC900_CHECKS: FamilyChecks = {
  minExposure({ device }, { depth }) {
    const { minExposureUs } = DLPC900_LIMITS;
    return withValue(minExposureUs, minExposureUs.value[device.id][depth - 1]);
  },
  maxRate: () => undefined,
  maxFps: () => undefined,
  otherTimes: checkTimeFields,
  sharedSettings(plan) {
    if (plan.fps !== null) return checkFramesAlike(plan);
    // Each pattern chooses whether to wait, but all that do wait for the same edge.
    return checkOneTrigger(plan.patterns.filter(({ trigger }) => trigger !== 'internal'));
  },
  capacity: checkMemory,
};
