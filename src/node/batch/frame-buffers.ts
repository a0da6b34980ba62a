import { SpareBuffers } from '../../pool/frame-transfer.js';

/** The frame being read, one that a video reads ahead, and a pair of eyes that waits for its end. */
const FRAMES_IN_USE = 4;

/**
 * Buffers for the frames of a pipe, used again and again. One that moves to a worker comes back through `give`. One
 * that stays is taken back once the schedule can no longer show its frame.
 */
export class FrameBuffers extends SpareBuffers {
  readonly #lent: ArrayBuffer[] = [];

  lend(byteLength: number): Uint8Array {
    const oldest = this.#lent.length === FRAMES_IN_USE ? this.#lent.shift() : undefined;
    // A buffer that has moved is empty.
    if (oldest?.byteLength) this.give(oldest);
    const bytes = this.take(byteLength) ?? new Uint8Array(byteLength);
    this.#lent.push(bytes.buffer);
    return bytes;
  }
}
