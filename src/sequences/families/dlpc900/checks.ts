import { DLPC900 } from '../../../devices/controllers/dlpc900.js';
import { dmdOf } from '../../../devices/records.js';
import { atMost, type Finding } from '../../../ratings/finding.js';
import { checkRoom, checkTimes, indexOfLeast, runningTotals, withValue } from '../../check/limits.js';
import { checkFramesAlike, checkOneTrigger } from '../../check/shared-settings.js';
import { darkAfterUs, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';

/** Checks that exposures and dark times fit their fields in a pattern definition. */
function checkTimeFields(plan: SequencePlan): Finding[] {
  const limit = DLPC900.limits.maxTimeUs;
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
    checkRoom('memory', 'The number of binary planes', planes, DLPC900.limits.memoryPlanes),
    checkRoom('images', 'The number of images', images, DLPC900.limits.images),
  ];
}

export const DLPC900_CHECKS: FamilyChecks = {
  minExposure({ device }, { depth }) {
    const dmd = dmdOf(device);
    if (!dmd || !('minExposureUs' in dmd)) return undefined;
    return withValue(dmd.minExposureUs, dmd.minExposureUs.value[depth - 1]);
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
