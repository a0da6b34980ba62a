import { constants, inflateSync } from 'node:zlib';
import type { SeekableFile } from '../../common/bytes.js';
import { inflate } from '../../formats/images/inflate.js';
import { uprightSize, type ImagePages } from '../../formats/images/pixels.js';
import { PNG_HEADER_BYTES, pngOrientation, readPngChunks, readPngHeader } from '../../formats/images/png-chunks.js';
import { decodePng } from '../../formats/images/png-decode.js';
import { decodeWithSharp, type ReadMode } from './sharp-decode.js';

/** WebAssembly memory is never given back, so a picture much larger than 4K is decoded outside it. */
const MOST_OWN_PIXELS = 10e6;

/** One call into one buffer is far faster than a stream, which is left to deal with surplus or damaged data. */
async function inflateAtOnce(bytes: Uint8Array<ArrayBuffer>, byteLimit: number): Promise<Uint8Array> {
  try {
    return inflateSync(bytes, { maxOutputLength: byteLimit, chunkSize: byteLimit + constants.Z_MIN_CHUNK });
  } catch {
    return inflate(bytes, byteLimit);
  }
}

/** Our decoder is the faster, and spares loading sharp, but knows nothing of colour profiles. */
export function openPng(source: SeekableFile, mode: ReadMode): ImagePages {
  const header = readPngHeader(source.read(0, PNG_HEADER_BYTES));
  return {
    ...uprightSize(header, pngOrientation(source)),
    pageCount: 1,
    readPage() {
      const bytes = source.read(0, source.byteLength);
      const hasProfile = readPngChunks(bytes).some(({ type }) => type === 'iCCP');
      const needsSharp = (hasProfile && mode === 'video') || header.width * header.height > MOST_OWN_PIXELS;
      return needsSharp ? decodeWithSharp(bytes, 'PNG', mode) : decodePng(bytes, inflateAtOnce);
    },
  };
}
