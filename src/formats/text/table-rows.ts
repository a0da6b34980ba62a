// Finds the rows of numbers in a CSV or JSON file, as spreadsheets and scripts of any country write them.
import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';
import { parseJson } from './text.js';

export interface TableRow {
  /** Such as "Line 3". */
  readonly place: string;
  readonly values: readonly number[];
}

interface TextRow {
  readonly place: string;
  readonly cells: readonly string[];
}

const MAX_CELL_LENGTH = 64;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** What a spreadsheet or script writes in place of a number. It is never a title or a comment. */
const FAILED_VALUE = /^(#N\/A|#(DIV\/0|VALUE|REF|NUM|NULL|NAME)[!?]|-?nan|-?inf(inity)?|n\/?a|null|none)$/i;
const NUMERIC_LINE = /^[\d\s.,;|"'+\-e%\u2019\u2212]+$/i;

export function badTable(message: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', message);
}

/** Takes a decimal point or comma, a per cent sign, and thousands that cannot be mistaken for decimals. */
function numberIn(cell: string): number {
  if (cell.length > MAX_CELL_LENGTH) return NaN;
  const text = cell
    .replace(/^'|\s*%$/g, '')
    .replace('\u2212', '-')
    .replace(/(?<=^\d{1,3})([\s'\u2019](?=\d{3}(?!\d))|,(?=\d{3}\.)|\.(?=\d{3},))/, '')
    .replace(',', '.');
  return NUMBER.test(text) ? Number(text) / (cell.endsWith('%') ? 100 : 1) : NaN;
}

function cellsOf(line: string, separator: string): string[] {
  const cells = line.match(new RegExp(`(?:"[^"]*"|[^${separator}]){1,1000}`, 'g')) ?? [];
  return cells
    .map((cell) =>
      cell
        .trim()
        .replace(/^"(.*)"$/, '$1')
        .trim(),
    )
    .filter((cell) => cell !== '');
}

/** "0,25" on every line is one column with decimal commas, unless the parts before the commas count up as codes do. */
function hasDecimalCommas(lines: readonly string[]): boolean {
  if (lines.length < 2 || !lines.every((line) => /^\d+(,\d+(e[+-]?\d+)?)?\s?%?$/i.test(line))) return false;
  const steps = lines.slice(1).map((line, i) => Math.sign(parseInt(line) - parseInt(lines[i])));
  const paired = lines.filter((line) => line.includes(','));
  return steps.includes(0) || paired.length <= lines.length / 2 || paired.some((line) => /,0\d/.test(line));
}

/** As the inside of a character class. */
function separatorOf(lines: readonly string[]): string {
  const numeric = lines.filter((line) => NUMERIC_LINE.test(line) && /\d/.test(line));
  const bare = numeric.map((line) => line.replace(/"[^"]*"/g, '""'));
  const marked = [';', '|', '\t'].find((separator) => bare.some((line) => line.includes(separator)));
  if (marked) return marked;
  const isSpaced = bare.length > 0 && bare.every((line) => /[\d"] +[\d."]/.test(line));
  if (isSpaced) return ' ';
  return hasDecimalCommas(bare) ? ';' : ',';
}

/** 999 followed by 1,023 or 1.023 is a thousands mark, which would be read as a decimal one. */
function refuseThousandsMarks(rows: readonly TextRow[]): void {
  rows.forEach(({ place, cells }, i) => {
    cells.forEach((cell, column) => {
      const before = rows.length === 1 ? cells[column - 1] : rows[i - 1]?.cells[column];
      if (/^[1-9]\d?[.,]\d{3}$/.test(cell) && /^\d+$/.test(before ?? '') && Number(before) > numberIn(cell)) {
        throw badTable(`${place} has ${cell} after ${before}. Save the table without thousands separators.`);
      }
    });
  });
}

function parseRows(rows: readonly TextRow[]): TableRow[] {
  refuseThousandsMarks(rows);
  return rows.map(({ place, cells }) => {
    const values = cells.map(numberIn);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw badTable(`${place} has ${describeValue(cells[bad])}, which is not a number. Mend or remove it.`);
    return { place, values };
  });
}

function isNumber(cell: string): boolean {
  return !Number.isNaN(numberIn(cell));
}

/** A title may start with a number when spaces are all that part the cells. */
function startsData({ cells }: TextRow, separator: string): boolean {
  if (cells.length === 1 && FAILED_VALUE.test(cells[0])) return true;
  return separator === ' ' ? cells.every(isNumber) : isNumber(cells[0]);
}

/** Passes over titles and headers above the numbers, remarks beside them, empty rows and cells, and # comments. */
export function csvRows(text: string): TableRow[] {
  const lines = text
    .normalize('NFKC')
    .split('\n')
    .map((line) => (FAILED_VALUE.test(line) ? line : line.replace(/[\u200b\ufeff]|^#.*|\s#\s.*/g, '').trim()));
  const separator = separatorOf(lines);
  const rows = lines
    .map((line, i) => ({ line, place: `Line ${i + 1}`, cells: cellsOf(line, separator) }))
    .filter(({ cells }) => cells.length > 0);
  const first = rows.findIndex((row) => startsData(row, separator));
  if (first < 0) return [];
  const data = rows.slice(first);
  if (
    rows[first - 1]?.cells.length === 2 &&
    data.every(({ line, cells }) => cells.length === 1 && line.endsWith(separator))
  ) {
    throw badTable(`${rows[first - 1].place} names two columns, but the second is empty. Fill it in or remove it.`);
  }
  const isRemark = (cell: string, column: number): boolean => data.length > 1 && column >= 2 && !isNumber(cell);
  return parseRows(data.map(({ place, cells }) => ({ place, cells: cells.filter((cell, i) => !isRemark(cell, i)) })));
}

function jsonItems(json: unknown): unknown[] {
  if (Array.isArray(json)) return json.length === 1 && Array.isArray(json[0]) ? json[0] : json;
  const entries = Object.entries(json ?? {});
  if (entries.every(([key]) => NUMBER.test(key.slice(0, MAX_CELL_LENGTH)))) {
    return entries.sort(([a], [b]) => Number(a) - Number(b));
  }
  const lists = entries.map(([, value]) => value as unknown).filter((value) => Array.isArray(value));
  if (lists.length === 1) return lists[0];
  if (lists.length === 2 && lists[0].length === lists[1].length) return lists[0].map((code, i) => [code, lists[1][i]]);
  throw badTable('The JSON should be a list of numbers or of [code, light] pairs, or an object that holds one.');
}

/** A list of numbers, pairs or records; or an object of one list, two lists, or values by code. */
export function jsonRows(text: string): TableRow[] {
  const cellText = (value: unknown): string =>
    typeof value === 'object' && value ? 'a nested list' : String(value).trim();
  return parseRows(
    jsonItems(parseJson(text)).map((item, i) => ({
      place: `Entry ${i + 1}`,
      cells: (typeof item === 'object' && item !== null ? Object.values(item) : [item]).map(cellText),
    })),
  );
}
