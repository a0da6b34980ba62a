import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Frame } from '../../pipeline/frame.js';
import { readError } from '../files/file-errors.js';
import type { StoredFrame } from './picture.js';

const CHANGED = 'it was replaced or cut short during the run. Try again.';

/** Reads a frame's pixels into `data`, which must have their length. */
export function readStoredFrame({ path, identity, offset, frame }: StoredFrame, data: Uint8Array): Frame {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const { dev, ino } = fstatSync(descriptor, { bigint: true });
    if (`${dev}:${ino}` !== identity) throw new Error(CHANGED);
    for (let filled = 0; filled < data.length;) {
      const count = readSync(descriptor, data, filled, data.length - filled, offset + filled);
      if (count === 0) throw new Error(CHANGED);
      filled += count;
    }
    return { ...frame, data };
  } catch (cause) {
    throw readError(path, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
