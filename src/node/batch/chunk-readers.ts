// Bytes from files and pipes. Each reader can also fill a frame's own buffer, which saves a copy of every frame.
import { fstatSync, read as readDescriptor, readSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { Socket, type SocketConstructorOpts } from 'node:net';
import type { Readable } from 'node:stream';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { invalidOption } from '../../common/option-table.js';
import { SIGNATURE_BYTES } from '../../formats/images/detect.js';

/** Bytes in chunks, each good until the next is asked for. */
export interface ChunkReader {
  /** Undefined at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** Reads what comes next straight into `target`. Gives the count of bytes, which is 0 only at the end. */
  readInto?(target: Uint8Array): Promise<number>;
  /** Also ends a read that is waiting on a pipe, which would keep the program alive. */
  close(): void;
}

/** A regular file, whose parts can be left for workers to read. */
export interface FileReader extends ChunkReader {
  /** Moves on without reading. Gives the count of bytes, which is short only at the end. */
  skip(byteCount: number): Promise<number>;
}

const CHUNK_BYTES = 1 << 20;
/** What a pipe holds on Linux. */
const PIPE_BYTES = 1 << 16;
const STANDARD_INPUT = 0;

/** Chunks start small and grow, since of most files only the signature or the frames' headers are read this way. */
function growingChunks(readInto: (target: Uint8Array) => Promise<number>): {
  read: ChunkReader['read'];
  shrink(): void;
} {
  let buffer = new Uint8Array(0);
  let chunkBytes = SIGNATURE_BYTES;
  return {
    async read() {
      if (buffer.length < chunkBytes) buffer = new Uint8Array(chunkBytes);
      const count = await readInto(buffer.subarray(0, chunkBytes));
      chunkBytes = Math.min(4 * chunkBytes, CHUNK_BYTES);
      return count === 0 ? undefined : buffer.subarray(0, count);
    },
    shrink: () => void (chunkBytes = SIGNATURE_BYTES),
  };
}

/** Takes a file or a named pipe, and opens it at the first read. Only a regular file may be skipped in. */
export function openFile(path: string): FileReader {
  let opening: Promise<FileHandle> | undefined;
  let position = 0;
  let hasSkipped = false;
  let knownBytes = 0;
  let isClosed = false;

  async function readInto(target: Uint8Array): Promise<number> {
    if (isClosed) return 0;
    const file = await (opening ??= open(path));
    // Between skips only a frame's header is read, which is done sooner than another thread can be woken for it.
    const bytesRead = hasSkipped
      ? readSync(file.fd, target, 0, target.length, position)
      : (await file.read(target, 0, target.length, null)).bytesRead;
    position += bytesRead;
    return bytesRead;
  }
  const { read, shrink } = growingChunks(readInto);
  return {
    read,
    readInto: (target) => (shrink(), readInto(target)),
    async skip(byteCount) {
      if (isClosed) return 0;
      // The file may still be growing.
      if (position + byteCount > knownBytes) knownBytes = (await (await (opening ??= open(path))).stat()).size;
      const count = Math.max(0, Math.min(byteCount, knownBytes - position));
      position += count;
      hasSkipped = true;
      shrink();
      return count;
    },
    close() {
      isClosed = true;
      opening?.then((file) => file.close()).catch(() => {});
    },
  };
}

/** Allocates for every chunk, so it serves only where no descriptor can be had. */
export function streamReader(stream: Readable): ChunkReader {
  const chunks: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
  return { read: async () => (await chunks.next()).value, close: () => void stream.destroy() };
}

/** `process.stdin` allocates for every chunk. At video rates that garbage makes the heap grow for minutes. */
function pipeReader(): ChunkReader {
  const chunk = new Uint8Array(PIPE_BYTES);
  /** What is still to be filled of the caller's buffer, if there is one. */
  let unfilled: Uint8Array | undefined;
  // Node asks for the next read's buffer as soon as a read ends.
  let landing: Uint8Array = chunk;
  let surplus: Uint8Array = chunk.subarray(0, 0);
  let wake: (outcome?: Promise<never>) => void = () => {};

  function takeSurplus(maxBytes: number): Uint8Array {
    const part = surplus.subarray(0, maxBytes);
    surplus = surplus.subarray(part.length);
    return part;
  }
  function fillFromSurplus(target: Uint8Array): Uint8Array {
    const part = takeSurplus(target.length);
    target.set(part);
    return target.subarray(part.length);
  }
  /** Returning false pauses the pipe until its bytes have been used. */
  function callback(byteCount: number): boolean {
    if (landing === chunk) surplus = chunk.subarray(0, byteCount);
    unfilled &&= landing === chunk ? fillFromSurplus(unfilled) : unfilled.subarray(byteCount);
    landing = unfilled?.length ? unfilled : chunk;
    if (landing === chunk) wake();
    return landing !== chunk;
  }

  const options = { fd: STANDARD_INPUT, readable: true, writable: false, onread: { buffer: () => landing, callback } };
  const socket = new Socket(options as SocketConstructorOpts);
  socket.on('error', (error) => wake(Promise.reject(error))).on('close', () => wake());
  const arrival = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (socket.destroyed) resolve();
      else socket.resume();
    });
  return {
    async read() {
      if (surplus.length === 0) await arrival();
      return surplus.length === 0 ? undefined : takeSurplus(PIPE_BYTES);
    },
    async readInto(target) {
      unfilled = fillFromSurplus(target);
      if (unfilled.length > 0) await arrival();
      const count = target.length - unfilled.length;
      unfilled = undefined;
      return count;
    },
    close: () => void socket.destroy(),
  };
}

/** A file that the shell has opened. It is read from wherever its position stands. */
function redirectedReader(): ChunkReader {
  const readInto = async (target: Uint8Array): Promise<number> =>
    (await promisify(readDescriptor)(STANDARD_INPUT, target, 0, target.length, null)).bytesRead;
  const { read, shrink } = growingChunks(readInto);
  return { read, readInto: (target) => (shrink(), readInto(target)), close() {} };
}

export function openStandardInput(): ChunkReader {
  if (isatty(STANDARD_INPUT))
    throw invalidOption('It is a terminal. Pipe frames into it, or name files in place of "-".');
  // Without `bigint` the answer stays in a buffer that Node's realpath consults. It then takes the next module's path
  // for a pipe, follows no links in it, and loads a linked package broken.
  const stats = process.platform === 'win32' ? undefined : fstatSync(STANDARD_INPUT, { bigint: true });
  if (stats?.isFIFO() || stats?.isSocket()) return pipeReader();
  return stats?.isFile() ? redirectedReader() : streamReader(process.stdin);
}
