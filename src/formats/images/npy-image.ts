import { partOf, unsupported, type SeekableFile } from '../../common/bytes.js';
import { openArrays, type StoredArray } from './array-pages.js';
import { detectFormat, refuseTrailingPicture, SIGNATURE_BYTES } from './detect.js';
import { STORED_VALUES, type ImageUse } from './image-use.js';
import { npyByteLength, readNpyHeader, requireNpyData, type NpyHeader } from './npy.js';
import type { NumberType } from './numbers.js';
import type { ImagePages } from './pixels.js';

const PICTURE_TYPE = /^(?:(bool)|(u?int)(?:8|16|32|64)|(float)(?:16|32|64))$/;

/** `file` gives the whole NPY file, header included. */
export function npyArray(header: NpyHeader, file: () => SeekableFile | Promise<SeekableFile>): StoredArray {
  const kind = PICTURE_TYPE.exec(header.dtype)?.slice(1).join('') as NumberType['kind'] | undefined;
  if (!kind) {
    throw unsupported(`This NPY holds ${header.dtype}. Convert it with astype to bool, uint8, uint16 or float32.`);
  }
  const elements = async (): Promise<SeekableFile> => partOf(await file(), header.dataAt);
  return { ...header, type: { kind, bytes: header.itemBytes }, convention: 'numpy', elements };
}

/** An array as one picture or a stack of them. `numpy.save` on an open file adds an array each time, and all are read. */
export function openNpy(source: SeekableFile, use: ImageUse): ImagePages {
  const arrays: StoredArray[] = [];
  let at = 0;
  let last: NpyHeader;
  do {
    const file = partOf(source, at);
    const header = readNpyHeader(file);
    arrays.push(npyArray(header, () => file));
    last = { ...header, dataAt: at + header.dataAt };
    at += npyByteLength(header);
  } while (at < source.byteLength && detectFormat(source.read(at, SIGNATURE_BYTES)) === 'npy');
  // Numbers and lists that were saved beside the pictures are not pictures.
  const pictures = arrays.filter(({ shape }) => shape.length > 1);
  const pages = openArrays(pictures.length > 0 ? pictures : arrays, use);
  requireNpyData(source, last);
  refuseTrailingPicture('NPY', source, at);
  return pages;
}

/** An array of shape (planes, height, width), however narrow. */
export function openNpyPlanes(source: SeekableFile): ImagePages {
  const header = readNpyHeader(source);
  requireNpyData(source, header);
  return openArrays([{ ...npyArray(header, () => source), convention: 'planes' }], STORED_VALUES);
}
