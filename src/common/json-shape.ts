// Checks that parsed JSON has the shape that a stored format promises, or an argument the type that a function declares.
// Fields that a shape does not name may hold anything.
import { describeValue, invalidOption, type OptionSpec } from './option-table.js';

/** A value that does not fit its shape. */
export interface Misfit {
  /** Where the value is, such as `patterns[2].depth`. Empty for the whole document. */
  readonly path: string;
  readonly expected: string;
  readonly value: unknown;
}

/** Finds the first misfit in a value, if there is one. `path` says where the value itself is. */
export type Shape = (value: unknown, path: string) => Misfit | undefined;

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The end of a sentence about a misfit, such as `must be a list, not 3`. */
export function describeMisfit({ expected, value }: Misfit): string {
  return `must be ${expected}, not ${describeValue(value)}`;
}

/** Any value that passes a test. `expected` describes such values to the user. */
export function holding(expected: string, isValid: (value: unknown) => boolean): Shape {
  return (value, path) => (isValid(value) ? undefined : { path, expected, value });
}

export const TEXT = holding('text', (value) => typeof value === 'string');
export const LIST = holding('a list', Array.isArray);

/** Any value that an option accepts. */
export function like(spec: OptionSpec<unknown>): Shape {
  return holding(spec.expected, (value) => spec.accept(value) !== undefined);
}

export function orNull(shape: Shape): Shape {
  return (value, path) => (value === null ? undefined : shape(value, path));
}

export function optional(shape: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : shape(value, path));
}

export function listOf(item: Shape): Shape {
  return (value, path) => {
    if (!Array.isArray(value)) return LIST(value, path);
    for (const [i, each] of value.entries()) {
      const misfit = item(each, `${path}[${i}]`);
      if (misfit) return misfit;
    }
    return undefined;
  };
}

export function record(fields: Readonly<Record<string, Shape>>): Shape {
  const entries = Object.entries(fields);
  return (value, path) => {
    if (!isJsonObject(value)) return { path, expected: 'an object', value };
    for (const [name, shape] of entries) {
      const misfit = shape(value[name], path ? `${path}.${name}` : name);
      if (misfit) return misfit;
    }
    return undefined;
  };
}

export const OBJECT = record({});
export const NUMBER = holding('a number', (value) => typeof value === 'number');
export const FUNCTION = holding('a function', (value) => typeof value === 'function');
export const NUMBERS = holding('an array of numbers', (value) => Array.isArray(value) || ArrayBuffer.isView(value));

/** Returns the value, or refuses it and names the part that does not fit, such as `solution.entries[2]`. */
export function checkArgument<Value>(name: string, shape: Shape, value: Value): Value {
  const misfit = shape(value, name);
  if (misfit) throw invalidOption(`The argument ${misfit.path} ${describeMisfit(misfit)}.`);
  return value;
}
