// Parses CSV, as spreadsheets and scripts of any country write it, and finds the table below any titles.
import { dsvFormat } from 'd3-dsv';
import { badTable, isFailed, isNumber, type Table } from './table.js';

interface Row {
  readonly line: number;
  readonly cells: string[];
}

const NUMERIC_LINE = /^[\d\s.,;|"'+\-e%\u2019\u2212]+$/i;
const SAMPLED_LINES = 2000;
const MAX_CELLS = 8_000_000;
/** The errors that no comment looks like. Above the numbers, other capitals after a # may be a comment. */
const SURE_ERROR = /^[^#]|[!?/]|^#(NV|YOK)$/;

/** "0,25" on every line is one column with decimal commas, unless the parts before the commas count up as codes do. */
function hasDecimalCommas(lines: readonly string[]): boolean {
  if (lines.length < 2 || !lines.every((line) => /^\d+(,\d+(e[+-]?\d+)?)?\s?%?$/i.test(line))) return false;
  const steps = lines.slice(1).map((line, i) => Math.sign(parseInt(line) - parseInt(lines[i])));
  const paired = lines.filter((line) => line.includes(','));
  return steps.includes(0) || paired.length <= lines.length / 2 || paired.some((line) => /,0\d/.test(line));
}

function separatorOf(lines: readonly string[]): string {
  const sample = lines.slice(0, SAMPLED_LINES).map((line) => line.slice(0, 1000).trim());
  const withDigits = sample.filter((line) => /\d/.test(line) && !line.startsWith('#'));
  const numeric = withDigits.filter((line) => NUMERIC_LINE.test(line));
  const data = numeric.length >= 2 || withDigits.length <= 2 ? numeric : withDigits.slice(withDigits.length >> 1);
  const bare = data.map((line) => line.replace(/"[^"]*"/g, '""'));
  const isIn = (mark: string): boolean =>
    data === numeric ? bare.some((line) => line.includes(mark)) : bare.every((line) => line.includes(mark));
  const marked = [';', '|', '\t'].find(isIn);
  if (marked) return marked;
  const spaced = data === numeric ? /[\d"] +[-\d."]/ : /^[^\s,]+ +[-\d."]/;
  if (bare.length > 0 && bare.every((line) => spaced.test(line))) return ' ';
  return hasDecimalCommas(bare) ? ';' : ',';
}

/** Takes away the padding that people put around cells, and comments at the ends of lines. */
function tidied(line: string, separator: string): string {
  if (/^\s*#/.test(line) && !isFailed(line.split(separator)[0].trim())) return line.replaceAll('"', '').trim();
  const single = (line.includes('"') ? line : line.replace(/\s#\s.*/, '')).replace(/ +/g, ' ');
  if (separator === ' ') return single.trim();
  // The parser gives the same for an empty line as for the lone empty cell of pandas, so that one gets a mark.
  return single.trim() === '""' ? '"\0"' : single.replace(/(^|[,;|\t]) "/g, '$1"').replace(/" (?=[,;|\t]|$)/g, '"');
}

function parseRows(lines: readonly string[], separator: string): Row[] {
  let next = 1;
  return dsvFormat(separator).parseRows(lines.map((line) => tidied(line, separator)).join('\n'), (cells) => {
    const line = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    const trimmed = cells.map((cell) => cell.trim());
    return trimmed.some((cell) => cell !== '') ? { line, cells: trimmed } : null;
  });
}

function isComment({ cells }: Row): boolean {
  return cells[0].startsWith('#') && !isFailed(cells[0]);
}

function firstDataRow(rows: readonly Row[], separator: string): number {
  const startsData = ({ cells }: Row, i: number): boolean => {
    const first = cells.find((cell) => cell !== '') ?? '';
    const isBelowHeader = i > 0 && !rows[i - 1].cells[0].startsWith('#');
    if (first === '\0' || isFailed(first)) return SURE_ERROR.test(first) || isBelowHeader;
    // pandas heads columns that have no names with their numbers, and leaves its index's header empty.
    const isNumbering = cells.every((cell, column) => cell === (column === 0 ? '' : String(column - 1)));
    if (i === 0 && isNumbering && rows[1]?.cells[0] === '0') return false;
    // A title may start with a number when spaces are all that part the cells.
    return separator === ' ' ? cells.slice(0, 2).every(isNumber) : isNumber(first);
  };
  const first = rows.findIndex(startsData);
  // A first row that is mistyped, such as "about 0,0", must not pass for the header.
  const [label, ...rest] = rows[first - 1]?.cells ?? [];
  const isMistyped = first > 1 && /^[^#]*\d/.test(label) && rest.length > 0 && rest.every(isNumber);
  if (isMistyped && [first - 2, first].every((i) => rows[i].cells.length === rest.length + 1)) return first - 1;
  if (first >= 0) return first;
  // Each row starts with a label, such as a file's name.
  const width = rows.at(-1)?.cells.length ?? 0;
  return rows.findIndex(
    (row) => !isComment(row) && row.cells.length >= width && row.cells.some((cell) => isNumber(cell) || isFailed(cell)),
  );
}

/** The names in a row, if it has one for each column. */
function namesIn({ cells }: Row, separator: string, width: number): string[] | undefined {
  const text = cells.join(separator).replace(/^#+\s*/, '');
  const own = [cells[0].replace(/^#+\s*/, ''), ...cells.slice(1)];
  const words = text.split(/\s+(?![([])/);
  const candidates = [separator === ' ' ? words : own, text.split(/[,;\t]/), words];
  if (separator !== ' ' && own.length > width && width > 1) return own;
  return candidates.find((names) => names.length === width) ?? (width === 1 ? [text] : undefined);
}

/** The last row above the numbers that names every column. A row of units joins the names above it. */
function headersOf(above: readonly Row[], separator: string, width: number): string[] {
  const plain = above.filter((row) => !row.cells[0].startsWith('#'));
  const [names, last] = [-2, -1].map((place) => {
    const row = (plain.length > 0 && (width > 1 || plain.at(-1)?.cells.length === 1) ? plain : above).at(place);
    return row && namesIn(row, separator, width);
  });
  const comment = above.at(-1);
  if (!last) return (comment && namesIn(comment, separator, width)) ?? [];
  const isUnits = width > 1 && names && last.every((cell) => /^([([].*[)\]]|%|-|[mnu\u03bc]?[sWV]|)$/.test(cell));
  return isUnits ? last.map((unit, i) => `${names[i] ?? ''} ${unit}`.trim()) : last;
}

/** Passes over titles above the table, empty rows and # comments. */
export function csvTable(text: string): Table {
  const lines = text
    .normalize('NFKC')
    .replace(/[\u200b\ufeff]/g, '')
    .split('\n');
  const separator = separatorOf(lines);
  const rows = parseRows(lines, separator);
  const first = firstDataRow(rows, separator);
  if (first < 0) return { columns: [] };
  const below = rows.slice(first);
  let data = below.filter((row) => !isComment(row));
  if (separator === '\t') {
    // Tabs that only line the columns up leave every row with the same number of filled cells.
    const filled = data.map(({ line, cells }) => ({ line, cells: cells.filter((cell) => cell !== '') }));
    const isRagged = data.some(({ cells }) => cells.length !== data[0].cells.length);
    if (isRagged && filled.every(({ cells }) => cells.length === filled[0].cells.length)) data = filled;
  }
  const width = data.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (width * data.length > MAX_CELLS)
    throw badTable(`The table has ${width} columns. Keep only those that are needed.`);
  const usual = data[data.length - 1].cells.length;
  const above = rows.slice(0, first);
  const headers = [width, usual].map((count) => headersOf(above, separator, count)).find(({ length }) => length) ?? [];
  const placeOf = (row: number): string => `Line ${data[row].line}`;
  const gaps = below.filter(({ line }, i) => i > 0 && line > below[i - 1].line + 1);
  return {
    columns: Array.from({ length: width }, (_, i) => ({
      header: headers[i] ?? '',
      cells: data.map(({ cells }) => (cells[i] === '\0' ? '' : (cells[i] ?? ''))),
      placeOf,
    })),
    gapLine: gaps.length > 0 && gaps.length < below.length - 1 ? gaps[0].line - 1 : undefined,
  };
}
