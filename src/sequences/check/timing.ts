// Exposures, dark times and rates. Each finding is about the pattern that comes nearest to its limit.
import { atLeast, atMost, unchecked, type Finding } from '../../ratings/finding.js';
import { familyOf } from '../families/index.js';
import { darkAfterUs, periodUs, type SequencePlan } from '../plan.js';
import { checkTimes, exposureOf, indexOfLeast, US_PER_SECOND, withinRounding } from './limits.js';

/** The rate of stored patterns, which follow each other without a pause. */
function checkRate(plan: SequencePlan): Finding[] {
  const { checks } = familyOf(plan.device);
  const rated = plan.patterns.flatMap((pattern) => {
    const rate = checks.maxRate(plan, pattern);
    return rate ? [{ ...rate, pattern, spareUs: periodUs(pattern) - rate.shortestPeriodUs }] : [];
  });
  if (rated.length === 0) return [];
  const { pattern, limit, miss, spareUs } = rated[indexOfLeast(rated.map((each) => each.spareUs))];
  const rateHz = US_PER_SECOND / periodUs(pattern);
  const finding = atMost({
    code: 'pattern-rate',
    subject: `The rate of ${pattern.depth}-bit patterns`,
    value: rateHz,
    limit,
    unit: 'Hz',
    miss,
    nearest: { exposureUs: Math.max(exposureOf(pattern) - spareUs, checks.minExposure(plan, pattern)?.value ?? 1) },
  });
  return [spareUs < 0 ? finding : withinRounding(finding)];
}

/** Warns where `clear` is off, and yet no pattern is held, or one that comes before a trigger is not. */
function checkHolding({ device, patterns }: SequencePlan): Finding[] {
  const kept = patterns.flatMap(({ clear }, i) => (clear === false ? [i] : []));
  if (kept.length === 0) return [];
  const { canHold } = familyOf(device).checks;
  const waiting = kept.filter((i) => patterns[(i + 1) % patterns.length].trigger !== 'internal');
  const unheld = waiting.find((i) => !canHold?.(patterns[i]) || darkAfterUs(patterns, i) > 0);
  if (waiting.length > 0 && unheld === undefined) return [];
  const i = unheld ?? kept[0];
  let reason = 'dark time follows it';
  if (!canHold?.(patterns[i])) reason = `the ${device.id} cannot hold a ${patterns[i].depth}-bit pattern`;
  else if (unheld === undefined) reason = 'the next pattern does not wait for a `trigger`';
  const message = `Turning \`clear\` off has no effect on pattern ${i}: ${reason}.`;
  return [{ ...unchecked('clear', message), status: 'warning', source: "the controller's commands" }];
}

export function checkTiming(plan: SequencePlan): Finding[] {
  const { id } = plan.device;
  const { checks } = familyOf(plan.device);
  const findings = checkTimes(plan, 'exposureUs', atLeast, (pattern) => {
    const limit = checks.minExposure(plan, pattern);
    return limit && { code: 'min-exposure', limit };
  });
  if (findings.length === 0) {
    const where = checks.unknownExposureAdvice ? ` ${checks.unknownExposureAdvice}` : '';
    findings.push(
      unchecked('min-exposure', `The least exposure and dark times of ${id} in this mode are unknown.${where}`),
    );
  }
  return [
    ...findings,
    ...(plan.fps === null ? checkRate(plan) : []),
    ...checks.otherTimes(plan),
    ...checkHolding(plan),
  ];
}

/** Checks that the camera sees the whole of each grey pattern, whose planes are shown one after another. */
export function checkCamera({ patterns }: SequencePlan, cameraExposureUs: number | undefined): Finding[] {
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
