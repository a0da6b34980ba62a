import { sourceOf } from '../../common/bytes.js';
import type { Frame } from '../../pipeline/frame.js';
import { decodeBmp } from './bmp-decode.js';
import { detectFormat, notAnImage } from './detect.js';
import type { ImageUse } from './image-use.js';
import { PORTABLE_OPENERS, type Opener } from './open-portable.js';
import { noticesFor } from './pixels.js';
import { pngProfileChunk, readPngChunks } from './png-chunks.js';
import { decodePng } from './png-decode.js';
import { inSrgb, readPngProfile } from './png-profile.js';

async function pngFrame(bytes: Uint8Array, use: ImageUse): Promise<Frame> {
  const frame = noticesFor(use, await decodePng(bytes));
  const chunk = use.mode === 'video' && pngProfileChunk(readPngChunks(bytes));
  return chunk ? inSrgb(frame, await readPngProfile(bytes, chunk)) : frame;
}

/** Each picture of a file in a format that needs neither Node nor a browser's decoders. */
export async function* decodePages(bytes: Uint8Array, use: ImageUse): AsyncGenerator<Frame> {
  const format = detectFormat(bytes);
  if (format === 'png') return yield pngFrame(bytes, use);
  if (format === 'bmp') return yield noticesFor(use, await decodeBmp(bytes));
  const open = format && (PORTABLE_OPENERS as Partial<Record<string, Opener>>)[format];
  if (!open) throw notAnImage(bytes);
  const pages = await open(sourceOf(bytes), use);
  for (let page = 0; page < pages.pageCount; page++) yield await pages.readPage(page);
}
