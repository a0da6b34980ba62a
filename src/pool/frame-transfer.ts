import { FRAME_PROPERTIES, frameBytes, frameNotices, type Frame } from '../pipeline/frame.js';
import { dataPlanes, frameByteLength } from '../pipeline/pixel-formats.js';

/** A frame whose buffer belongs to nobody else, and so can move to another thread. */
export interface OwnedFrame extends Frame {
  readonly data: Uint8Array<ArrayBuffer>;
}

/** Keeps used buffers for the next frame: fresh megabytes cost more in page faults than a copy does. */
export class SpareBuffers {
  readonly #buffers: ArrayBuffer[] = [];
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Buffers of another length are let go, since a source seldom returns to an earlier size. */
  take(byteLength: number): Uint8Array<ArrayBuffer> | undefined {
    let buffer = this.#buffers.pop();
    while (buffer && buffer.byteLength !== byteLength) buffer = this.#buffers.pop();
    return buffer && new Uint8Array(buffer);
  }

  give(buffer: ArrayBuffer): void {
    if (this.#buffers.length < this.#limit) this.#buffers.push(buffer);
  }
}

/** Named one by one: a caller's frame may have getters, or fields that cannot be cloned. */
export function withData<Data extends Uint8Array>(frame: Frame, data: Data, stride?: number): Frame & { data: Data } {
  const { width, height, format, timestampUs } = frame;
  const properties = Object.keys(FRAME_PROPERTIES).map((name) => [name, frame[name as keyof Frame]]);
  if (frame.notices) properties.push(['notices', frameNotices(frame)]);
  return { ...Object.fromEntries(properties), width, height, format, timestampUs, stride, data };
}

/** Copies the pixels alone, so a small window on a large buffer stays small. */
export function copyFrame(frame: Frame, spares?: SpareBuffers): OwnedFrame {
  const { format, width, height, stride } = frame;
  const byteLength = frameByteLength(format, width, height);
  const source = frameBytes(frame);
  const data = spares?.take(byteLength) ?? new Uint8Array(byteLength);
  if (source.length === byteLength) {
    data.set(source);
    return withData(frame, data);
  }
  let filled = 0;
  for (const plane of dataPlanes(format, width, height, stride)) {
    for (let row = 0; row < plane.rows; row++, filled += plane.rowBytes) {
      const start = plane.offset + row * plane.stride;
      data.set(source.subarray(start, start + plane.rowBytes), filled);
    }
  }
  return withData(frame, data);
}

/** Detaches the frame's buffer if the frame is all of it. Any other buffer holds someone else's data, and is copied. */
export function takeFrame(frame: Frame, spares?: SpareBuffers): OwnedFrame {
  const { buffer, byteLength } = frame.data;
  if (buffer instanceof ArrayBuffer && buffer.byteLength === byteLength) {
    try {
      return withData(frame, new Uint8Array(structuredClone(buffer, { transfer: [buffer] })), frame.stride);
    } catch {
      // Memory that WebAssembly or a native library owns cannot be detached.
    }
  }
  return copyFrame(frame, spares);
}
