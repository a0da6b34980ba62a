import { DLPC900 } from '../../../devices/controllers/dlpc900.js';
import type { Device } from '../../../devices/devices.js';
import type { Dlpc900Dmd } from '../../../devices/dmds/dmd.js';
import { dmdOf } from '../../../devices/records.js';
import { atLeast, atMost, type Finding } from '../../../ratings/finding.js';
import { checkRoom, checkTimes, indexOfLeast, runningTotals, withValue } from '../../check/limits.js';
import { checkFramesAlike, checkOneTrigger } from '../../check/shared-settings.js';
import { isFrameFormat } from '../../options.js';
import { darkAfterUs, firstUses, tablePatterns, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';

function factsOf(device: Device): Dlpc900Dmd {
  return dmdOf(device) as Dlpc900Dmd;
}

/** A dark time is a black pattern, so it is either none or as long as the least 1-bit exposure. */
function checkShortDark(plan: SequencePlan): Finding | undefined {
  const patterns = tablePatterns(plan);
  const darks = patterns.map((_, i) => darkAfterUs(patterns, i) || Infinity);
  const i = indexOfLeast(darks);
  const leastUs = factsOf(plan.device).minExposureUs.value[0];
  if (darks[i] >= leastUs) return undefined;
  return atLeast({
    code: 'dark-time',
    subject: `The dark time after pattern ${i}`,
    value: darks[i],
    limit: { value: leastUs, source: "TI's DLPC900 GUI" },
    unit: 'µs',
    advice: 'None at all works too.',
    nearest: { postDarkUs: patterns[i].postDarkUs + leastUs - darks[i] },
  });
}

/** Checks that exposures and dark times fit their fields in a pattern definition. */
function checkTimeFields(plan: SequencePlan): Finding[] {
  const limit = DLPC900.limits.maxTimeUs;
  const darks = plan.patterns.map((_, i) => darkAfterUs(plan.patterns, i));
  const i = indexOfLeast(darks.map((dark) => -dark));
  const nearest = { preDarkUs: 0, postDarkUs: limit.value };
  return [
    ...checkTimes(plan, 'exposureUs', atMost, () => ({ code: 'max-exposure', limit })),
    checkShortDark(plan) ??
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

function checkMemory({ device, format, patterns }: SequencePlan): Finding[] {
  const isStored = firstUses(patterns);
  const planes = runningTotals(patterns.map(({ depth }, i) => (isStored[i] ? depth : 0)));
  let imageCount = 0;
  const images = patterns.map(({ image }) => (imageCount = Math.max(imageCount, image + 1)));
  const memory = [
    checkRoom('memory', 'The number of binary planes', planes, DLPC900.limits.memoryPlanes),
    checkRoom('images', 'The number of images', images, DLPC900.limits.images),
  ];
  // Frames may be meant for the video port, which takes any number.
  if (isFrameFormat(format)) return memory.map((each) => (each.status === 'ok' ? each : asWarning(each)));
  const entries = patterns.map((_, i) => i + 1);
  return [checkRoom('table-entries', 'The number of table entries', entries, factsOf(device).tableEntries), ...memory];
}

function asWarning(finding: Finding): Finding {
  return {
    ...finding,
    status: 'warning',
    message: `${finding.message} These frames can only be streamed: give \`fps\`.`,
  };
}

export const DLPC900_CHECKS: FamilyChecks = {
  minExposure({ device }, { depth }) {
    const { minExposureUs } = factsOf(device);
    return withValue(minExposureUs, minExposureUs.value[depth - 1]);
  },
  maxRate: () => undefined,
  maxFps: () => DLPC900.limits.maxFps,
  countsPasses: true,
  canHold: ({ depth }) => depth === 1,
  otherTimes: checkTimeFields,
  sharedSettings(plan) {
    if (plan.fps !== null) return checkFramesAlike(plan);
    // Each pattern chooses whether to wait, but all that do wait for the same edge.
    return checkOneTrigger(plan.patterns.filter(({ trigger }) => trigger !== 'internal'));
  },
  capacity: checkMemory,
};
