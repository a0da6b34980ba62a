/** A figure, and the document that gives it. */
export interface Limit<Value = number> {
  readonly value: Value;
  readonly source: string;
}

/** Gives several figures the same source. */
export function from<const Values extends object>(
  source: string,
  values: Values,
): { [Name in keyof Values]: Limit<Values[Name]> } {
  const limits = Object.entries(values).map(([name, value]: [string, unknown]) => [name, { value, source }]);
  return Object.fromEntries(limits) as { [Name in keyof Values]: Limit<Values[Name]> };
}

export const MEGABYTE = 2 ** 20;
