// Patterns that arrive in video frames, and settings that a controller holds for many patterns at once.
import { DLPC3479_LIMITS, DLPC347X_LIMITS, DLPC350_LIMITS, isDlpc347x } from '../../devices/pattern-limits.js';
import { isImageFormat } from '../options.js';
import { groupByImage, isTimed, periodUs, playbackKey, type Plan, type PlannedPattern } from '../plan.js';
import { atMost, quantity, unchecked, type Finding, type Setting } from '../../ratings/finding.js';
import { indexOfLeast, maxRate, minExposure, shortestPeriodUs, US_PER_SECOND } from './timing.js';

function darkUs({ preDarkUs, postDarkUs }: PlannedPattern): number {
  return preDarkUs + postDarkUs;
}

function sum(patterns: readonly PlannedPattern[], timeOf: (pattern: PlannedPattern) => number): number {
  return patterns.reduce((total, pattern) => total + timeOf(pattern), 0);
}

/** A shorter exposure if the controller allows one; else fewer patterns in a frame; else a longer frame. */
function settingThatFits(plan: Plan, frame: readonly PlannedPattern[], frameUs: number): Setting {
  const exposureUs = Math.floor((frameUs - sum(frame, darkUs)) / frame.length);
  const isAllowed = frame.every((pattern) => {
    const rate = maxRate(plan, pattern);
    const isSlowEnough = !rate || exposureUs + darkUs(pattern) >= shortestPeriodUs(rate);
    return isSlowEnough && exposureUs >= (minExposure(plan, pattern)?.value ?? 1);
  });
  if (isAllowed) return { exposureUs };
  const patternsPerFrame = Math.floor(frameUs / Math.max(...frame.map(periodUs)));
  if (patternsPerFrame >= 1) return { patternsPerFrame };
  return { fps: Math.floor((100 * US_PER_SECOND) / sum(frame, periodUs)) / 100 };
}

function checkFrameTime(plan: Plan, fps: number): Finding {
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

export function checkStreaming(plan: Plan): Finding[] {
  const { device, fps } = plan;
  if (fps === null) return [];
  const limits = device.controller === 'dlpc350' ? DLPC350_LIMITS : device.controller === 'dlpc3479' && DLPC3479_LIMITS;
  const rate = limits
    ? atMost({
        code: 'frame-rate',
        subject: 'The frame rate',
        value: fps,
        limit: limits.maxFps,
        unit: 'Hz',
        nearest: { fps: limits.maxFps.value },
      })
    : unchecked('frame-rate', `The highest frame rate for patterns on ${device.id} is unknown.`);
  return isTimed(plan) ? [rate, checkFrameTime(plan, fps)] : [rate];
}

function mismatch(code: string, message: string, source: string, nearest: Setting | null): Finding {
  return { code, status: 'broken', message, value: null, limit: null, unit: '', source, nearest };
}

/** What the controller sets once cannot differ between patterns. */
export function checkSharedSettings(plan: Plan): Finding[] {
  const { device, format, fps, patterns } = plan;
  const findings: Finding[] = [];
  const source = "the controller's commands";
  const isPico = isDlpc347x(device) && isImageFormat(format);
  if (isPico || fps !== null) {
    // The DLPC347x has one setting for all patterns, and the others a table for one frame.
    const frames = groupByImage(patterns);
    const twins = frames.flatMap((frame) => frame.map((_, place) => (isPico ? 0 : frames[0][place])));
    const odd = patterns.findIndex(
      (each, i) => twins[i] === undefined || playbackKey(each) !== playbackKey(patterns[twins[i]]),
    );
    if (odd >= 0 && isTimed(plan)) {
      const rule = isPico ? 'all patterns share their depth, times and LEDs' : 'every frame plays as the first does';
      const message = `In this mode ${rule}, but pattern ${odd} differs. Pack each kind by itself.`;
      findings.push(mismatch('shared-settings', message, source, null));
    }
    if (patterns.some(({ trigger }) => trigger !== 'internal')) {
      const message = 'In this mode patterns follow the frames, and cannot wait for a trigger.';
      findings.push(mismatch('trigger', message, source, { trigger: 'internal' }));
    }
  } else if (isDlpc347x(device) || device.controller === 'dlpc900') {
    const triggers = new Set(patterns.map(({ trigger }) => trigger));
    if (device.controller === 'dlpc900') triggers.delete('internal');
    if (triggers.size > 1) {
      const message = `The trigger input is set once for a sequence, but this one has ${[...triggers].join(' and ')}.`;
      findings.push(mismatch('trigger', message, source, { trigger: [...triggers][0] }));
    }
  }
  const { depths } = DLPC347X_LIMITS;
  const depth = patterns.find((pattern) => !depths.value.includes(pattern.depth))?.depth;
  if (isPico && depth !== undefined) {
    const message = `A pattern has depth ${depth}; in this mode the controller shows depths ${depths.value.join(' and ')}.`;
    // Frames without timing may be meant for something else.
    const status = isTimed(plan) ? 'broken' : 'warning';
    findings.push({ ...mismatch('depth', message, depths.source, { depth: 8 }), status, value: depth });
  }
  return findings;
}
