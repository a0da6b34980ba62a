import { asBytes, sourceOf, unsupported, type FileBytes } from '../../common/bytes.js';
import type { Frame } from '../../pipeline/frame.js';
import { decodeBmp } from './bmp-decode.js';
import { detectFormat, notAnImage } from './detect.js';
import { STORED_VALUES, type ImageUse } from './image-use.js';
import { PORTABLE_OPENERS, type Opener } from './open-portable.js';
import { noticesFor } from './pixels.js';
import { pngProfileChunk, readPngChunks } from './png-chunks.js';
import { decodePng } from './png-decode.js';

async function pngFrame(bytes: Uint8Array, use: ImageUse): Promise<Frame> {
  const frame = noticesFor(use, await decodePng(bytes));
  const chunk = use.mode === 'video' && pngProfileChunk(readPngChunks(bytes));
  if (!chunk) return frame;
  const { inSrgb, readPngProfile } = await import('./png-profile.js');
  return inSrgb(frame, await readPngProfile(bytes, chunk));
}

/** Each picture of a file in a format that needs neither Node nor a browser's decoders. */
export async function* decodePages(bytes: Uint8Array, use: ImageUse): AsyncGenerator<Frame> {
  const format = detectFormat(bytes);
  if (format === undefined || format === 'y4m') throw notAnImage(bytes);
  if (format === 'jpeg' || format === 'gif' || format === 'webp') {
    throw unsupported(
      `${format.toUpperCase()} files are read by the command line, and by readImage of micromirror/node or ` +
        'micromirror/browser. Here, use PNG, TIFF, BMP, PBM, PGM, PPM, NPY, NPZ or MAT.',
    );
  }
  if (format === 'png') return yield pngFrame(bytes, use);
  if (format === 'bmp') return yield noticesFor(use, await decodeBmp(bytes));
  const open: Opener = PORTABLE_OPENERS[format];
  const pages = await open(sourceOf(bytes), use);
  for (let page = 0; page < pages.pageCount; page++) yield await pages.readPage(page);
}

/** Decodes a PNG, TIFF, BMP, PBM, PGM, PPM, NPY, NPZ or MAT file, known by its content, to a frame of stored values a page. */
export async function decodeImage(content: FileBytes): Promise<Frame[]> {
  const frames: Frame[] = [];
  for await (const frame of decodePages(asBytes(content), STORED_VALUES)) frames.push(frame);
  return frames;
}
