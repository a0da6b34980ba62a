import { fstatSync, writeSync } from 'node:fs';
import { systemCode, writeError } from './file-errors.js';

/** The write's own callback hears of a failure. Without a listener the stream would throw it as well. */
function ignore(): void {}

/** Writes that have not succeeded, whether under way or failed. */
let openWriteCount = 0;

function writeToStream(bytes: Uint8Array): Promise<void> {
  if (openWriteCount++ === 0) process.stdout.on('error', ignore);
  return new Promise((resolve, reject) => {
    process.stdout.write(bytes, (error) => {
      if (error) return reject(error);
      if (--openWriteCount === 0) process.stdout.off('error', ignore);
      resolve();
    });
  });
}

/** Node's stream takes a short write to a file for a whole one. Writing the rest brings out the cause. */
function writeToFile(descriptor: number, bytes: Uint8Array): void {
  for (let rest = bytes; rest.length > 0;) {
    const bytesWritten = writeSync(descriptor, rest);
    if (bytesWritten === 0) throw new Error('it takes no more bytes. Choose another place.');
    rest = rest.subarray(bytesWritten);
  }
}

/** A worker thread's standard output has no descriptor. */
function isFile(descriptor: number | undefined): descriptor is number {
  if (descriptor === undefined) return false;
  const stats = fstatSync(descriptor, { bigint: true });
  return stats.isFile() || stats.isBlockDevice();
}

/** Resolves once the bytes have left, so their buffer is free again; to false if the reader has gone. */
export async function writeStandardOutput(bytes: Uint8Array): Promise<boolean> {
  try {
    const { fd } = process.stdout;
    if (isFile(fd)) writeToFile(fd, bytes);
    else await writeToStream(bytes);
    return true;
  } catch (error) {
    if (['EPIPE', 'ECONNRESET'].includes(systemCode(error))) return false;
    throw writeError('Standard output', error);
  }
}
