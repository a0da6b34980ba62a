// What the options of a manifest or journal mean when an earlier release wrote it.
//
// An option that it lacks has its default, since a new option's default is what was done without it. That needs no
// entry here. Only an option whose default has changed does.
import type { ConvertOptions } from '../../pipeline/options.js';

/** Rises when the same options come to give other planes or drives. The layout, and so `version`, stays the same. */
export const MANIFEST_REVISION = 2;

type Revised = { readonly revision?: number };

/** Revision 1 stored these whether or not they were asked for. */
const FIRST_DEFAULTS: Readonly<Record<string, unknown>> = { caicClip: 0.001 } satisfies Partial<ConvertOptions>;

/** The first release wrote no `revision`. */
export function revisionOf({ revision = 1 }: Revised): number {
  return revision;
}

/** Whether this manifest would hold this value for an option that was left at its default. */
export function isFormerDefault(manifest: Revised, name: string, value: unknown): boolean {
  return revisionOf(manifest) === 1 && Object.hasOwn(FIRST_DEFAULTS, name) && FIRST_DEFAULTS[name] === value;
}

/** A manifest's options, less those that stand for a default. */
export function statedOptions(manifest: Revised & { readonly options: object }): Record<string, unknown> {
  return Object.fromEntries(Object.entries(manifest.options).filter((entry) => !isFormerDefault(manifest, ...entry)));
}
