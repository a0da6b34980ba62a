import { constants, inflateSync } from 'node:zlib';
import type { SeekableFile } from '../../common/bytes.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import { inflate } from '../../common/inflate.js';
import { noticesFor, uprightSize, type ImagePages } from '../../formats/images/pixels.js';
import {
  PNG_HEADER_BYTES,
  pngOrientation,
  pngProfileChunk,
  readPngChunks,
  readPngHeader,
} from '../../formats/images/png-chunks.js';
import { decodePng } from '../../formats/images/png-decode.js';
import { inSrgb, readPngProfile } from '../../formats/images/png-profile.js';
import type { Frame } from '../../pipeline/frame.js';
import { decodeWithSharp, readSharpHeader } from './sharp-decode.js';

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

async function decode(bytes: Uint8Array, isLarge: boolean, use: ImageUse): Promise<Frame> {
  const chunks = readPngChunks(bytes);
  const storedValues = async (): Promise<Frame> =>
    isLarge ? decodeWithSharp(bytes, 'PNG', 'pattern') : noticesFor(use, await decodePng(bytes, inflateAtOnce));
  const chunk = use.mode === 'video' && pngProfileChunk(chunks);
  if (!chunk) return storedValues();
  const profile = await readPngProfile(bytes, chunk);
  if (!profile && (await readSharpHeader(bytes, 'PNG')).hasProfile) return decodeWithSharp(bytes, 'PNG', 'video');
  return inSrgb(await storedValues(), profile);
}

/** Our decoder is the faster, and spares loading sharp. sharp takes large pictures, and profiles that are tables. */
export function openPng(source: SeekableFile, use: ImageUse): ImagePages {
  const header = readPngHeader(source.read(0, PNG_HEADER_BYTES));
  return {
    ...uprightSize(header, pngOrientation(source)),
    pageCount: 1,
    readPage: () => decode(source.read(0, source.byteLength), header.width * header.height > MOST_OWN_PIXELS, use),
  };
}
