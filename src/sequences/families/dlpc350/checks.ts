import { inFile } from '../../../common/errors.js';
import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import { findImageBlock, FLASH_BASE_ADDRESS } from '../../../formats/boards/dlpc350-flash.js';
import { atLeast, type Finding } from '../../../ratings/finding.js';
import {
  exposureOf,
  indexOfLeast,
  streamedRate,
  US_PER_SECOND,
  withValue,
  type RateLimit,
} from '../../check/limits.js';
import { checkFramesAlike } from '../../check/shared-settings.js';
import { darkAfterUs, type PlannedPattern, type SequencePlan } from '../../plan.js';
import type { FamilyChecks } from '../family.js';
import { checkDlpc350Capacity } from './capacity.js';

function checkDarkTime({ patterns }: SequencePlan): Finding[] {
  const darks = patterns.map((_, i) => darkAfterUs(patterns, i) || Infinity);
  const i = indexOfLeast(darks);
  if (darks[i] === Infinity) return [];
  const limit = DLPC350.limits.minDarkUs;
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

function maxRate({ fps }: SequencePlan, pattern: PlannedPattern): RateLimit | undefined {
  const { streamedRateHz, burstRateHz, minExposureUs } = DLPC350.limits;
  // Grey patterns are bounded by their least exposure alone.
  if (pattern.depth > 1) return undefined;
  if (fps !== null) return streamedRate(streamedRateHz);
  // The controller's least exposure is a little under the DMD's rated period, so using it draws only a warning.
  const miss = exposureOf(pattern) >= minExposureUs.value[0] ? 'warning' : 'broken';
  return { limit: burstRateHz, shortestPeriodUs: Math.ceil(US_PER_SECOND / burstRateHz.value), miss };
}

function blockOffsetOf(firmware: Uint8Array): number {
  try {
    return findImageBlock(firmware).offset;
  } catch (error) {
    throw inFile('`firmware`', error);
  }
}

export const DLPC350_CHECKS: FamilyChecks = {
  minExposure(_plan, { depth }) {
    const { minExposureUs } = DLPC350.limits;
    return withValue(minExposureUs, minExposureUs.value[depth - 1]);
  },
  maxRate,
  maxFps: () => DLPC350.limits.maxFps,
  canHold: () => true,
  otherTimes: checkDarkTime,
  sharedSettings: (plan) => (plan.fps === null ? [] : checkFramesAlike(plan)),
  capacity: (plan, facts) => checkDlpc350Capacity(plan, facts),
  storageOfManifest: ({ dlpc350 }) => ({
    blockOffset: (dlpc350?.blockAddress ?? FLASH_BASE_ADDRESS) - FLASH_BASE_ADDRESS,
  }),
  storageOfOptions: ({ firmware }) => ({ blockOffset: firmware && blockOffsetOf(firmware) }),
};
