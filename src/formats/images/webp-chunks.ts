import { corrupt, latin1, requireBytes, viewOf } from '../../common/bytes.js';

/** A WebP is a RIFF file: chunks of four letters, a length and data padded to an even length. The data are views. */
export function webpChunks(bytes: Uint8Array): { type: string; data: Uint8Array }[] {
  const end = 8 + viewOf(bytes).getUint32(4, true);
  requireBytes('WebP', bytes, end, 'its data');
  const chunks = [];
  for (let at = 12; at + 8 <= end;) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    if (at + 8 + length > end) throw corrupt('WebP', `the chunk at byte ${at} runs past the end`);
    chunks.push({ type: latin1(bytes, at, at + 4), data: bytes.subarray(at + 8, at + 8 + length) });
    at += 8 + length + (length % 2);
  }
  return chunks;
}
