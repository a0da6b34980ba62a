import { describeValue } from '../../common/option-table.js';
import { resolveOptions } from '../../pipeline/options.js';
import type { Manifest } from './manifest.js';
import { isFormerDefault } from './revisions.js';

function settingsOf({ options, fileFormat, stream }: Manifest): Record<string, unknown> {
  return { ...options, illumination: options.illumination?.checksum, format: fileFormat, ...Object(stream) };
}

/** Whether `manifest` was read as having an option's default, where its run may have asked for `value` by name. */
function mayHaveAskedFor(manifest: Manifest, name: string, value: unknown): boolean {
  if (!isFormerDefault(manifest, name, value)) return false;
  const defaults: Record<string, unknown> = resolveOptions({ ...manifest.options, [name]: null });
  return settingsOf(manifest)[name] === defaults[name];
}

/** The options in which two runs differ, each as a phrase such as "`depth` is 4, not 8". */
export function optionDifferences(actual: Manifest, expected: Manifest): string[] {
  const [has, wants] = [settingsOf(actual), settingsOf(expected)];
  const shown = (value: unknown): string => (value === null || value === undefined ? 'unset' : describeValue(value));
  return Object.keys({ ...has, ...wants })
    .filter((name) => JSON.stringify(has[name] ?? null) !== JSON.stringify(wants[name] ?? null))
    .filter((name) => !mayHaveAskedFor(expected, name, has[name]) && !mayHaveAskedFor(actual, name, wants[name]))
    .map((name) => `\`${name}\` is ${shown(has[name])}, not ${shown(wants[name])}`);
}
