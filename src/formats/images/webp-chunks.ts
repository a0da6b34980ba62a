import { corrupt, latin1, requireBytes, sourceOf, viewOf } from '../../common/bytes.js';
import { refuseTrailingPicture } from './detect.js';
import { lossyNotice, type ImageUse } from './image-use.js';

export const WEBP_FRAME_HEADER_BYTES = 16;

/** A WebP is a RIFF file: chunks of four letters, a length and data padded to an even length. The data are views. */
export function webpChunks(bytes: Uint8Array): { type: string; data: Uint8Array }[] {
  const end = 8 + viewOf(bytes).getUint32(4, true);
  requireBytes('WebP', bytes, end, 'its data');
  refuseTrailingPicture('WebP', sourceOf(bytes), end);
  const chunks = [];
  for (let at = 12; at + 8 <= end;) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    if (at + 8 + length > end) throw corrupt('WebP', `the chunk at byte ${at} runs past the end`);
    chunks.push({ type: latin1(bytes, at, at + 4), data: bytes.subarray(at + 8, at + 8 + length) });
    at += 8 + length + (length % 2);
  }
  return chunks;
}

/** A lossy picture is a VP8 chunk, which may come after a chunk of alpha. */
export function lossyWebpNotice(bytes: Uint8Array, use: ImageUse): string | undefined {
  const isLossy = webpChunks(bytes).some(({ type, data }) =>
    /^(VP8 |ALPH)/.test(type === 'ANMF' ? latin1(data, WEBP_FRAME_HEADER_BYTES, WEBP_FRAME_HEADER_BYTES + 4) : type),
  );
  return isLossy ? lossyNotice('Its WebP coding', use) : undefined;
}
