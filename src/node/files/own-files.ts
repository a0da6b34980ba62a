// Which files in a folder an earlier run of ours wrote. Nothing else is ever deleted or replaced.
import type { Dirent } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeText, parseJson } from '../../formats/text/text.js';
import { reading } from './file-errors.js';
import { readBytes } from './read.js';
import { isTemporaryName } from './write.js';

/** A line of `{ "files": [...] }` is added before those files are written; a finished run removes the list. */
export const UNFINISHED_LIST = '.micromirror-unfinished';
/** In the order of removal: what says "complete" goes first. */
export const RECORD_NAMES = ['manifest.json', 'report.json', 'journal.jsonl'];

interface Listing {
  readonly format?: unknown;
  readonly files?: unknown;
  readonly frames?: unknown;
}

function attempt<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** A damaged record lists nothing, and a torn last line is left out. */
function listingsIn(name: string, bytes: Uint8Array): (Listing | undefined)[] {
  const text = attempt(() => decodeText(bytes)) ?? '';
  return (name.endsWith('.json') ? [text] : text.split('\n')).map((part) => attempt(() => parseJson(part) as Listing));
}

function namesIn(listing: Listing | undefined): unknown[] {
  const frames = Array.isArray(listing?.frames) ? (listing.frames as Listing[]) : [];
  return [listing, ...frames].flatMap((entry) => (Array.isArray(entry?.files) ? (entry.files as unknown[]) : []));
}

/** Only the folder's own entries can be ours, so no name in a record can lead outside it. */
export async function findOwnFiles(folder: string, entries: readonly Dirent[]): Promise<Set<string>> {
  const present = new Set(entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name));
  const own = new Set([...present].filter(isTemporaryName));
  for (const record of [...RECORD_NAMES, UNFINISHED_LIST].filter((name) => present.has(name))) {
    const listings = listingsIn(record, await readBytes(join(folder, record)));
    const format = listings[0]?.format;
    if (record !== UNFINISHED_LIST && !(typeof format === 'string' && format.startsWith('micromirror-'))) continue;
    own.add(record);
    for (const name of listings.flatMap(namesIn)) if (typeof name === 'string' && present.has(name)) own.add(name);
  }
  return own;
}

/** The same, for a folder that has not been listed yet. */
export async function ownFilesIn(folder: string): Promise<Set<string>> {
  return findOwnFiles(folder, await reading(folder, readdir(folder, { withFileTypes: true })));
}
