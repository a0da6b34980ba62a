import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { systemCode } from './file-errors.js';

/**
 * Makes a folder and any that are missing above it, and lists those that it made, innermost first. Node's own
 * recursive mkdir would report a read-only disk as a missing folder.
 */
export async function makeFolder(path: string): Promise<string[]> {
  const isFolder = async (): Promise<boolean> => (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
  if (await isFolder()) return [];
  const parents = dirname(path) === path ? [] : await makeFolder(dirname(path));
  try {
    await mkdir(path);
    return [path, ...parents];
  } catch (error) {
    if (systemCode(error) === 'EEXIST' && (await isFolder())) return parents;
    throw error;
  }
}
