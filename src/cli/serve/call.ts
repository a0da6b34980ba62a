// What a call is given and gives back, and the checks that all calls share.
import { isJsonObject } from '../../common/json-shape.js';
import {
  checkOptions,
  describeValue,
  invalidOption,
  type CheckedOptions,
  type OptionSpec,
  type OptionTable,
} from '../../common/option-table.js';
import { openNpyNumbers } from '../../formats/images/npy-numbers.js';
import { naming } from '../../node/files/read.js';
import type { Illumination } from '../../pipeline/light/illumination.js';
import { didYouMean } from '../suggest.js';
import { WireArray } from './wire-array.js';

export interface Request {
  /** Paths, names, arrays, or what earlier calls returned. */
  readonly inputs: readonly unknown[];
  readonly options: Readonly<Record<string, unknown>>;
  /** Adds to the reply's notices, which an error reply has too. */
  notice(messages: readonly string[]): void;
}

/** Resolves to the reply's `result`. */
export type Call = (request: Request) => Promise<object>;

/** An option's value that may be an array of the request, where the command takes a file. */
export function orArray<Value>(spec: OptionSpec<Value>): OptionSpec<Value | WireArray> {
  const accept = (value: unknown): Value | WireArray | undefined =>
    value instanceof WireArray ? value : spec.accept(value);
  return { ...spec, expected: `${spec.expected}, or an array`, accept };
}

/** Takes a value as a flag spells it too, such as "1280x720", and a list for a rectangle, a size or a matrix. */
function inLibraryForm(spec: OptionSpec<unknown>, value: unknown): unknown {
  const isText = typeof value === 'string';
  if (!(isText || Array.isArray(value)) || spec.accept(value) !== undefined) return value;
  const texts = isText ? [value] : value.length > 1 ? [',', 'x'].map((joiner) => value.flat().join(joiner)) : [];
  const meanings = texts.map((text) => spec.fromText?.(text));
  // A list is never a path or a name.
  return meanings.find((each) => (isText || typeof each === 'object') && spec.accept(each) !== undefined) ?? value;
}

function illuminationOf(array: WireArray): Illumination {
  const { dtype, pageCount, width, height, readPage } = openNpyNumbers(array.npyFile());
  if (pageCount === 1 && !dtype.startsWith('complex')) return { width, height, data: readPage(0) };
  throw invalidOption('Give the intensity as real numbers, in the shape (height, width).');
}

/** The names are in backticks, so that a client can spell them its own way. */
function unknownOption(name: string, known: readonly string[]): Error {
  const isNear = (each: string): boolean =>
    Math.abs(each.length - name.length) <= 2 && didYouMean(name, [each.toLowerCase()]) !== '';
  const near = known.filter(isNear).map((each) => `\`${each}\``);
  const all = known.map((each) => `\`${each}\``).join(', ') || 'none';
  const hint = near.length > 0 ? `Did you mean ${near.join(' or ')}?` : `The options are: ${all}.`;
  return invalidOption(`Unknown option \`${name}\`. ${hint}`);
}

export async function optionsOf<Table extends OptionTable>(
  table: Table,
  options: Request['options'],
): Promise<CheckedOptions<Table>> {
  const given: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(table, name)) {
      throw unknownOption(name, Object.keys(table));
    }
    const isMap = name === 'illumination' && value instanceof WireArray;
    given[name] = isMap
      ? await naming('`illumination`', () => illuminationOf(value))
      : inLibraryForm(table[name], value);
  }
  return checkOptions(table, given);
}

export function isPath(input: unknown): input is string {
  return typeof input === 'string' && input !== '';
}

export function wrongInput(input: unknown, expected: string): Error {
  return invalidOption(`Give ${expected}, not ${input instanceof WireArray ? 'an array' : describeValue(input)}.`);
}

export function onlyInput({ inputs }: Request, expected: string): unknown {
  if (inputs.length !== 1) throw invalidOption(`Give one input, not ${inputs.length}: ${expected}.`);
  return inputs[0];
}

/** Whether an input is an object of JSON with this member. */
export function hasMember(input: unknown, name: string): input is Record<string, unknown> {
  return isJsonObject(input) && !(input instanceof WireArray) && Object.hasOwn(input, name);
}
