import { describeValue } from '../../common/option-table.js';
import type { Manifest } from './manifest.js';

function settingsOf({ options, fileFormat, stream }: Manifest): Record<string, unknown> {
  return { ...options, format: fileFormat, ...Object(stream) };
}

/** The options in which two runs differ, each as a phrase such as "`depth` is 4, not 8". */
export function optionDifferences(actual: Manifest, expected: Manifest): string[] {
  const [has, wants] = [settingsOf(actual), settingsOf(expected)];
  const shown = (value: unknown): string => (value === null || value === undefined ? 'unset' : describeValue(value));
  return Object.keys({ ...has, ...wants })
    .filter((name) => JSON.stringify(has[name] ?? null) !== JSON.stringify(wants[name] ?? null))
    .map((name) => `\`${name}\` is ${shown(has[name])}, not ${shown(wants[name])}`);
}
