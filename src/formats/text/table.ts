// A table of text cells, whatever file it came from, and the reading of its numbers.
import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';

export interface Column {
  /** Its header or key, or '' if it has none. */
  readonly header: string;
  readonly cells: readonly string[];
  /** Where a cell is in the file, such as "Line 3". */
  readonly placeOf: (row: number) => string;
}

export interface Table {
  readonly columns: readonly Column[];
  /** The first empty line between two rows, unless the whole file is spaced out. */
  readonly gapLine?: number;
}

const MAX_CELL_LENGTH = 64;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Spreadsheets of every language write errors as # and capitals, and a number too wide for its column as #s. */
const ERROR_CELL = /^#(#+|(?=.*\p{L})[^\s\p{Ll}#]+|[^\s\p{Ll}][^\p{Ll}]*[!?])$/u;
const FAILED_VALUE = /^([+-]?(nan|inf(inity)?)|<?n\/?a>?|null|none|(err|fehler) ?:\d+)$/i;
const REMARKS = /\b(notes?|remarks?|comments?|bemerkung(en)?|kommentar|remarques?|date|datum)\b/;

export function badTable(message: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', message);
}

/** Takes a decimal point or comma, a per cent sign, and thousands that cannot be mistaken for decimals. */
export function numberIn(cell: string): number {
  if (cell.length > MAX_CELL_LENGTH) return NaN;
  if (NUMBER.test(cell)) return Number(cell);
  const text = cell
    .replace(/^'|\s*%$/g, '')
    .replace('\u2212', '-')
    .replace(/(?<=^\d{1,3})([\s'\u2019](?=\d{3}(?!\d))|,(?=\d{3}\.)|\.(?=\d{3},))/, '')
    .replace(',', '.');
  return NUMBER.test(text) ? Number(text) / (cell.endsWith('%') ? 100 : 1) : NaN;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberIn(cell));
}

/** What a spreadsheet or script writes in place of a number. */
export function isFailed(cell: string): boolean {
  return cell.length <= MAX_CELL_LENGTH && (ERROR_CELL.test(cell) || FAILED_VALUE.test(cell));
}

/** A header in lower-case words. An amount, such as the "5 ms" of a title, is no unit and is left out. */
export function wordsOf({ header }: Column): string {
  return header
    .slice(0, 200)
    .normalize('NFKC')
    .replace(/(?<![\p{L}\d])\d[\d.,]*\s*[\p{L}%]+/gu, ' ')
    .replace(/\bm(S|W|V|A)\b/g, (unit) => unit.toLowerCase())
    .replace(/(\p{Ll}{2}|^t)(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replaceAll('\u03bc', 'u')
    .replace(/[^\p{L}%]+/gu, ' ')
    .trim();
}

export function namesOf(columns: readonly Column[]): string {
  const names = columns.slice(0, 8).map(({ header }, i) => (header ? describeValue(header) : `column ${i + 1}`));
  return names.join(', ') + (columns.length > 8 ? ' and more' : '');
}

/** Whether the cells are row numbers: each is one more than the last. */
export function countsUp({ cells }: Column): boolean {
  const first = numberIn(cells[0]);
  return Number.isInteger(first) && cells.every((cell, i) => numberIn(cell) === first + i);
}

/** The columns that hold numbers, or should. Labels, remarks and empty columns are passed over. */
export function numericColumns(columns: readonly Column[]): Column[] {
  return columns.filter((column, i) => {
    if (REMARKS.test(wordsOf(column))) return false;
    const count = column.cells.filter((cell) => isNumber(cell) || isFailed(cell)).length;
    const mayBeRemarks = i >= 2 || (i === 1 && !columns[0].cells.some(isNumber));
    if (mayBeRemarks || i === 0) return count > (i === 0 ? 0 : column.cells.length / 2);
    return count > 0 || column.cells.some((cell) => /^[-.]?\d\S* ?\S*$/.test(cell));
  });
}

/** Turns a few long rows, as NumPy and MATLAB save vectors, into columns. A row's first cell may name it. */
export function upright(columns: readonly Column[]): readonly Column[] {
  const numeric = columns.filter(({ cells }) => cells.some((cell) => isNumber(cell) || isFailed(cell)));
  const rows = numeric[0]?.cells.length ?? 0;
  if (rows > 4 || numeric.length <= rows || numeric.some(({ header }) => header !== '')) return columns;
  const firstRow = numeric.map(({ cells }) => numberIn(cells[0]));
  if (rows > 1 && numeric.length <= 4 && !firstRow.every((value, i) => i === 0 || value > firstRow[i - 1]))
    return columns;
  const start = columns.indexOf(numeric[0]);
  const span = columns.slice(start, columns.indexOf(numeric[numeric.length - 1]) + 1);
  return numeric[0].cells.map((_, row) => ({
    header: columns[start - 1]?.cells[row] ?? '',
    cells: span.map(({ cells }) => cells[row]),
    placeOf: (i) => `${numeric[0].placeOf(row)}, cell ${start + i + 1},`,
  }));
}

/** A column's numbers. Any other cell is refused with its place. */
export function numbersOf({ cells, placeOf }: Column): number[] {
  return cells.map((cell, row) => {
    const value = numberIn(cell);
    if (cell === '') throw badTable(`${placeOf(row)} has an empty cell among numbers. Fill it in, or remove the row.`);
    if (!Number.isFinite(value)) {
      throw badTable(`${placeOf(row)} has ${describeValue(cell)}, which is not a number. Mend or remove it.`);
    }
    // 999 followed by 1,023 or 1.023 is a thousands mark, which would be read as a decimal one.
    const before = cells[row - 1];
    if (Number(before) > value && /^[1-9]\d?[.,]\d{3}$/.test(cell) && /^\d{3}$/.test(before)) {
      throw badTable(`${placeOf(row)} has ${cell} after ${before}. Save the table without thousands separators.`);
    }
    return value;
  });
}
