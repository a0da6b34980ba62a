import { asBytes, sourceOf, unsupported, type FileBytes } from '../../common/bytes.js';
import type { Frame } from '../../pipeline/frame.js';
import { decodeBmp } from './bmp-decode.js';
import { detectFormat, notAnImage } from './detect.js';
import { STORED_VALUES } from './image-use.js';
import { openNpy } from './npy-image.js';
import { noticesFor } from './pixels.js';
import { decodePng } from './png-decode.js';
import { openPnm } from './pnm.js';

/** Decodes a PNG, BMP, PBM, PGM, PPM or NPY file, known by its content, to a frame of stored values for each page. */
export async function decodeImage(content: FileBytes): Promise<Frame[]> {
  const bytes = asBytes(content);
  const format = detectFormat(bytes);
  if (format === undefined || format === 'y4m') throw notAnImage(bytes);
  if (format === 'png') return [noticesFor(STORED_VALUES, await decodePng(bytes))];
  if (format === 'bmp') return [noticesFor(STORED_VALUES, await decodeBmp(bytes))];
  if (format !== 'pnm' && format !== 'npy') {
    throw unsupported(
      `${format.toUpperCase()} files are read by the command line, and by readImage of micromirror/node or ` +
        'micromirror/browser. Here, use PNG, BMP, PBM, PGM, PPM or NPY.',
    );
  }
  const pages = format === 'pnm' ? openPnm(sourceOf(bytes)) : openNpy(sourceOf(bytes), STORED_VALUES);
  const frames: Frame[] = [];
  for (let page = 0; page < pages.pageCount; page++) frames.push(await pages.readPage(page));
  return frames;
}
