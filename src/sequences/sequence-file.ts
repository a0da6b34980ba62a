import { MicromirrorError } from '../common/errors.js';
import { checkOptions, flag, integer, text, type CheckedOptions } from '../common/option-table.js';
import { decodeSolution, isSolution, type Solution } from '../formats/boards/dlpc350-ini.js';
import type { LutEntry } from '../formats/boards/dlpc350-lut.js';
import { parseJson } from '../formats/text/text.js';
import { checkVersion } from './manifest-reader.js';
import { MAX_PATTERNS, PATTERN_OPTIONS, SEQUENCE_OPTIONS } from './options.js';

export const SEQUENCE_FORMAT = 'micromirror-sequence';

const comment = { ...text('', ''), accept: String };
const STEP_OPTIONS = {
  file: text('', ''),
  count: integer(1, MAX_PATTERNS, ''),
  ...PATTERN_OPTIONS,
  invert: flag(''),
  comment,
};
const DEFAULT_OPTIONS = { device: SEQUENCE_OPTIONS.device, ...PATTERN_OPTIONS, loop: SEQUENCE_OPTIONS.loop };

/** Settings for the patterns of a `file`, or else for the next `count` inputs. */
export type SequenceStep = CheckedOptions<typeof STEP_OPTIONS>;

/** A sequence file: how each pattern is shown. */
export interface Sequence {
  /** What holds where neither a step nor an option says otherwise. */
  readonly defaults: CheckedOptions<typeof DEFAULT_OPTIONS>;
  readonly steps: readonly SequenceStep[];
}

function faulty(message: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', message);
}

/** The fault is in a file rather than in usage, and its keys are no flags. */
function within<Value>(place: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof MicromirrorError ? faulty(`${place}${error.message.replaceAll('`', '"')}`) : error;
  }
}

function parseJsonSequence(json: unknown): Sequence {
  const given = Array.isArray(json) ? { patterns: json } : json;
  const { format = SEQUENCE_FORMAT, version = 1, patterns, ...rest } = Object(given) as Record<string, unknown>;
  if (format !== SEQUENCE_FORMAT) throw faulty(`Its "format" must be "${SEQUENCE_FORMAT}", or be left out.`);
  checkVersion(version);
  if (!Array.isArray(patterns) || patterns.length === 0) {
    throw faulty('A sequence file needs a list of "patterns", such as [{ "file": "a.png", "exposureUs": 5000 }].');
  }
  // `files` lists what unpack wrote.
  const settings = Object.fromEntries(Object.entries(rest).filter(([key]) => key !== 'files' && key !== 'comment'));
  const steps = patterns.map((step: unknown, i) =>
    within(`patterns[${i}]: `, () => checkOptions(STEP_OPTIONS, typeof step === 'string' ? { file: step } : step)),
  );
  const odd = steps.findIndex(({ file, count }) => !file !== !steps[0].file || (file && count));
  if (odd >= 0) throw faulty(`patterns[${odd}]: Either every entry has a "file", and no "count", or none has.`);
  return { defaults: within('', () => checkOptions(DEFAULT_OPTIONS, settings)), steps };
}

export function stepOfEntry({ depth, leds, invert, trigger }: LutEntry): SequenceStep {
  return { depth, leds, trigger: trigger === 'none' ? 'internal' : trigger, ...(invert && { invert }) };
}

/** A step for each entry. Entries that share an exposure get equal parts of it. */
export function sequenceOfSolution({ entries, loop, source }: Solution): Sequence {
  const steps = entries.map((entry, i): SequenceStep => {
    const { exposureUs, periodUs } = entry;
    let [first, last] = [i, i];
    while (first > 0 && entries[first].sharesExposure) first--;
    while (entries[last + 1]?.sharesExposure) last++;
    return {
      ...stepOfEntry(entry),
      exposureUs: Math.max(1, Math.floor(exposureUs / (last - first + 1))),
      postDarkUs: i === last ? periodUs - exposureUs : 0,
      // From video, the edge is VSYNC.
      ...(source === 'video' && { trigger: 'internal' }),
    };
  });
  return { defaults: { device: 'dlp4500', loop }, steps };
}

/** Reads a sequence file: our JSON, or an `.ini` file of TI's LightCrafter 4500 GUI. */
export function parseSequence(file: Uint8Array | string): Sequence {
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : file;
  return isSolution(bytes) ? sequenceOfSolution(decodeSolution(bytes)) : parseJsonSequence(parseJson(bytes));
}

/** The JSON of a sequence file. What all steps share is said once, so that an option can override it. */
export function sequenceToJson({ defaults, steps }: Sequence): Record<string, unknown> {
  const names = Object.keys(PATTERN_OPTIONS) as (keyof typeof PATTERN_OPTIONS)[];
  const shared = names.filter((name) => steps.every((step) => String(step[name]) === String(steps[0][name])));
  const part = (step: SequenceStep, isShared: boolean): object =>
    Object.fromEntries(Object.entries(step).filter(([name]) => (shared as string[]).includes(name) === isShared));
  const patterns = steps.map((step) => part(step, false));
  return { format: SEQUENCE_FORMAT, version: 1, ...defaults, ...part(steps[0] ?? {}, true), patterns };
}
