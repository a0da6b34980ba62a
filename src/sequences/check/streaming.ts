// Patterns that arrive in video frames.
import { atMost, quantity, unchecked, type Finding, type Setting } from '../../ratings/finding.js';
import { familyOf } from '../families/index.js';
import { groupByImage, isTimed, periodUs, type PlannedPattern, type SequencePlan } from '../plan.js';
import { indexOfLeast, US_PER_SECOND } from './limits.js';

function darkUs({ preDarkUs, postDarkUs }: PlannedPattern): number {
  return preDarkUs + postDarkUs;
}

function sum(patterns: readonly PlannedPattern[], timeOf: (pattern: PlannedPattern) => number): number {
  return patterns.reduce((total, pattern) => total + timeOf(pattern), 0);
}

/** Suggests a way to fit a frame: a shorter exposure if allowed, else fewer patterns a frame, else a lower rate. */
function settingThatFits(plan: SequencePlan, frame: readonly PlannedPattern[], frameUs: number): Setting {
  const exposureUs = Math.floor((frameUs - sum(frame, darkUs)) / frame.length);
  const { checks } = familyOf(plan.device);
  const isAllowed = frame.every((pattern) => {
    const rate = checks.maxRate(plan, pattern);
    const isSlowEnough = !rate || exposureUs + darkUs(pattern) >= rate.shortestPeriodUs;
    return isSlowEnough && exposureUs >= (checks.minExposure(plan, pattern)?.value ?? 1);
  });
  if (isAllowed) return { exposureUs };
  const patternsPerFrame = Math.floor(frameUs / Math.max(...frame.map(periodUs)));
  if (patternsPerFrame >= 1) return { patternsPerFrame };
  return { fps: Math.floor((100 * US_PER_SECOND) / sum(frame, periodUs)) / 100 };
}

function checkFrameTime(plan: SequencePlan, fps: number): Finding {
  const frames = groupByImage(plan.patterns).map((group) => group.map((i) => plan.patterns[i]));
  const index = indexOfLeast(frames.map((frame) => -sum(frame, periodUs)));
  const frame = frames[index];
  const frameUs = US_PER_SECOND / fps;
  return atMost({
    code: 'frame-time',
    subject: `The sum of exposure and dark times in frame ${index} (${frame.length} of the patterns)`,
    value: sum(frame, periodUs),
    limit: { value: frameUs, source: `a frame at ${quantity(fps, 'Hz')}` },
    unit: 'µs',
    nearest: settingThatFits(plan, frame, frameUs),
  });
}

export function checkStreaming(plan: SequencePlan): Finding[] {
  const { device, fps } = plan;
  if (fps === null) return [];
  const limit = familyOf(device).checks.maxFps(device);
  const rate = limit
    ? atMost({
        code: 'frame-rate',
        subject: 'The frame rate',
        value: fps,
        limit,
        unit: 'Hz',
        nearest: { fps: limit.value },
      })
    : unchecked('frame-rate', `The highest frame rate for patterns on ${device.id} is unknown.`);
  return isTimed(plan) ? [rate, checkFrameTime(plan, fps)] : [rate];
}
