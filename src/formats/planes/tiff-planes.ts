import { checkSize, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { corrupt, joinBytes, sourceOf, unsupported } from '../../common/bytes.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import { takeFrame } from '../images/pixels.js';
import {
  TAG,
  TIFF_HEADER_BYTES,
  tiffDirectory,
  tiffHeader,
  TiffReader,
  TYPE,
  type TiffDirectory,
} from '../images/tiff-directory.js';

/** Uncompressed, one bit a pixel, the leftmost in a byte's top bit, black is zero, upright. */
const PLANE_FIELDS = [
  TAG.compression,
  TAG.bitsPerSample,
  TAG.samplesPerPixel,
  TAG.fillOrder,
  TAG.photometric,
  TAG.orientation,
];

/** `rows` holds every page, end to end, in rows without padding. */
export function encodeTiffPlanes(rows: Uint8Array, { width, height }: Size): Uint8Array<ArrayBuffer> {
  const pageBytes = Math.ceil(width / 8) * height;
  const padding = new Uint8Array(rows.length % 2);
  let offset = TIFF_HEADER_BYTES + rows.length + padding.length;
  const parts = [tiffHeader(offset, true), rows, padding];
  for (let at = 0; at < rows.length; at += pageBytes) {
    const entries = [
      ...[...PLANE_FIELDS, TAG.resolutionUnit].map((tag) => ({ tag, type: TYPE.short, values: [1] })),
      { tag: TAG.width, type: TYPE.long, values: [width] },
      { tag: TAG.height, type: TYPE.long, values: [height] },
      { tag: TAG.rowsPerStrip, type: TYPE.long, values: [height] },
      { tag: TAG.stripOffsets, type: TYPE.long, values: [TIFF_HEADER_BYTES + at] },
      { tag: TAG.stripByteCounts, type: TYPE.long, values: [pageBytes] },
      { tag: TAG.xResolution, type: TYPE.rational, values: [1, 1] },
      { tag: TAG.yResolution, type: TYPE.rational, values: [1, 1] },
    ];
    const directory = tiffDirectory(entries, { offset, littleEndian: true, isLast: at + pageBytes === rows.length });
    parts.push(directory);
    offset += directory.length;
  }
  return joinBytes(parts);
}

async function decodePage(reader: TiffReader, directory: TiffDirectory): Promise<Frame> {
  const width = reader.number(directory, TAG.width, 0);
  const height = reader.number(directory, TAG.height, 0);
  checkSize({ width, height });
  const isOneStrip = reader.numbers(directory, TAG.stripOffsets).length === 1;
  if (!isOneStrip || !PLANE_FIELDS.every((tag) => reader.number(directory, tag, 1) === 1)) {
    throw unsupported('This TIFF has been saved again by another program. Convert it in pattern mode to get planes.');
  }
  const rowBytes = Math.ceil(width / 8);
  if (reader.number(directory, TAG.stripByteCounts, 0) < rowBytes * height) {
    throw corrupt('TIFF', 'a page holds fewer pixels than its size needs');
  }
  const rows = reader.bytesAt(reader.number(directory, TAG.stripOffsets, 0), rowBytes * height, 'the pixels of a page');
  return withFileKernels((workspace) => {
    const pixels = workspace.allocate(width * height);
    workspace.kernels.expandFileSamples(workspace.put(rows), rowBytes, pixels, width, height, 1, 255);
    return takeFrame(workspace, pixels, { width, height }, 'gray');
  });
}

/** Reads back what `encodeTiffPlanes` writes, as gray frames. */
export async function* decodeTiffPlanes(bytes: Uint8Array): AsyncGenerator<Frame> {
  const reader = new TiffReader(sourceOf(bytes));
  for (const [directory] of reader.directories()) yield await decodePage(reader, directory);
}
