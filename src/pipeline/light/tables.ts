// Degamma tables as options: their forms, and what a file said about them.

/** What a file said about its table, beyond the numbers. The `degamma` option heeds it. */
export interface TableFacts {
  /** The value of full light, where the file gives a unit. It is the default of `degammaFullScale`. */
  readonly fullScale?: number;
  /** What was assumed in reading the file. The engine repeats these in its results. */
  readonly notices?: readonly string[];
}

/** A table each for red, green and blue. */
export type ChannelTables = readonly [ArrayLike<number>, ArrayLike<number>, ArrayLike<number>];

/** Light at evenly spaced codes from black to white. Give it whole as `degamma`, since a copy loses its other members. */
export type DegammaTable = number[] &
  TableFacts & {
    /** The curves of a file with three light columns. The array itself is then green's. */
    readonly channels?: ChannelTables;
  };

export const MAX_TABLE_ENTRIES = 65536;
export const MAX_TABLE_LIGHT = 65535;
const USUAL_FULL_SCALES = [1, 255, 1023, 4095, MAX_TABLE_LIGHT];

export function isChannelTables(degamma: unknown): degamma is ChannelTables {
  return Array.isArray(degamma) && degamma.length === 3 && typeof degamma[0] === 'object';
}

export function tablesOf(degamma: ArrayLike<number> | ChannelTables): number[][] {
  return (isChannelTables(degamma) ? degamma : [degamma]).map((table) => Array.from(table));
}

export function largestOf(tables: readonly (readonly number[])[]): number {
  return Math.max(...tables.map((table) => table.reduce((most, value) => Math.max(most, value))));
}

/** Full light for a table that gives no unit. */
export function usualFullScale(largest: number): number {
  return USUAL_FULL_SCALES.find((scale) => largest <= scale) ?? largest;
}

export function factsOf(degamma: unknown): TableFacts {
  const { fullScale, notices } = Object(degamma) as Record<string, unknown>;
  return {
    ...(typeof fullScale === 'number' && fullScale > 0 && { fullScale }),
    ...(Array.isArray(notices) && notices.length > 0 && { notices: notices.map(String) }),
  };
}

function acceptOne(value: unknown): number[] | undefined {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return undefined;
  const { length } = value as ArrayLike<unknown>;
  if (!(length >= 2 && length <= MAX_TABLE_ENTRIES)) return undefined;
  const table = Array.from(value as ArrayLike<number>);
  return table.every((light) => typeof light === 'number' && light >= 0 && light <= MAX_TABLE_LIGHT)
    ? table
    : undefined;
}

/** A valid table, or three, as plain arrays. The facts stay on the outer array, where JSON does not see them. */
export function acceptTable(value: object): number[] | ChannelTables | undefined {
  const given = (value as DegammaTable).channels ?? value;
  const tables = (isChannelTables(given) ? Array.from(given) : [given]).map(acceptOne);
  if (!tables.every((table) => table !== undefined)) return undefined;
  const accepted = tables.length === 1 ? tables[0] : ([tables[0], tables[1], tables[2]] as const);
  return Object.assign(accepted, factsOf(value));
}
