// A measured illumination, from the two kinds of file that hold one.
import { unsupported, type SeekableFile } from '../../common/bytes.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Illumination } from '../../pipeline/light/illumination.js';
import { greyValues } from './grey-values.js';
import { openNpyNumbers } from './npy-numbers.js';

function checkIsSingle(pageCount: number): void {
  if (pageCount > 1) throw unsupported(`An illumination is one picture, and this has ${pageCount}. Save their mean.`);
}

export function illuminationOfNpy(source: SeekableFile): Illumination {
  const pages = openNpyNumbers(source);
  checkIsSingle(pages.pageCount);
  if (pages.dtype.startsWith('complex')) throw unsupported('This is a field. Save its intensity, abs(field) ** 2.');
  return { width: pages.width, height: pages.height, data: pages.readPage(0) };
}

/** `frame` is the first of a file's `pageCount` pictures. */
export function illuminationOfPicture(frame: Frame, pageCount: number): Illumination {
  checkIsSingle(pageCount);
  return { width: frame.width, height: frame.height, data: greyValues(frame, 1) };
}
