import { joinBytes } from '../../common/bytes.js';

/** Decompresses the zlib format. Stops once it has `byteLimit` bytes, so a small file cannot swell without end. */
export async function inflate(bytes: Uint8Array<ArrayBuffer>, byteLimit: number): Promise<Uint8Array> {
  const stream = new DecompressionStream('deflate');
  const writer = stream.writable.getWriter();
  // A failure reaches the reader too, and is reported from there.
  Promise.all([writer.write(bytes), writer.close()]).catch(() => undefined);
  const reader = stream.readable.getReader();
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
