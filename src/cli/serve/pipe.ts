// Blocking reads and writes on the standard descriptors. Streams would copy every byte once more, 64 kB at a time.
import { readSync, writeSync } from 'node:fs';
import { systemCode } from '../../node/files/file-errors.js';

/** Bytes in and out. */
export interface Pipe {
  /** Waits for at least one byte, and returns how many it put in `target`: 0 at the end of the input. */
  read(target: Uint8Array): number;
  /** False if the reader has gone. */
  write(bytes: Uint8Array): boolean;
}

const MAX_CALL_BYTES = 2 ** 30;
const MAX_PAUSE_MS = 10;
const NEVER_SIGNALLED = new Int32Array(new SharedArrayBuffer(4));

/** Returns 0 if the other end has closed. A descriptor that does not block is tried until it is ready. */
function transfer(call: () => number): number {
  for (let pauseMs = 0.05; ; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)) {
    try {
      return call();
    } catch (error) {
      const code = systemCode(error);
      if (['EOF', 'EPIPE', 'ECONNRESET'].includes(code)) return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      Atomics.wait(NEVER_SIGNALLED, 0, 0, pauseMs);
    }
  }
}

export const STANDARD_PIPE: Pipe = {
  read: (target) => transfer(() => readSync(0, target, 0, Math.min(target.length, MAX_CALL_BYTES), null)),
  write(bytes) {
    for (let at = 0; at < bytes.length;) {
      const count = transfer(() => writeSync(1, bytes, at, Math.min(bytes.length - at, MAX_CALL_BYTES)));
      if (count === 0) return false;
      at += count;
    }
    return true;
  },
};
