// Finds the table in JSON as pandas, NumPy, MATLAB and ffprobe write it.
import { isJsonObject } from '../../common/json-shape.js';
import { badTable, isNumber, type Column } from './table.js';

const MAX_COLUMNS = 65536;
const MAX_CELLS = 8_000_000;

function column(header: string, values: readonly unknown[]): Column {
  const cellOf = (value: unknown): string =>
    typeof value === 'object' && value ? 'a nested list' : value === undefined ? '' : String(value).trim();
  return { header, cells: values.map(cellOf), placeOf: (row) => `Entry ${row + 1}` };
}

/** A list of numbers, of rows or of records. `name` is its key. */
function columnsOfList(items: readonly unknown[], name: string): Column[] {
  if (!items.some((item) => typeof item === 'object' && item !== null)) return [column(name, items)];
  const rows = items.map((item) => (typeof item === 'object' && item ? item : [item]) as Record<string, unknown>);
  if (rows.length === 1 && Array.isArray(rows[0])) return columnsOfList(rows[0], name);
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) keys.add(key);
  if (keys.size > MAX_COLUMNS || keys.size * rows.length > MAX_CELLS) {
    throw badTable(`The table has ${keys.size} columns. Keep only those that are needed.`);
  }
  const headerOf = (key: string): string => (!isNumber(key) ? key : keys.size === 1 ? name : '');
  return [...keys].map((key) =>
    column(
      headerOf(key),
      rows.map((row) => row[key]),
    ),
  );
}

/** An object whose keys are numbers, in their order, which is how pandas writes a column. */
function indexed(value: unknown): [key: string, item: unknown][] | undefined {
  const entries = isJsonObject(value) ? Object.entries(value) : [];
  const isIndexed = entries.length > 0 && entries.every(([key]) => isNumber(key));
  return isIndexed ? entries.sort(([a], [b]) => Number(a) - Number(b)) : undefined;
}

function columnsOfObject(json: Record<string, unknown>): Column[] {
  const { columns: names, data, index, unit = json.units } = json;
  if (Array.isArray(data) && (Array.isArray(names) || Array.isArray(index))) {
    const named = columnsOfList(data, '').map((each, i) => ({
      ...each,
      header: String((Array.isArray(names) ? names[i] : json.name) ?? ''),
    }));
    return Array.isArray(index) ? [column('index', index), ...named] : named;
  }
  if (Array.isArray(data) && json.schema) return columnsOfList(data, '');
  const found = Object.entries(json).flatMap(([key, value]) => jsonColumns(value, key));
  const once = found.filter(({ header }, i) => header !== 'index' || i === 0);
  const numeric = once.filter(({ cells }) => cells.some(isNumber));
  return typeof unit === 'string' ? numeric.map((each) => ({ ...each, header: `${each.header} ${unit}` })) : numeric;
}

/** Every column that a JSON value holds. They may differ in length. */
export function jsonColumns(json: unknown, name = ''): Column[] {
  if (Array.isArray(json)) return columnsOfList(json, name);
  const entries = indexed(json);
  if (!entries) return isJsonObject(json) ? columnsOfObject(json) : [];
  // A frame whose columns have no names is an index of indexes.
  if (entries.every(([, item]) => (indexed(item)?.length ?? 0) > entries.length)) {
    return entries.flatMap(([, item]) => jsonColumns(item).slice(1));
  }
  const [keys, items] = [entries.map(([key]) => key), entries.map(([, item]) => item)];
  return [column('index', keys), ...columnsOfList(items, name)];
}
