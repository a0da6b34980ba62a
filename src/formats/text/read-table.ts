import { checkTextSize, countOf, TABLE_LIMIT } from './size-limits.js';
import { MicromirrorError } from '../../common/errors.js';
import { csvTable } from './csv-table.js';
import { jsonColumns } from './json-table.js';
import { badTable, upright, type Table } from './table.js';
import { parseJson } from './text.js';

/** Pretty JSON and ffprobe take several lines and cells for a row. */
const MARKS_PER_ROW = 8;
const JSON_START = /^\s*(\{|\[\s*([-\d.[{"\]/]|null|NaN|Infinity)|\/[/*])/;

export function tooManyRows(maxRows: number): MicromirrorError {
  return new MicromirrorError('TOO_LARGE', `A table may have ${maxRows} rows, and this is longer. Shorten it.`);
}

/** Refuses a text that is too long to be a table of `maxRows`, before any memory is spent on it. */
export function checkTableSize(text: string, maxRows: number, linesPerRow = MARKS_PER_ROW): void {
  checkTextSize(text.length, TABLE_LIMIT);
  const [maxLines, maxCells] = [linesPerRow * maxRows + 70_000, MARKS_PER_ROW * maxRows];
  const cells = [',', ';', '\t'].reduce((sum, mark) => sum + countOf(text, mark, maxCells), 0);
  if (cells > maxCells || countOf(text, '\n', maxLines) > maxLines) throw tooManyRows(maxRows);
}

/** Parses CSV or JSON into columns. */
export function readTable(text: string, maxRows: number): Table {
  const isJson = JSON_START.test(text);
  checkTableSize(text, maxRows, isJson ? MARKS_PER_ROW : 1);
  const table = isJson ? { columns: jsonColumns(parseJson(text)) } : csvTable(text);
  if (isJson && table.columns.length === 0) {
    throw badTable('The JSON should be a list of numbers, of rows or of records, or an object that holds such lists.');
  }
  const columns = upright(table.columns);
  if (columns.some(({ cells }) => cells.length > maxRows)) throw tooManyRows(maxRows);
  return columns === table.columns ? table : { columns };
}
