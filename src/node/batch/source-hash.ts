// A manifest's `sourceHash`. Any change here makes a resumed run convert all its frames again.
import { createHash } from 'node:crypto';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import { withoutIlluminationData } from '../../pipeline/light/illumination.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { reading } from '../files/file-errors.js';
import { openFile } from './chunk-readers.js';

export async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  const file = openFile(path);
  try {
    for (let chunk; (chunk = await reading(path, file.read()));) hash.update(chunk);
  } finally {
    file.close();
  }
  return hash.digest('hex');
}

/** `ownOptions` are those that hold for this frame's file, and not for the whole run. */
export function hashFrame(frame: Frame, ownOptions?: ResolvedOptions): string {
  const untimed = { ...frame, data: undefined, timestampUs: undefined, durationUs: undefined };
  const description = JSON.stringify({ ...untimed, ownOptions: ownOptions && withoutIlluminationData(ownOptions) });
  return createHash('sha256').update(description).update(frameBytes(frame)).digest('hex');
}
