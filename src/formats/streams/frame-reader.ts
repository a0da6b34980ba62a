import { MicromirrorError } from '../../common/errors.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ByteReader } from './byte-reader.js';

/** One kind of stream, with its header read. */
export interface FrameReader {
  readonly fps: number | null;
  /** Whether each frame's data is what one call of `readFrameBytes` gave, and nothing else depends on it. */
  readonly isVerbatim?: boolean;
  countFrames(totalBytes: number): number | null;
  /** Undefined at the end of the stream. */
  read(index: number): Promise<Frame | undefined>;
}

export function truncated(reader: ByteReader, detail: string): MicromirrorError {
  return new MicromirrorError('TRUNCATED', `The stream ended at byte ${reader.position}, ${detail}`);
}

/** A frame's bytes, in a buffer of their own. */
export async function readFrameBytes(
  reader: ByteReader,
  byteLength: number,
  index: number,
  cure: string,
): Promise<Uint8Array> {
  const start = reader.position;
  const bytes = await reader.take(byteLength);
  const count = reader.position - start;
  if (count < byteLength)
    throw truncated(reader, `in frame ${index}, after ${count} of its ${byteLength} bytes. ${cure}`);
  return bytes;
}
