// Checks the types of a public function's arguments, for callers whom no compiler checks. Options have their tables.
import { describeMisfit, holding, record, type Shape } from './json-shape.js';
import { invalidOption } from './option-table.js';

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
