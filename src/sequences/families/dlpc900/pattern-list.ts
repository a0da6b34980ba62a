// The pattern lists that TI's DLPC900 GUI saves. The first line names the mode, and each later one is a pattern:
//
//     file, depth, exposure in µs, dark time in µs, LEDs (1 red, 2 green, 4 blue), wait for a trigger, trigger output 2
//
// The columns are those of the GUI's source and of two laboratories' scripts that write such lists.
import { MicromirrorError } from '../../../common/errors.js';
import { describeValue, numberFromText } from '../../../common/option-table.js';
import { DLPC900 } from '../../../devices/controllers/dlpc900.js';
import { ledsOfMask } from '../../../formats/boards/leds.js';
import { checkPatternCount, type Sequence, type SequenceStep } from '../../sequence.js';

const KIND = "pattern list of TI's DLPC900 GUI";
const MAX_TIME_US = DLPC900.limits.maxTimeUs.value;
const COLUMNS = [
  { name: 'depth', min: 1, max: 8 },
  { name: 'exposure', min: 1, max: MAX_TIME_US },
  { name: 'dark time', min: 0, max: MAX_TIME_US },
  { name: 'colour', min: 0, max: 7 },
  { name: 'trigger input', min: 0, max: 1 },
  { name: 'trigger output', min: 0, max: 1 },
];

export function isPatternList(text: string): boolean {
  return /^\s*(Normal|Video) Mode[ \t,]*(\n|$)/i.test(text);
}

function stepOfLine(line: string, lineNumber: number): SequenceStep {
  const where = `Line ${lineNumber} of this ${KIND}`;
  const [file, ...cells] = line
    .replace(/[\s,]+$/, '')
    .split(',')
    .map((cell) => cell.trim());
  if (file === '') throw new MicromirrorError('CORRUPT_FILE', `${where} names no file. Save the list again.`);
  const values = COLUMNS.map(({ name, min, max }, i): number | undefined => {
    if (i >= cells.length) return undefined;
    const value = numberFromText(cells[i]);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    const fault = `${where} has the ${name} ${describeValue(cells[i])}`;
    throw new MicromirrorError('CORRUPT_FILE', `${fault}. Make it a whole number from ${min} to ${max}.`);
  });
  if (cells.slice(COLUMNS.length).some((cell) => cell !== '0')) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `${where} sets a column after the seventh, whose meaning is not known. Make it 0, or write a JSON sequence file.`,
    );
  }
  const [depth, exposureUs, postDarkUs, colour, waits, marks] = values;
  const step = {
    ...{ file, depth, exposureUs, postDarkUs },
    leds: colour === undefined ? undefined : ledsOfMask(colour),
    // The list does not say which edge, so a pattern that waits takes the default, which an option can change.
    trigger: waits === 1 ? undefined : 'internal',
    triggerOut: marks === undefined ? undefined : marks === 1,
  };
  return Object.fromEntries(Object.entries(step).filter(([, value]) => value !== undefined));
}

export function sequenceOfPatternList(text: string): Sequence {
  const [heading, ...rows] = text
    .split('\n')
    .flatMap((line, i) => (/[^\s,]/.test(line) ? [{ line, number: i + 1 }] : []));
  if (/video/i.test(heading.line)) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `This is a "Video Mode" ${KIND}, which names no pictures and is not read. Pack the pictures with \`fps\`.`,
    );
  }
  if (rows.length === 0) throw new MicromirrorError('CORRUPT_FILE', `This ${KIND} has no patterns. Save it again.`);
  checkPatternCount(rows.length);
  return { defaults: { trigger: 'rising' }, steps: rows.map(({ line, number }) => stepOfLine(line, number)) };
}
