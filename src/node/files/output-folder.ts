import { appendFileSync } from 'node:fs';
import { readdir, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { flag, invalidOption, text } from '../../common/option-table.js';
import { writing, writingNow } from './file-errors.js';
import { isLockName } from './folder-lock.js';
import { isSystemLitter } from './list-inputs.js';
import { findOwnFiles, RECORD_NAMES, UNFINISHED_LIST } from './own-files.js';
import {
  fileIdentity,
  isTemporaryName,
  outputExists,
  temporaryPath,
  writeNewFile,
  type FileContent,
  type OutputFileOptions,
} from './write.js';

export const OUTPUT_FOLDER_OPTIONS = {
  out: text('DIR', 'the folder to write to'),
  force: flag('write to a folder that is not empty, replacing only what micromirror wrote there'),
};

export interface OutputFolderOptions extends OutputFileOptions {
  /** Keeps an earlier run's files, and lets them be replaced. */
  readonly resume?: boolean | null;
  /** Lets a clash with someone else's file be refused before anything is deleted. */
  readonly willWrite?: readonly string[] | ((name: string) => boolean);
}

/** Many disks take two names that differ in letter case for one file. */
function folded(name: string): string {
  return name.normalize().toLowerCase();
}

function clash(path: string): Error {
  return outputExists(
    `${path} was not written by micromirror, so it is not replaced. Move it, or choose another \`out\`.`,
  );
}

/** Every write has ended by the time one's failure is thrown. */
export async function allWritten(writes: readonly Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(writes)) if (outcome.status === 'rejected') throw outcome.reason;
}

/**
 * A folder that has passed the guard. Its files have plain names: it has no subfolders. A file is either written at
 * once, or staged under a temporary name until `finish`. An earlier run's files are deleted only when a new file is
 * complete and about to take its name.
 */
export class OutputFolder {
  readonly path: string;
  readonly #foreign: ReadonlyMap<string, string>;
  readonly #names = new Set<string>();
  /** The temporary path of each staged file, by its name. */
  readonly #staged = new Map<string, string>();
  #replaced: ReadonlySet<string>;

  constructor(path: string, foreignNames: readonly string[], replaced: ReadonlySet<string>) {
    this.path = path;
    this.#foreign = new Map(foreignNames.map((name) => [folded(name), name]));
    this.#replaced = replaced;
  }

  /** The names claimed, staged or written by this run, in order. */
  get written(): string[] {
    return [...this.#names];
  }

  /** Refuses a name that is someone else's file. */
  checkName(name: string): void {
    if (/^\.{0,2}$|[/\\\0]/.test(name)) throw invalidOption(`${JSON.stringify(name)} is not a plain file name.`);
    const foreign = this.#foreign.get(folded(name));
    if (foreign !== undefined) throw clash(join(this.path, foreign));
  }

  /** Records names as ours before they are written, so that a killed run leaves no orphans. */
  async claim(names: readonly string[]): Promise<void> {
    names.forEach((name) => this.checkName(name));
    if (this.#replaced.size > 0) await removeOwnFiles(this.path, this.#replaced);
    this.#replaced = new Set();
    names.forEach((name) => this.#names.add(name));
    await listAsOurs(this.path, names);
  }

  /** Gives a temporary path for the caller to write. The file takes its name with the next write, or at `finish`. */
  stagingPath(name: string): string {
    this.checkName(name);
    const path = temporaryPath(this.path);
    this.#names.add(name);
    this.#staged.set(name, path);
    return path;
  }

  /** Writes a file that takes its name with the next write, or at `finish`. A failure discards all that is staged. */
  stage(name: string, content: FileContent): Promise<void> {
    return this.stageAll([name], [content]);
  }

  async stageAll(names: readonly string[], contents: readonly FileContent[]): Promise<void> {
    await this.#orDiscard(() => {
      const paths = names.map((name) => this.stagingPath(name));
      return allWritten(paths.map((path, i) => writeNewFile(path, contents[i], join(this.path, names[i]))));
    });
  }

  /** Deletes what is staged. */
  async discard(): Promise<void> {
    await Promise.allSettled([...this.#staged.values()].map((path) => rm(path, { force: true })));
    this.#staged.clear();
  }

  write(name: string, content: FileContent): Promise<void> {
    return this.writeAll([name], [content]);
  }

  /** Each file appears whole or not at all. */
  async writeAll(names: readonly string[], contents: readonly FileContent[]): Promise<void> {
    await this.stageAll(names, contents);
    await this.#orDiscard(() => this.#nameStaged());
  }

  /** Writes the manifest or report, which from here on is the list of our files. It takes its name last. */
  async finish(name: string, record: object | string): Promise<void> {
    await this.write(name, typeof record === 'string' ? record : `${JSON.stringify(record, null, 2)}\n`);
    await remove(this.path, [UNFINISHED_LIST]);
  }

  async #nameStaged(): Promise<void> {
    await this.claim([...this.#staged.keys()]);
    for (const [name, temporary] of this.#staged) {
      await writing(join(this.path, name), rename(temporary, join(this.path, name)));
      this.#staged.delete(name);
    }
  }

  async #orDiscard(step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      await this.discard();
      throw error;
    }
  }
}

/** Starts with a line end, in case a full disk tore the line before. */
async function listAsOurs(folder: string, files: readonly string[]): Promise<void> {
  writingNow(folder, () => appendFileSync(join(folder, UNFINISHED_LIST), `\n${JSON.stringify({ files })}`));
}

async function remove(folder: string, names: Iterable<string>): Promise<void> {
  for (const name of names) await writing(join(folder, name), rm(join(folder, name), { force: true }));
}

/** An input may be one of our files, a link to one, or the folder itself. */
async function protectInputs(folder: string, own: ReadonlySet<string>, inputs: readonly string[]): Promise<void> {
  const identity = await fileIdentity(folder);
  for (const input of inputs) {
    const target = await realpath(input).catch(() => input);
    const places = [input, target].filter((path) => own.has(basename(path))).map((path) => dirname(path));
    const holdsOurs = (await Promise.all([target, ...places].map(fileIdentity))).includes(identity);
    if (holdsOurs)
      throw outputExists(`${input} is an input, and inputs are never overwritten. Choose another \`out\`.`);
  }
}

/** Records go first and the list of the rest goes last, so an interrupted removal can be finished later. */
async function removeOwnFiles(folder: string, own: ReadonlySet<string>): Promise<void> {
  const records = RECORD_NAMES.filter((name) => own.has(name));
  const rest = [...own].filter((name) => name !== UNFINISHED_LIST && !records.includes(name));
  // On a full disk the list may not be able to grow. The records then serve as the list, and go last.
  const isListed = await listAsOurs(folder, rest).then(
    () => true,
    () => false,
  );
  await remove(folder, [...(isListed ? [...records, ...rest] : [...rest, ...records]), UNFINISHED_LIST]);
}

/** Checks what a folder holds. Call it within `withFolderLock`, which makes the folder. */
export async function openOutputFolder(path: string, options: OutputFolderOptions = {}): Promise<OutputFolder> {
  const { force, resume, inputs = [], willWrite = [] } = options;
  const entries = await writing(path, readdir(path, { withFileTypes: true }));
  const names = entries.map(({ name }) => name).filter((name) => !isSystemLitter(name) && !isLockName(name));
  const own = await findOwnFiles(path, entries);
  // A killed run's temporary files are hidden from the user, and are deleted with the first write.
  if (!names.every(isTemporaryName) && !force && !(resume && own.size > 0)) {
    throw outputExists(
      `${path} is not empty. Choose another \`out\`, or give \`force\`, which replaces only what micromirror wrote there.`,
    );
  }

  const foreign = names.filter((name) => !own.has(name));
  const folder = new OutputFolder(path, foreign, resume ? new Set() : own);
  const planned = typeof willWrite === 'function' ? foreign.map(folded).filter(willWrite) : willWrite;
  planned.forEach((name) => folder.checkName(name));
  if (own.size === 0) return folder;
  await protectInputs(path, own, inputs);
  if (resume) await remove(path, [...own].filter(isTemporaryName));
  return folder;
}
