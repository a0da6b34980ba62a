// A sequence as its user describes it: settings, but no pixels and no placement.
import { flag, integer, text, type CheckedOptions } from '../common/option-table.js';
import { MAX_PATTERNS, PATTERN_OPTIONS, SEQUENCE_OPTIONS } from './options.js';

const comment = { ...text('', ''), accept: String };

export const STEP_OPTIONS = {
  file: text('', ''),
  count: integer(1, MAX_PATTERNS, ''),
  ...PATTERN_OPTIONS,
  invert: flag(''),
  comment,
};

export const DEFAULT_OPTIONS = { device: SEQUENCE_OPTIONS.device, ...PATTERN_OPTIONS, loop: SEQUENCE_OPTIONS.loop };

/** Settings for the patterns of a `file`, or else for the next `count` inputs. */
export type SequenceStep = CheckedOptions<typeof STEP_OPTIONS>;

/** A sequence file: how each pattern is shown. */
export interface Sequence {
  /** What holds where neither a step nor an option says otherwise. */
  readonly defaults: CheckedOptions<typeof DEFAULT_OPTIONS>;
  readonly steps: readonly SequenceStep[];
}
