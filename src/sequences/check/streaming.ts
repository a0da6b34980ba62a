// Patterns that arrive in video frames.
import { atMost, quantity, unchecked, type Finding, type Setting } from '../../ratings/finding.js';
import { checkVideoTiming } from '../../ratings/video-timing.js';
import { familyOf } from '../families/index.js';
import { groupByImage, isTimed, periodUs, type PlannedPattern, type SequencePlan } from '../plan.js';
import { frameTimeUs, indexOfLeast, US_PER_SECOND, withinRounding } from './limits.js';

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
  const isAllowed = frame.every((pattern) => exposureUs >= (checks.minExposure(plan, pattern)?.value ?? 1));
  if (isAllowed) return { exposureUs };
  const patternsPerFrame = Math.floor(Math.round(frameUs) / Math.max(...frame.map(periodUs)));
  if (patternsPerFrame >= 1) return { patternsPerFrame };
  return { fps: Math.floor((100 * US_PER_SECOND) / sum(frame, periodUs)) / 100 };
}

function checkFrameTime(plan: SequencePlan, frames: readonly PlannedPattern[][], fps: number): Finding {
  const index = indexOfLeast(frames.map((frame) => -sum(frame, periodUs)));
  const frame = frames[index];
  const frameUs = US_PER_SECOND / fps;
  const finding = atMost({
    code: 'frame-time',
    subject: `The sum of exposure and dark times in frame ${index} (${frame.length} of the patterns)`,
    value: sum(frame, periodUs),
    limit: { value: frameUs, source: `a frame at ${quantity(fps, 'Hz')}` },
    unit: 'µs',
    nearest: settingThatFits(plan, frame, frameUs),
  });
  return sum(frame, periodUs) <= frameTimeUs(fps) ? withinRounding(finding) : finding;
}

/** The rate is frames a second times patterns a frame. A short exposure is padded with dark time, and does not raise it. */
function checkPatternRate(plan: SequencePlan, frame: readonly PlannedPattern[], fps: number): Finding[] {
  const limit = familyOf(plan.device).checks.maxRate(plan, frame[0])?.limit;
  if (!limit) return [];
  const subject = `The rate of ${frame[0].depth}-bit patterns, at ${frame.length} a frame,`;
  const nearest = { fps: Math.floor(limit.value / frame.length) };
  return [atMost({ code: 'pattern-rate', subject, value: fps * frame.length, limit, unit: 'Hz', nearest })];
}

/** The frame rate against the limit for patterns, and then against what the video port takes at the DMD's size. */
function checkFrameRate(plan: SequencePlan, fps: number): Finding[] {
  const { id, width, height } = plan.device;
  const limit = familyOf(plan.device).checks.maxFps(plan);
  const rate = limit
    ? atMost({
        code: 'frame-rate',
        subject: 'The frame rate',
        value: fps,
        limit,
        unit: 'Hz',
        nearest: { fps: limit.value },
      })
    : unchecked('frame-rate', `The highest frame rate for patterns on ${id} is unknown.`);
  if (rate.status === 'broken') return [rate];
  const { findings } = checkVideoTiming({ device: id, size: { width, height }, fps });
  // The port's other limits follow from the rate, so the first that is broken is the cause.
  return [rate, ...findings.filter(({ status }) => status === 'broken').slice(0, 1)];
}

export function checkStreaming(plan: SequencePlan): Finding[] {
  const { patterns, fps } = plan;
  if (fps === null) return [];
  if (!isTimed(plan)) return checkFrameRate(plan, fps);
  const frames = groupByImage(patterns).map((group) => group.map((i) => patterns[i]));
  return [...checkPatternRate(plan, frames[0], fps), ...checkFrameRate(plan, fps), checkFrameTime(plan, frames, fps)];
}
