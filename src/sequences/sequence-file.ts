import { asBytes } from '../common/bytes.js';
import { MicromirrorError } from '../common/errors.js';
import { isJsonObject } from '../common/json-shape.js';
import { checkOptions } from '../common/option-table.js';
import { decodeSolution, isSolution } from '../formats/boards/dlpc350-ini.js';
import { checkTextSize, countOf, type SizeLimit } from '../formats/text/size-limits.js';
import { decodeText, parseJson } from '../formats/text/text.js';
import { sequenceOfSolution } from './families/dlpc350/solution.js';
import { isPatternList, sequenceOfPatternList } from './families/dlpc900/pattern-list.js';
import { checkVersion } from './manifest-reader.js';
import { MAX_PATTERNS, PATTERN_OPTIONS } from './options.js';
import {
  checkPatternCount,
  countOfSteps,
  DEFAULT_OPTIONS,
  STEP_OPTIONS,
  type Sequence,
  type SequenceStep,
} from './sequence.js';

export const SEQUENCE_FORMAT = 'micromirror-sequence';

function faulty(message: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', message);
}

/** Reports a bad option as a fault in the file, and quotes its name as a key rather than as a flag. */
function within<Value>(place: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof MicromirrorError ? faulty(`${place}${error.message.replaceAll('`', '"')}`) : error;
  }
}

/** Rounds a time that floating-point arithmetic left a hair off a whole number, such as 1.1 x 1000. */
function withWholeTimes(settings: unknown): unknown {
  if (!isJsonObject(settings)) return settings;
  const entries = Object.entries(settings).map(([key, value]) => {
    const isNearlyWhole = key.endsWith('Us') && typeof value === 'number' && Math.abs(value - Math.round(value)) < 1e-6;
    return [key, isNearlyWhole ? Math.round(value) : value];
  });
  return Object.fromEntries(entries);
}

function parseJsonSequence(json: unknown): Sequence {
  const given = Array.isArray(json) ? { patterns: json } : json;
  const { format = SEQUENCE_FORMAT, version = 1, patterns: listed, ...rest } = Object(given) as Record<string, unknown>;
  if (format !== SEQUENCE_FORMAT) throw faulty(`Its "format" must be "${SEQUENCE_FORMAT}", or be left out.`);
  checkVersion(version);
  // MATLAB writes a list of one entry as that entry.
  const patterns = isJsonObject(listed) ? [listed] : listed;
  if (!Array.isArray(patterns) || patterns.length === 0) {
    throw faulty('A sequence file needs a list of "patterns", such as [{ "file": "a.png", "exposureUs": 5000 }].');
  }
  // `files` lists what unpack wrote.
  const settings = Object.fromEntries(Object.entries(rest).filter(([key]) => key !== 'files' && key !== 'comment'));
  const steps = patterns.map((step: unknown, i) =>
    within(`patterns[${i}]: `, () =>
      checkOptions(STEP_OPTIONS, typeof step === 'string' ? { file: step } : withWholeTimes(step)),
    ),
  );
  checkPatternCount(countOfSteps(steps));
  const odd = steps.findIndex(({ file, count }) => !file !== !steps[0].file || (file && count));
  if (odd >= 0) throw faulty(`patterns[${odd}]: Either every entry has a "file", and no "count", or none has.`);
  return { defaults: within('', () => checkOptions(DEFAULT_OPTIONS, withWholeTimes(settings))), steps };
}

export const SEQUENCE_FILE_LIMIT: SizeLimit = { kind: 'A sequence file', megabytes: 128 };

/** Refuses a file that lists too many patterns, without parsing it. Each has a brace in JSON, and a line in a list. */
function checkLength(bytes: Uint8Array): void {
  checkTextSize(bytes.length, SEQUENCE_FILE_LIMIT);
  const mark = isPatternList(decodeText(bytes.subarray(0, 256))) ? '\n' : '{';
  // The spare is for braces and lines that are not patterns. The exact count is checked later.
  const most = MAX_PATTERNS + 100;
  if (countOf(bytes, mark.charCodeAt(0), most) <= most) return;
  throw new MicromirrorError(
    'TOO_LARGE',
    `A sequence may have ${MAX_PATTERNS} patterns, and this one has more. Split it into shorter ones.`,
  );
}

/** Reads a sequence file: our JSON, an `.ini` file of TI's LightCrafter 4500 GUI, or a list of its DLPC900 GUI. */
export function parseSequence(file: Uint8Array | string): Sequence {
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : asBytes(file);
  if (isSolution(bytes)) return sequenceOfSolution(decodeSolution(bytes));
  checkLength(bytes);
  const text = decodeText(bytes);
  return isPatternList(text) ? sequenceOfPatternList(text) : parseJsonSequence(parseJson(text));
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
