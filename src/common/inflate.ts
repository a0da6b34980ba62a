import { joinBytes } from './bytes.js';

/** Decompresses the zlib format. Stops once it has `byteLimit` bytes, so a small file cannot swell without end. */
export async function inflate(
  bytes: Uint8Array<ArrayBuffer>,
  byteLimit: number,
  format: 'deflate' | 'gzip' = 'deflate',
): Promise<Uint8Array> {
  const stream = new DecompressionStream(format);
  const writer = stream.writable.getWriter();
  // A failure reaches the reader too, and is reported from there.
  Promise.all([writer.write(bytes), writer.close()]).catch(() => undefined);
  return readLimited(stream.readable, byteLimit);
}

/** All of a stream, or its parts up to the one that reaches `byteLimit`. */
export async function readLimited(stream: ReadableStream<Uint8Array>, byteLimit: number): Promise<Uint8Array> {
  const reader = stream.getReader();
  const parts: Uint8Array[] = [];
  for (let byteLength = 0; byteLength < byteLimit;) {
    const { done, value } = await reader.read();
    if (done) return joinBytes(parts);
    parts.push(value);
    byteLength += value.length;
  }
  await reader.cancel().catch(() => undefined);
  return joinBytes(parts);
}
