import { checkOptions, integer, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { toReport, unchecked, type CheckReport, type Finding } from '../../ratings/finding.js';
import { familyOf } from '../families/index.js';
import { parsePackManifest } from '../manifest-reader.js';
import type { PackManifest, PatternSettings } from '../manifest.js';
import {
  isFrameFormat,
  LIMIT_OPTIONS,
  MAX_PATTERNS,
  PATTERN_OPTIONS,
  SEQUENCE_OPTIONS,
  type PatternOptions,
} from '../options.js';
import { isTimed, type SequencePlan } from '../plan.js';
import { planSequence } from '../planning.js';
import { resolveFormat, resolveSettings } from '../resolve.js';
import { checkPatternCount, type SequenceStep } from '../sequence.js';
import type { StorageFacts } from './limits.js';
import { checkLongRuns } from './long-runs.js';
import { checkStreaming } from './streaming.js';
import { checkCamera, checkTiming } from './timing.js';

export const FIGURE_OPTIONS = {
  ...SEQUENCE_OPTIONS,
  count: integer(1, MAX_PATTERNS, 'how many patterns, when no files are given (default: 1)'),
  ...LIMIT_OPTIONS,
};

/** A sequence described without its pixels. */
export type SequenceFigures = OptionsOf<typeof FIGURE_OPTIONS> & { device: string };
export type LimitOptions = OptionsOf<typeof LIMIT_OPTIONS>;

export function checkPlan(plan: SequencePlan, facts: StorageFacts & { cameraExposureUs?: number }): Finding[] {
  const { device, format, fps } = plan;
  if (format === 'alp' || format === 'polygon') {
    const limits = unchecked('limits', `The timing and memory limits of \`format\` ${format} boards are unknown.`);
    return [limits];
  }
  const { checks } = familyOf(device);
  const timing = isTimed(plan)
    ? [...checkTiming(plan), ...checkCamera(plan, facts.cameraExposureUs)]
    : [unchecked('timing', 'No time was checked. Give `exposureUs`.')];
  // Frames without timing are only pictures, and there may be any number of them.
  const isStored = fps === null && (isTimed(plan) || !isFrameFormat(format));
  return [
    ...timing,
    ...checkStreaming(plan),
    ...checks.sharedSettings(plan),
    ...(isStored ? checks.capacity(plan, facts) : []),
  ];
}

/** Checks runs of like patterns, each given by its settings and its `count`. */
export function checkRuns(figures: SequenceFigures, steps: readonly SequenceStep[]): CheckReport {
  const options = checkOptions(FIGURE_OPTIONS, figures);
  const device = getDevice(required(options.device, 'device', 'dlp4500 or dlp4710'));
  const format = resolveFormat(device, options);
  const runs = steps.map(({ count = 1, ...own }) => ({
    count,
    settings: resolveSettings(device, format, { ...options, ...own }),
  }));
  const plan = (settings: readonly PatternSettings[]): SequencePlan => planSequence(device, format, settings, options);
  return toReport(checkLongRuns(runs, plan, (planned) => checkPlan(planned, options)));
}

/** Checks a sequence from its figures alone: `count` like patterns, or one for each of `patterns`. */
export function checkSequence(figures: SequenceFigures, patterns?: readonly PatternOptions[]): CheckReport {
  const { count } = checkOptions(FIGURE_OPTIONS, figures);
  if (patterns === undefined) return checkRuns(figures, [{ count }]);
  if (!Array.isArray(patterns) || patterns.length === 0 || count !== undefined) {
    throw invalidOption('Give either `count` or a list of at least one pattern.');
  }
  checkPatternCount(patterns.length);
  return checkRuns(
    figures,
    patterns.map((pattern) => checkOptions(PATTERN_OPTIONS, pattern)),
  );
}

/** Checks a packed sequence, from its manifest. */
export function checkPacked(packed: { readonly manifest: PackManifest }, options: LimitOptions = {}): CheckReport {
  const manifest = parsePackManifest(packed?.manifest);
  const { device, packFormat, loop, fps, patterns, images, imageLoadUs } = manifest;
  const plan = { device: getDevice(device), format: packFormat, loop, fps, patterns };
  const storage = familyOf(plan.device).checks.storageOfManifest?.(manifest);
  const facts = { imageBytes: images.map(({ bytes }) => bytes), imageLoadUs, ...storage };
  return toReport(checkPlan(plan, { ...facts, ...checkOptions(LIMIT_OPTIONS, options) }));
}
