import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { writing } from '../../node/files/file-errors.js';

/** Lends files to a step that reads them from a folder. The folder's name is taken out of the step's errors. */
export async function withTemporaryFiles<Result>(
  files: Iterable<readonly [name: string, content: Uint8Array | string]>,
  step: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await writing(tmpdir(), mkdtemp(join(tmpdir(), 'micromirror-')));
  try {
    for (const [name, content] of files) await writing(tmpdir(), writeFile(join(folder, name), content));
    return await step(folder);
  } catch (error) {
    if (!(error instanceof MicromirrorError)) throw error;
    throw new MicromirrorError(error.code, error.message.replaceAll(folder + sep, '').replaceAll(folder, 'The input'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
