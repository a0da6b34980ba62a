// Gives an output folder one writer. The lock is a file that is created exclusively, which NFS and SMB also honour.
import { open, rename, rm, rmdir, stat, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { systemCode, writing } from './file-errors.js';
import { HEARTBEAT_MS, holderOf, isHeld, readLock, thisHolder, type LockFile, type LockHolder } from './lock-holder.js';
import { makeFolder } from './make-folder.js';
import { outputExists } from './write.js';

const LOCK_NAME = '.micromirror-lock';

export function isLockName(name: string): boolean {
  return name.startsWith(LOCK_NAME);
}

function inUse(folder: string, lock: LockFile): MicromirrorError {
  const holder = holderOf(lock);
  const who = holder ? ` (process ${holder.pid} on ${holder.host})` : '';
  return outputExists(`Another run${who} is writing to ${folder}. Wait for it, stop it, or choose another \`out\`.`);
}

/** Undefined if the file exists. */
async function createLock(path: string, self: LockHolder): Promise<FileHandle | undefined> {
  let file: FileHandle | undefined;
  try {
    file = await open(path, 'wx');
    await file.writeFile(JSON.stringify(self));
    return file;
  } catch (error) {
    if (!file && systemCode(error) === 'EEXIST') return undefined;
    if (file) await Promise.allSettled([file.close(), rm(path, { force: true })]);
    throw error;
  }
}

/** Takes the lock at `path`, in place of a dead run's if there is one. */
async function takeLock(path: string, self: LockHolder): Promise<FileHandle> {
  for (;;) {
    const created = await createLock(path, self);
    if (created) return created;
    const found = await readLock(path);
    if (!found) continue;
    if (await isHeld(path, found, self)) throw inUse(dirname(path), found);
    // Several runs may find the same dead lock. A second lock, taken in the same way, picks the one that replaces it.
    const nextPath = `${path}-next`;
    const next = await takeLock(nextPath, self);
    const now = await readLock(path);
    if (now?.text === found.text && now.changedMs === found.changedMs) return rename(nextPath, path).then(() => next);
    await next.close();
    await rm(nextPath, { force: true });
  }
}

async function whileLocked<Result>(folder: string, run: () => Promise<Result>): Promise<Result> {
  const [path, self] = [join(folder, LOCK_NAME), await thisHolder()];
  const text = JSON.stringify(self);
  const file = await writing(folder, takeLock(path, self));
  const beat = (): Promise<unknown> => file.write(text, 0).then(() => file.datasync());
  const heartbeat = setInterval(() => void beat().catch(() => undefined), HEARTBEAT_MS).unref();
  const isOurs = async (): Promise<boolean> => (await readLock(path).catch(() => undefined))?.text === text;
  try {
    const result = await run();
    if (await isOurs()) return result;
    throw new MicromirrorError(
      'WRITE_FAILED',
      `This run lost its lock on ${folder}, so another may have written there too. Run it again with \`force\`.`,
    );
  } finally {
    clearInterval(heartbeat);
    await file.close().catch(() => undefined);
    if (await isOurs()) await rm(path, { force: true }).catch(() => undefined);
  }
}

/** Runs a job as the only writer of an output folder. The folder is made, and removed again if the job leaves it empty. */
export async function withFolderLock<Result>(folder: string, run: () => Promise<Result>): Promise<Result> {
  if (typeof folder !== 'string' || folder === '' || folder === '-')
    throw invalidOption("`out` must be a folder's name.");
  const stats = await stat(folder).catch(() => undefined);
  if (stats && !stats.isDirectory()) throw outputExists(`${folder} is a file. Give \`out\` a folder's name.`);
  const made = await writing(folder, makeFolder(folder));
  try {
    return await whileLocked(folder, run);
  } catch (error) {
    for (const path of made) await rmdir(path).catch(() => undefined);
    throw error;
  }
}
