import { checkOptions, integer, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { toReport, unchecked, type CheckReport, type Finding } from '../../ratings/finding.js';
import { familyOf } from '../families/index.js';
import { parsePackManifest } from '../manifest-reader.js';
import type { PackManifest } from '../manifest.js';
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
import type { StorageFacts } from './limits.js';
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

/** Checks a sequence from its figures alone: `count` like patterns, or one for each of `patterns`. */
export function checkSequence(figures: SequenceFigures, patterns?: readonly PatternOptions[]): CheckReport {
  const options = checkOptions(FIGURE_OPTIONS, figures);
  const device = getDevice(required(options.device, 'device', 'dlp4500 or dlp4710'));
  const format = resolveFormat(device, options);
  if (patterns !== undefined && (!Array.isArray(patterns) || patterns.length === 0 || options.count !== undefined)) {
    throw invalidOption('Give either `count` or a list of at least one pattern.');
  }
  const own = patterns?.map((pattern) => checkOptions(PATTERN_OPTIONS, pattern));
  const settings = Array.from({ length: own?.length ?? options.count ?? 1 }, (_, i) =>
    resolveSettings(device, format, { ...options, ...own?.[i] }),
  );
  return toReport(checkPlan(planSequence(device, format, settings, options), options));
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
