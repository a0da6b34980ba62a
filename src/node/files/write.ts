import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { systemCode, writeError, writing } from './file-errors.js';
import { makeFolder } from './make-folder.js';

type Part = Uint8Array | string;
export type FileContent = Part | Iterable<Part> | AsyncIterable<Part>;

export interface OutputFileOptions {
  readonly force?: boolean | null;
  /** The files that the job reads, none of which is ever replaced. */
  readonly inputs?: readonly string[];
}

export function isTemporaryName(name: string): boolean {
  return /^\.micromirror-[a-z0-9]+\.tmp$/.test(name);
}

/** A fresh name in `folder` that `isTemporaryName` knows. */
export function temporaryPath(folder: string): string {
  return join(folder, `.micromirror-${process.pid.toString(36)}${Math.random().toString(36).slice(2)}.tmp`);
}

/** Writes a file that does not exist yet, and removes it if that fails. An error names `shownPath`. */
export async function writeNewFile(path: string, content: FileContent, shownPath: string): Promise<void> {
  try {
    await writeFile(path, content, { flag: 'wx' });
  } catch (cause) {
    if (systemCode(cause) !== 'EEXIST') await rm(path, { force: true }).catch(() => undefined);
    // What an iterable throws is not a fault of the disk.
    throw systemCode(cause) === '' ? cause : writeError(shownPath, cause);
  }
}

/** The file appears whole or not at all. A failure leaves what was there before, and nothing else. */
export async function writeFileAtomic(path: string, content: FileContent): Promise<void> {
  const temporary = temporaryPath(dirname(path));
  await writeNewFile(temporary, content, path);
  try {
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw writeError(path, cause);
  }
}

/** The same for every name and link that leads to one file; undefined if there is none. */
export async function fileIdentity(path: string): Promise<string | undefined> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats && `${stats.dev}:${stats.ino}`;
}

export function outputExists(message: string): MicromirrorError {
  return new MicromirrorError('OUTPUT_EXISTS', message);
}

/** Refuses a folder, an input, and without `force` any file that exists. */
export async function checkOutputFile(path: string, { force, inputs = [] }: OutputFileOptions = {}): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory() || /[\\/]$/.test(path))
    throw outputExists(`${path} is a folder. Give \`out\` a file's name.`);
  if (!stats?.isFile()) return;
  if ((await Promise.all(inputs.map(fileIdentity))).includes(await fileIdentity(path))) {
    throw outputExists(`${path} is an input, and inputs are never overwritten. Choose another \`out\`.`);
  }
  if (!force) throw outputExists(`${path} exists. Choose another \`out\`, or give \`force\` to replace it.`);
}

/** Writes a command's one output file, and makes its folder if need be. */
export async function writeOutputFile(
  path: string,
  content: FileContent,
  options: OutputFileOptions = {},
): Promise<void> {
  await checkOutputFile(path, options);
  // A rename would put a file in the place of a pipe or a device.
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isFile()) return writing(path, writeFile(path, content));
  await writing(path, makeFolder(dirname(path)));
  await writeFileAtomic(path, content);
}
