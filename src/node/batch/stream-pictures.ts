// The pictures of Y4M and raw streams.
import { ByteReader } from '../../formats/streams/byte-reader.js';
import { openStreamOn } from '../../formats/streams/frame-stream.js';
import { frameBytes } from '../../pipeline/frame.js';
import { readPart } from '../files/read.js';
import type { StreamSettings } from './convert-settings.js';
import type { FrameBuffers } from './frame-buffers.js';
import type { OpenInput } from './open-input.js';
import { fingerprintRange, type InputPicture } from './picture.js';

/** Reads pixels straight into their frame's buffer, or passes over them. */
class InputReader extends ByteReader {
  /** Set to leave the pixels in the file. Frames then have empty data. */
  skipsPixels = false;
  skipped = { offset: 0, byteLength: 0 };
  readonly #input: OpenInput;
  readonly #buffers: FrameBuffers | undefined;

  constructor(input: OpenInput, buffers: FrameBuffers | undefined) {
    super(input.chunks);
    this.#input = input;
    this.#buffers = buffers;
  }

  override async take(byteLength: number): Promise<Uint8Array> {
    const { file, readInto } = this.#input;
    if (file && this.skipsPixels) {
      this.skipped = { offset: this.position, byteLength };
      const leftBytes = byteLength - this.advance(byteLength).length;
      const count = leftBytes > 0 ? await file.skip(leftBytes) : 0;
      this.position += count;
      return new Uint8Array(0);
    }
    const bytes = this.#buffers?.lend(byteLength) ?? new Uint8Array(byteLength);
    if (!readInto) return (await this.fill(bytes), bytes);
    const start = this.advance(byteLength);
    bytes.set(start);
    for (let filled = start.length, count; filled < byteLength; filled += count) {
      count = await readInto(bytes.subarray(filled));
      if (count === 0) break;
      this.position += count;
    }
    return bytes;
  }
}

export async function* streamPictures(
  input: OpenInput,
  options: StreamSettings,
  buffers: FrameBuffers | undefined,
): AsyncGenerator<InputPicture> {
  const reader = new InputReader(input, buffers);
  const { stream, isVerbatim } = await openStreamOn(reader, input.kind === 'raw' ? options : {});
  const { fps } = stream;
  const frameCount = input.byteLength === undefined ? null : stream.countFrames(input.byteLength);
  const file = isVerbatim ? input.file : undefined;
  reader.skipsPixels = file !== undefined;
  let page = 0;
  for await (const frame of stream) {
    const stored = file && { path: file.path, identity: file.identity, ...reader.skipped, frame };
    const [start, end] = fingerprintRange(stored?.byteLength ?? frame.data.byteLength);
    yield {
      page,
      content: stored ?? frame,
      fieldOrder: frame.fieldOrder,
      eye: frame.eye,
      ...(fps !== null && {
        timestampUs: frame.timestampUs ?? (page * 1e6) / fps,
        durationUs: frame.durationUs ?? 1e6 / fps,
      }),
      ahead:
        page === 0 && frameCount
          ? { pictureCount: frameCount, durationUs: fps ? (frameCount * 1e6) / fps : undefined }
          : undefined,
      progress: frameCount ? Math.min((page + 1) / frameCount, 1) : undefined,
      fingerprint: () =>
        stored ? readPart(stored.path, stored.offset + start, end - start) : frameBytes(frame).subarray(start, end),
    };
    page++;
  }
}
