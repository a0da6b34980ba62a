// A sequence as its user describes it: settings, but no pixels and no placement.
import { MicromirrorError } from '../common/errors.js';
import { flag, integer, text, type CheckedOptions } from '../common/option-table.js';
import { MAX_PATTERNS, PATTERN_OPTIONS, SEQUENCE_OPTIONS } from './options.js';

const comment = { ...text('', ''), accept: String };

export const STEP_OPTIONS = {
  file: text('', ''),
  /** The file of an earlier entry with the same picture, so that the two are stored once. `unpack` writes it. */
  sameAs: text('', ''),
  count: integer(1, MAX_PATTERNS, ''),
  ...PATTERN_OPTIONS,
  invert: flag(''),
  comment,
};

const { device, loop, passes } = SEQUENCE_OPTIONS;
export const DEFAULT_OPTIONS = { device, ...PATTERN_OPTIONS, loop, passes };

/** Settings for the patterns of a `file`, or else for the next `count` inputs. */
export type SequenceStep = CheckedOptions<typeof STEP_OPTIONS>;

/** A sequence file: how each pattern is shown. */
export interface Sequence {
  /** What holds where neither a step nor an option says otherwise. */
  readonly defaults: CheckedOptions<typeof DEFAULT_OPTIONS>;
  readonly steps: readonly SequenceStep[];
}

/** Lays options over a sequence file's defaults. `loop` and `passes` answer one question, so either replaces both. */
export function overDefaults<Given extends Pick<Sequence['defaults'], 'loop' | 'passes'>>(
  defaults: Sequence['defaults'],
  given: Given,
): Sequence['defaults'] & Given {
  const isAnswered = given.loop !== undefined || given.passes !== undefined;
  return { ...defaults, ...(isAnswered && { loop: undefined, passes: undefined }), ...given };
}

/** How many patterns the steps describe, where each file is one. */
export function countOfSteps(steps: readonly Pick<SequenceStep, 'count'>[]): number {
  return steps.reduce((sum, { count = 1 }) => sum + count, 0);
}

export function checkPatternCount(count: number): void {
  if (count <= MAX_PATTERNS) return;
  const message = `A sequence may have ${MAX_PATTERNS} patterns, and this one has ${count}. Split it into shorter ones.`;
  throw new MicromirrorError('LIMIT_EXCEEDED', message);
}
