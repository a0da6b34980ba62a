import {
  checkOptions,
  integer,
  invalidOption,
  required,
  type CheckedOptions,
  type OptionsOf,
} from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { FLASH_BASE_ADDRESS } from '../../formats/boards/dlpc350-flash.js';
import { imageListPositions, type Solution } from '../../formats/boards/dlpc350-ini.js';
import { bitsOfEntry } from '../../formats/boards/dlpc350-lut.js';
import type { PackManifest } from '../manifest.js';
import { parsePackManifest } from '../manifest-reader.js';
import {
  isFrameFormat,
  LIMIT_OPTIONS,
  MAX_PATTERNS,
  PATTERN_OPTIONS,
  resolveFormat,
  resolveSettings,
  SEQUENCE_OPTIONS,
  type PatternOptions,
} from '../options.js';
import { isTimed, planSequence, type Plan } from '../plan.js';
import { sequenceOfSolution } from '../sequence-file.js';
import { checkCapacity, type StorageFacts } from './capacity.js';
import { toReport, unchecked, type CheckReport, type Finding } from '../../ratings/finding.js';
import { checkSharedSettings, checkStreaming } from './streaming.js';
import { checkCamera, checkTiming } from './timing.js';

export const FIGURE_OPTIONS = {
  ...SEQUENCE_OPTIONS,
  count: integer(1, MAX_PATTERNS, 'how many patterns, when no files are given (default: 1)'),
  ...LIMIT_OPTIONS,
};

/** A sequence described without its pixels. */
export type SequenceFigures = OptionsOf<typeof FIGURE_OPTIONS> & { device: string };
export type LimitOptions = OptionsOf<typeof LIMIT_OPTIONS>;

export function checkPlan(plan: Plan, facts: StorageFacts & { cameraExposureUs?: number }): Finding[] {
  const { format, fps } = plan;
  if (format === 'alp' || format === 'polygon') {
    const limits = unchecked('limits', `The timing and memory limits of \`format\` ${format} boards are unknown.`);
    return [limits];
  }
  const timing = isTimed(plan)
    ? [...checkTiming(plan), ...checkCamera(plan, facts.cameraExposureUs)]
    : [unchecked('timing', 'No time was checked. Give `exposureUs`.')];
  // Frames without timing are only pictures, and there may be any number of them.
  const isStored = fps === null && (isTimed(plan) || !isFrameFormat(format));
  return [
    ...timing,
    ...checkStreaming(plan),
    ...checkSharedSettings(plan),
    ...(isStored ? checkCapacity(plan, facts) : []),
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
  const { device, packFormat, loop, fps, patterns, images, dlpc350, imageLoadUs } = parsePackManifest(packed?.manifest);
  const plan = { device: getDevice(device), format: packFormat, loop, fps, patterns };
  const blockOffset = (dlpc350?.blockAddress ?? FLASH_BASE_ADDRESS) - FLASH_BASE_ADDRESS;
  const facts = { imageBytes: images.map(({ bytes }) => bytes), blockOffset, imageLoadUs };
  return toReport(checkPlan(plan, { ...facts, ...checkOptions(LIMIT_OPTIONS, options) }));
}

/** Checks an `.ini` file with its patterns in the images where it has them, which packing anew might improve on. */
export function checkSolution(
  solution: Solution,
  { fps, ...facts }: CheckedOptions<typeof LIMIT_OPTIONS> & { fps?: number },
): CheckReport {
  const { source, entries, loop } = solution;
  const isStreamed = source === 'video';
  if (!isStreamed && fps !== undefined) throw invalidOption('`fps` has no effect here: the patterns come from flash.');
  const device = getDevice('dlp4500');
  const format = isStreamed ? 'bmp' : 'splash';
  const positions = imageListPositions(entries);
  const patterns = sequenceOfSolution(solution).steps.map((step, i) => ({
    ...resolveSettings(device, format, step),
    image: isStreamed ? 0 : positions[i],
    slot: entries[i].patternNumber,
    bits: bitsOfEntry(entries[i]),
  }));
  const rate = isStreamed ? required(fps, 'fps', '60: the patterns come from video') : null;
  return toReport(checkPlan({ device, format, loop, fps: rate, patterns }, facts));
}
