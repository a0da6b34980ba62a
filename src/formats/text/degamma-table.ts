import type { FileBytes } from '../../common/bytes.js';
import { largestOf, MAX_TABLE_ENTRIES, MAX_TABLE_LIGHT, type DegammaTable } from '../../pipeline/light/tables.js';
import { curveColumns, lightUnitOf } from './curve-columns.js';
import { readTable } from './read-table.js';
import { badTable, numbersOf, type Column } from './table.js';
import { decodeText } from './text.js';

/** The length that a table is filled out to when its codes are neither evenly spaced nor whole. */
const RESAMPLED_ENTRIES = 4096;

/** A meter whose zero has drifted reads a little below it in the dark. This share of the peak counts as 0. */
const MOST_DARK_DRIFT = 0.005;

function lightsOf(column: Column): number[] {
  const lights = numbersOf(column);
  const isMeasured = lightUnitOf(column) === 'physical';
  const least = isMeasured ? -MOST_DARK_DRIFT * largestOf([lights]) : 0;
  const bad = lights.findIndex((light) => light < least || (light > MAX_TABLE_LIGHT && !isMeasured));
  if (bad >= 0) throw badTable(`${column.placeOf(bad)} has ${lights[bad]}, but light is from 0 to ${MAX_TABLE_LIGHT}.`);
  return lights.map((light) => Math.max(light, 0));
}

/** Straight lines between measured points, at evenly spaced codes. */
function resample(codes: readonly number[], lights: readonly number[]): number[] {
  const white = codes[codes.length - 1];
  const length = codes.every(Number.isInteger) && white < MAX_TABLE_ENTRIES ? white + 1 : RESAMPLED_ENTRIES;
  let upper = 1;
  return Array.from({ length }, (_, i) => {
    const code = (i * white) / (length - 1);
    while (upper < codes.length - 1 && codes[upper] < code) upper++;
    if (code >= codes[upper]) return lights[upper];
    const share = (code - codes[upper - 1]) / (codes[upper] - codes[upper - 1]);
    return lights[upper - 1] + (lights[upper] - lights[upper - 1]) * share;
  });
}

/** Whether a last code is one that white usually has: 1, 100, or the top of some number of bits, or one more. */
function isUsualWhite(code: number): boolean {
  return code === 100 || Number.isInteger(Math.log2(code)) || Number.isInteger(Math.log2(code + 1));
}

/** Puts each curve at evenly spaced codes. What it assumes goes into `notices`. */
function atEvenCodes(column: Column, given: number[][], notices: string[]): number[][] {
  const listed = numbersOf(column);
  const isReversed = listed[0] > listed[listed.length - 1];
  const [codes, ...curves] = [listed, ...given].map((values) => (isReversed ? [...values].reverse() : values));
  const countsFrom = (start: number, values: number[]): boolean => values.every((value, i) => value === start + i);
  const white = codes[codes.length - 1];
  // Row numbers from MATLAB or a spreadsheet start at 1.
  const isRowNumbers = countsFrom(0, codes) || countsFrom(1, codes);
  if (!isUsualWhite(white) && (!isRowNumbers || (white > 128 && white < 255))) {
    notices.push(
      `The \`degamma\` table's last code, ${white}, is taken as white. If white is higher, add a row for it.`,
    );
  }
  if (isRowNumbers) return curves;
  if (codes.length > 2 && column.header === '' && countsFrom(0, curves[0])) {
    throw badTable('The second column counts 0, 1, 2 as codes do. Put the code first, or head it "code".');
  }
  const fall = codes.findIndex((code, i) => i > 0 && code <= codes[i - 1]);
  if (fall > 0) {
    const place = column.placeOf(isReversed ? codes.length - 1 - fall : fall);
    throw badTable(`${place} has code ${codes[fall]} after ${codes[fall - 1]}. List each code once, in order.`);
  }
  if (codes[0] !== 0) throw badTable(`The codes start at ${codes[0]}. Start them at 0, which is black.`);
  // Fractions such as 1/255 are rounded when they are saved.
  const step = white / (codes.length - 1);
  const tolerance = codes.every(Number.isInteger) ? 0 : step / 5;
  const isEven = codes.every((code, i) => Math.abs(code - i * step) <= tolerance);
  return isEven ? curves : curves.map((lights) => resample(codes, lights));
}

/** Per cent is out of 100, and in a physical unit the brightest entry is full light. Undefined with no unit. */
function fullScaleOf(lights: readonly Column[], largest: number): number | undefined {
  if (lights[0].cells.some((cell) => cell.endsWith('%'))) return largest > 1 ? largest : undefined;
  const unit = lights.map(lightUnitOf).find((each) => each !== undefined);
  if (!unit || largest === 0) return undefined;
  return unit === 'per cent' ? Math.max(largest, 100) : largest;
}

/**
 * Reads a CSV or JSON file as a table for the `degamma` option: light alone or beside its code, or a column of light
 * each for red, green and blue. The values are as written; their unit and what was assumed are members of the table.
 */
export function parseDegammaTable(content: FileBytes | string): DegammaTable {
  const { columns, gapLine } = readTable(decodeText(content), MAX_TABLE_ENTRIES);
  const { code, lights, notices: assumed } = curveColumns(columns);
  const lengths = [...lights, ...(code ? [code] : [])].map(({ cells }) => cells.length);
  if (!(lengths[0] >= 2)) {
    throw badTable(
      `A degamma table needs 2 to ${MAX_TABLE_ENTRIES} rows of numbers, but this has ${lengths[0] ?? 0}. ` +
        'Give the light at each code from black to white, alone or beside the code.',
    );
  }
  if (new Set(lengths).size > 1) throw badTable(`Its lists have ${lengths.join(' and ')} entries. Make them equal.`);

  const notices = [...assumed];
  if (!code && gapLine) {
    notices.push(`Line ${gapLine} of the \`degamma\` table is empty and is passed over. Fill it in, or remove it.`);
  }
  let curves = code ? atEvenCodes(code, lights.map(lightsOf), notices) : lights.map(lightsOf);
  const largest = largestOf(curves);
  if (largest > MAX_TABLE_LIGHT) curves = curves.map((curve) => curve.map((light) => light / largest));
  const fullScale = fullScaleOf(lights, largestOf(curves));
  const [red, green = red, blue] = curves;
  const table = Object.assign([...green], blue && { channels: [red, green, blue] as const });
  // These are not enumerable, so that the table equals a plain array of its numbers.
  return Object.defineProperties(table, { fullScale: { value: fullScale }, notices: { value: notices } });
}
