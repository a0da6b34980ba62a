// The files of a packed folder, on their way to the disk and back.
import { statSync, type BigIntStats } from 'node:fs';
import { join, resolve } from 'node:path';
import type { SeekableFile } from '../../common/bytes.js';
import { LazyFiles, wholeFile } from '../../sequences/lazy-files.js';
import type { FileStore } from '../../sequences/pack/file-store.js';
import { readError } from '../files/file-errors.js';
import type { OutputFolder } from '../files/output-folder.js';
import { readPart } from '../files/read.js';
import { writeNewFile } from '../files/write.js';

/** A folder up to this size is held in memory, so that it can be used after the folder has gone. */
const MAX_HELD_BYTES = 64 * 2 ** 20;

function statsOf(path: string, shownPath: string): BigIntStats {
  try {
    return statSync(path, { bigint: true });
  } catch (cause) {
    throw readError(shownPath, cause);
  }
}

function versionOf({ ino, size, mtimeNs }: BigIntStats): string {
  return [ino, size, mtimeNs].join();
}

/** Opens a file to be read later. If it has changed by then, reading fails rather than give another sequence's bytes. */
function openUnchanged(shownPath: string): SeekableFile {
  const path = resolve(shownPath);
  const stats = statsOf(path, shownPath);
  const [byteLength, version] = [Number(stats.size), versionOf(stats)];
  // A file that cannot be read is refused at once.
  readPart(shownPath, 0, 1);
  return {
    byteLength,
    read(offset, wanted) {
      const bytes = readPart(path, offset, Math.max(0, Math.min(wanted, byteLength - offset)));
      if (versionOf(statsOf(path, shownPath)) === version) return bytes;
      throw readError(shownPath, new Error('it has changed since its folder was opened. Read the folder again.'));
    },
  };
}

/** The files of a folder by name: in memory if they are small, and otherwise read when they are asked for. */
export function filesInFolder(folder: string, names: readonly string[]): Map<string, Uint8Array> {
  const opened = names.map((name) => [name, openUnchanged(join(folder, name))] as const);
  const totalBytes = opened.reduce((sum, [, file]) => sum + file.byteLength, 0);
  if (totalBytes > MAX_HELD_BYTES) return new LazyFiles(new Map(opened));
  return new Map(opened.map(([name, file]) => [name, wholeFile(file)]));
}

/** Stages each file in the folder as it is made. */
export function stagingStore(folder: OutputFolder): FileStore {
  const paths = new Map<string, string>();
  return {
    async write(name, content) {
      const path = folder.stagingPath(name);
      paths.set(name, path);
      await writeNewFile(path, 'parts' in content ? content.parts : content, join(folder.path, name));
    },
    read: (name) => wholeFile(openUnchanged(paths.get(name) as string)),
  };
}

/** Runs a job that stages files, and deletes them if it fails. */
export async function discardingOnFailure<Result>(folder: OutputFolder, run: () => Promise<Result>): Promise<Result> {
  try {
    return await run();
  } catch (error) {
    await folder.discard();
    throw error;
  }
}
