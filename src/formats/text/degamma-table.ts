import type { FileBytes } from '../../common/bytes.js';
import { badTable, csvRows, jsonRows, type TableRow } from './table-rows.js';
import { decodeText } from './text.js';

const MAX_ENTRIES = 65536;
const MAX_LIGHT = 65535;
/** The length that a table is filled out to when its codes are neither evenly spaced nor whole. */
const RESAMPLED_ENTRIES = 4096;

function checkShape(rows: readonly TableRow[]): void {
  if (rows.length < 2 || rows.length > MAX_ENTRIES) {
    throw badTable(
      `A degamma table needs 2 to ${MAX_ENTRIES} rows of numbers, but this has ${rows.length}. ` +
        'Give the light at each code from black to white, alone or after the code.',
    );
  }
  const columns = rows[0].values.length;
  for (const { place, values } of rows) {
    if (values.length < 1 || values.length > 2) {
      throw badTable(`${place} has ${values.length} numbers. Keep one column (light) or two (code, light).`);
    }
    if (values.length !== columns) {
      const [has, other] = columns === 1 ? ['two numbers', 'one'] : ['one number', 'two'];
      throw badTable(`${place} has ${has}, but the first row has ${other}. Give every row the same columns.`);
    }
    const light = values[columns - 1];
    if (light < 0 || light > MAX_LIGHT) throw badTable(`${place} has ${light}, but light is from 0 to ${MAX_LIGHT}.`);
  }
}

/** Straight lines between measured points, at evenly spaced codes. */
function resample(codes: readonly number[], lights: readonly number[]): number[] {
  const white = codes[codes.length - 1];
  const length = codes.every(Number.isInteger) && white < MAX_ENTRIES ? white + 1 : RESAMPLED_ENTRIES;
  let upper = 1;
  return Array.from({ length }, (_, i) => {
    const code = (i * white) / (length - 1);
    while (upper < codes.length - 1 && codes[upper] < code) upper++;
    if (code >= codes[upper]) return lights[upper];
    const share = (code - codes[upper - 1]) / (codes[upper] - codes[upper - 1]);
    return lights[upper - 1] + (lights[upper] - lights[upper - 1]) * share;
  });
}

function fromPairs(given: readonly TableRow[]): number[] {
  const rows = given[0].values[0] > given[given.length - 1].values[0] ? [...given].reverse() : given;
  const codes = rows.map(({ values }) => values[0]);
  const lights = rows.map(({ values }) => values[1]);
  const countsFrom = (start: number, values: number[]): boolean => values.every((value, i) => value === start + i);
  // Row numbers from MATLAB or a spreadsheet start at 1.
  if (countsFrom(0, codes) || countsFrom(1, codes)) return lights;
  if (rows.length > 2 && countsFrom(0, lights)) {
    throw badTable('The second column counts 0, 1, 2 as codes do. Put the code first and the light second.');
  }
  const fall = codes.findIndex((code, i) => i > 0 && code <= codes[i - 1]);
  if (fall > 0) {
    throw badTable(
      `${rows[fall].place} has code ${codes[fall]} after ${codes[fall - 1]}. List each code once, in order.`,
    );
  }
  if (codes[0] !== 0) throw badTable(`The codes start at ${codes[0]}. Start them at 0, which is black.`);
  // Fractions such as 1/255 are rounded when they are saved.
  const step = codes[codes.length - 1] / (codes.length - 1);
  const tolerance = codes.every(Number.isInteger) ? 0 : step / 5;
  return codes.every((code, i) => Math.abs(code - i * step) <= tolerance) ? lights : resample(codes, lights);
}

/** Reads a CSV or JSON file of light values, alone or each after its code, as a table for the `degamma` option. */
export function parseDegammaTable(content: FileBytes | string): number[] {
  const text = decodeText(content);
  const found = /^\s*(\{|\[\s*([-\d.[{"\]/]|null|NaN|Infinity)|\/[/*])/.test(text) ? jsonRows(text) : csvRows(text);
  const rows = found.length === 1 ? found[0].values.map((value) => ({ ...found[0], values: [value] })) : found;
  checkShape(rows);
  return rows[0].values.length === 1 ? rows.map(({ values }) => values[0]) : fromPairs(rows);
}
