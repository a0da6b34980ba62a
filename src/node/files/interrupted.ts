// Refuses the output of a run that was interrupted or is still going. It would pass for a shorter sequence.
import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { JOURNAL_FILE } from '../../formats/planes/journal.js';
import { ownFilesIn, UNFINISHED_LIST } from './own-files.js';

async function exists(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined)) !== undefined;
}

/** The files of the unfinished run in a folder; undefined if it holds none. */
async function unfinishedFiles(folder: string): Promise<Set<string> | undefined> {
  const records = [UNFINISHED_LIST, JOURNAL_FILE];
  if (!(await Promise.all(records.map((name) => exists(join(folder, name))))).includes(true)) return undefined;
  const own = await ownFilesIn(folder);
  return records.some((name) => own.has(name)) ? own : undefined;
}

function interrupted(folder: string, own: ReadonlySet<string>): MicromirrorError {
  return new MicromirrorError(
    'FILE_NOT_FOUND',
    own.has(JOURNAL_FILE)
      ? `${folder} holds an unfinished conversion. Run the same convert command with --resume first.`
      : `${folder} is unfinished: the run that wrote it was interrupted, or is still going. Run it again with --force.`,
  );
}

/** Refuses a folder that holds an unfinished run. */
export async function refuseInterrupted(folder: string): Promise<void> {
  const own = await unfinishedFiles(folder);
  if (own) throw interrupted(folder, own);
}

/** Refuses any file that an unfinished run wrote. The user's own files in such a folder pass. */
export async function refuseInterruptedFiles(paths: readonly string[]): Promise<void> {
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    const own = await unfinishedFiles(folder);
    if (own && paths.some((path) => dirname(path) === folder && own.has(basename(path))))
      throw interrupted(folder, own);
  }
}
