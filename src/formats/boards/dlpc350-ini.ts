// The "solution" file of TI's LightCrafter 4500 GUI: lines of `KEY value value ... ; comment`.
import { checkTextSize } from '../text/size-limits.js';
import { checkArgument, LIST, listOf, NUMBERS, OBJECT, optional, orNull, record } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { decodeText } from '../text/text.js';
import { fieldValue, hex } from './bytes.js';
import { isShowable, lutEntryOfWord, lutWord, type LutEntry } from './dlpc350-lut.js';

export interface TimedLutEntry extends LutEntry {
  readonly exposureUs: number;
  readonly periodUs: number;
}

/** A DLPC350 pattern sequence, as an `.ini` file holds it. */
export interface Solution {
  readonly source: 'flash' | 'video';
  /** 0 VSYNC; 1 internal or external; 2 alternating; 3 and 4 as 1 and 0, with a time for each entry. */
  readonly triggerMode: number;
  readonly loop: boolean;
  /** Flash images in the order shown. (The controller takes a list of exactly two in reverse.) */
  readonly imageList: readonly number[];
  readonly entries: readonly TimedLutEntry[];
  /** The file's other keys, such as LED currents. Those left out are written with TI's defaults. */
  readonly settings?: Readonly<Record<string, readonly number[]>>;
}

const SOURCES = { video: 0, flash: 3 };
/** Room for any comments that come before the first key. */
const SNIFFED_BYTES = 2 ** 20;
const CONFIG = 'DEFAULT.PATTERNCONFIG.';
const IMAGE_LIST = 'DEFAULT.SPLASHLUT';
const PATTERN_LIST = 'DEFAULT.SEQPATLUT';

function prefixed(prefix: string, values: Record<string, number>): Record<string, number[]> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [prefix + key, [value]]));
}

const NO_DELAY = { RDELAY: 0xbb, FDELAY: 0xbb };
const DEFAULT_SETTINGS = {
  ...prefixed('APPCONFIG.VERSION.', { SUBMINOR: 0, MINOR: 0, MAJOR: 3 }),
  ...prefixed('DEFAULT.', { FIRMWARE_TAG: 0, AUTOSTART: 0, DISPMODE: 1, SHORT_FLIP: 0, LONG_FLIP: 0 }),
  ...prefixed('DEFAULT.TRIG_OUT_1.', { POL: 0, ...NO_DELAY }),
  ...prefixed('DEFAULT.TRIG_', { 'OUT_2.POL': 0, 'OUT_2.WIDTH': 0xbb, 'IN_1.DELAY': 0, 'IN_2.POL': 0 }),
  ...prefixed('DEFAULT.RED_STROBE.', NO_DELAY),
  ...prefixed('DEFAULT.GRN_STROBE.', NO_DELAY),
  ...prefixed('DEFAULT.BLU_STROBE.', NO_DELAY),
  ...prefixed('DEFAULT.', { INVERTDATA: 0, LEDCURRENT_RED: 0x97, LEDCURRENT_GRN: 0x78, LEDCURRENT_BLU: 0x7d }),
  ...prefixed('DEFAULT.', { LED_ENABLE_MAN_MODE: 0 }),
  ...prefixed('DEFAULT.MAN_ENABLE_', { RED_LED: 0, GRN_LED: 0, BLU_LED: 0 }),
  ...prefixed('DEFAULT.PORTCONFIG.', { PORT: 0, BPP: 1, PIX_FMT: 0, PORT_CLK: 0 }),
  ...prefixed('DEFAULT.PORTCONFIG.', { ABC_MUX: 4, PIX_MODE: 1, SWAP_POL: 1, FLD_SEL: 0 }),
  ...prefixed('PERIPHERALS.I2CADDRESS', { '[0]': 0x34, '[1]': 0x3a }),
  ...prefixed('DATAPATH.', { SPLASHSTARTUPTIMEOUT: 5000, SPLASHATSTARTUPENABLE: 0 }),
  ...prefixed('MACHINE_DATA.', { COLORPROFILE_0_BRILLIANTCOLORLOOK: 0 }),
};

const SOLUTION = record({ imageList: NUMBERS, entries: listOf(OBJECT), settings: orNull(optional(OBJECT)) });

export function hasTimePerEntry(triggerMode: number): boolean {
  return triggerMode >= 3;
}

/** Writes the `.ini` file that TI's LightCrafter 4500 GUI loads as a solution. */
export function encodeSolution(solution: Solution): string {
  const { source, triggerMode, loop, imageList, entries, settings } = checkArgument('solution', SOLUTION, solution);
  for (const [key, values] of Object.entries(settings ?? {})) checkArgument(`solution.settings.${key}`, LIST, values);
  const lastEntry = fieldValue('entries', entries.length, 1, 0x10000) - 1;
  const images = imageList.length > 0 ? imageList : [0];
  // TI's readers need the trigger mode and the counts before the two lists.
  const sequence = {
    ...prefixed(CONFIG, {
      PAT_EXPOSURE: entries[0].exposureUs,
      PAT_PERIOD: entries[0].periodUs,
      PAT_MODE: SOURCES[source],
      TRIG_MODE: triggerMode,
      PAT_REPEAT: Number(loop),
      NUM_LUT_ENTRIES: lastEntry,
      NUM_PATTERNS: settings?.[`${CONFIG}NUM_PATTERNS`]?.[0] ?? lastEntry,
      NUM_SPLASH: images.length - 1,
    }),
    [IMAGE_LIST]: images,
    [PATTERN_LIST]: entries.flatMap((entry) =>
      hasTimePerEntry(triggerMode) ? [lutWord(entry), entry.exposureUs, entry.periodUs] : [lutWord(entry)],
    ),
  };
  const others = Object.entries({ ...DEFAULT_SETTINGS, ...settings }).filter(([key]) => !(key in sequence));
  return [...others, ...Object.entries(sequence)]
    .map(([key, values]) => [key, ...values.map((value) => `0x${hex(fieldValue(key, value, 0, 0xffffffff), 2)}`)])
    .map((words) => `${words.join(' ')} ;\r\n`)
    .join('');
}

interface Line {
  readonly number: number;
  readonly values: number[];
}

function faultInLine(number: number, fault: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', `Line ${number}: ${fault}. Mend it, or save the solution again.`);
}

/** Numbers are written as in C: hexadecimal, octal after a leading 0, or decimal. */
function parseNumber(word: string, lineNumber: number): number {
  if (/^0[0-7]+$/.test(word)) return parseInt(word, 8);
  if (/^(0x[\da-f]+|0|[1-9]\d*)$/i.test(word) && Number(word) < 2 ** 32) return Number(word);
  throw faultInLine(lineNumber, `"${word.slice(0, 40)}" is not a 32-bit number such as 0x1F or 31`);
}

function parseLines(text: string): Map<string, Line> {
  const lines = new Map<string, Line>();
  text.split('\n').forEach((line, i) => {
    const [key, ...words] = line.split(';')[0].trim().split(/\s+/);
    const earlier = lines.get(key.toUpperCase());
    if (earlier) throw faultInLine(i + 1, `${key.slice(0, 60)} is given twice, first on line ${earlier.number}`);
    if (key) lines.set(key.toUpperCase(), { number: i + 1, values: words.map((word) => parseNumber(word, i + 1)) });
  });
  return lines;
}

export function isSolution(bytes: Uint8Array): boolean {
  // Without its zeros, UTF-16 reads as ASCII.
  const text = new TextDecoder('latin1').decode(bytes.subarray(0, SNIFFED_BYTES)).replaceAll('\0', '');
  return !/^[\s\xbb-\xff]*[[{]/.test(text) && /(APPCONFIG\.VERSION|DEFAULT\.\w)[\w.]{0,80}\s+\d/i.test(text);
}

/** Reads an `.ini` file of TI's LightCrafter 4500 GUI. */
export function decodeSolution(file: Uint8Array | string): Solution {
  checkTextSize(file?.length ?? 0, { kind: 'An .ini file', megabytes: 4 });
  const lines = parseLines(decodeText(file));
  const take = (key: string, count: number, max = Infinity): Line => {
    const line = lines.get(key);
    if (!line) throw new MicromirrorError('CORRUPT_FILE', `There is no ${key} line. Save the solution again.`);
    if (line.values.length !== count) {
      throw faultInLine(line.number, `${key} has ${line.values.length} values where ${count} are expected`);
    }
    if (line.values.some((value) => value > max)) throw faultInLine(line.number, `${key} may be at most ${max}`);
    lines.delete(key);
    return line;
  };
  const config = (name: string, max?: number): number => take(CONFIG + name, 1, max).values[0];

  const source = config('PAT_MODE', 3) === SOURCES.video ? 'video' : 'flash';
  const triggerMode = config('TRIG_MODE', 4);
  const shared = [config('PAT_EXPOSURE'), config('PAT_PERIOD')];
  const [entryCount, step] = [config('NUM_LUT_ENTRIES') + 1, hasTimePerEntry(triggerMode) ? 3 : 1];
  const { number, values } = take(PATTERN_LIST, entryCount * step);
  const entries = Array.from({ length: entryCount }, (_, i): TimedLutEntry => {
    const entry = lutEntryOfWord(values[i * step]);
    const { depth, patternNumber } = entry;
    if (!isShowable(entry)) {
      throw faultInLine(number, `entry ${i} asks for pattern ${patternNumber} of depth ${depth}, which does not exist`);
    }
    const [exposureUs, periodUs] = step === 1 ? shared : values.slice(i * step + 1);
    if (periodUs < exposureUs) throw faultInLine(number, `entry ${i} has a period shorter than its exposure`);
    return { ...entry, exposureUs, periodUs };
  });
  const imageList = source === 'flash' ? take(IMAGE_LIST, config('NUM_SPLASH') + 1, 255).values : [];
  const loop = config('PAT_REPEAT', 1) === 1;
  const settings = Object.fromEntries([...lines].map(([key, line]) => [key, line.values]));
  return { source, triggerMode, loop, imageList, entries, settings };
}

/** For each entry, its place in the image list: the first starts it, and each later buffer swap moves on. */
export function imageListPositions(entries: readonly LutEntry[]): number[] {
  let position = 0;
  return entries.map((entry, i) => (i > 0 && entry.swapBuffer ? ++position : position));
}
