import { MicromirrorError } from '../../common/errors.js';

/** Bytes in chunks of any size, such as a Node stream, or all at once. */
export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array> | Uint8Array;

function notBytes(): MicromirrorError {
  return new MicromirrorError(
    'INVALID_FRAME',
    'A stream must be a Uint8Array or an (async) iterable of them, such as a Node stream with no text encoding set.',
  );
}

async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array, void> {
  const chunks = ArrayBuffer.isView(source) ? [source] : source;
  if (typeof chunks !== 'object' || chunks === null) throw notBytes();
  if (!(Symbol.asyncIterator in chunks || Symbol.iterator in chunks)) throw notBytes();
  for await (const chunk of chunks) {
    if (!ArrayBuffer.isView(chunk)) throw notBytes();
    yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  }
}

/** Reads across chunks. It holds one at a time and copies each byte once, so the source may reuse its buffer. */
export class ByteReader {
  /** The count of bytes read so far. */
  position = 0;
  readonly #chunks: AsyncGenerator<Uint8Array, void>;
  #chunk: Uint8Array = new Uint8Array(0);
  #at = 0;

  constructor(source: ByteSource) {
    this.#chunks = chunksOf(source);
  }

  async hasMore(): Promise<boolean> {
    while (this.#at === this.#chunk.length) {
      const { done, value } = await this.#chunks.next();
      if (done) return false;
      this.#chunk = value;
      this.#at = 0;
    }
    return true;
  }

  /** Returns the count of bytes put in `target`, which is short only at the end of the stream. */
  async fill(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length && (await this.hasMore())) {
      const part = this.advance(target.length - filled);
      target.set(part, filled);
      filled += part.length;
    }
    return filled;
  }

  /** A frame's pixels, in a buffer of their own. `position` tells whether the stream held them all. */
  async take(byteLength: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(byteLength);
    await this.fill(bytes);
    return bytes;
  }

  /** Reads up to and including `last`. It stops short of that after `maxBytes` or at the end of the stream. */
  async readThrough(last: number, maxBytes: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(maxBytes);
    let filled = 0;
    while (filled < maxBytes && bytes[filled - 1] !== last && (await this.hasMore())) {
      const found = this.#chunk.subarray(this.#at, this.#at + maxBytes - filled).indexOf(last);
      const part = this.advance(found < 0 ? maxBytes - filled : found + 1);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes.subarray(0, filled);
  }

  /** Skips to just after the first three bytes that are `marker`, big-endian. Gives up after `maxBytes`. */
  async skipPast(marker: number, maxBytes: number): Promise<boolean> {
    const limit = this.position + maxBytes;
    let recent = 0;
    while (this.position < limit && (await this.hasMore())) {
      while (this.#at < this.#chunk.length && this.position < limit) {
        recent = ((recent << 8) | this.#chunk[this.#at++]) & 0xffffff;
        this.position++;
        if (recent === marker) return true;
      }
    }
    return false;
  }

  /** Lets the source go, which closes a file or a pipe. */
  async close(): Promise<void> {
    await this.#chunks.return();
  }

  /** Takes bytes of the chunk at hand, and reads no other. */
  protected advance(maxBytes: number): Uint8Array {
    const part = this.#chunk.subarray(this.#at, this.#at + maxBytes);
    this.#at += part.length;
    this.position += part.length;
    return part;
  }
}
