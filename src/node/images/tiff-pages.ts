// libvips walks every page of a TIFF each time it opens one. Handing it each page as a file of its own keeps a long
// stack linear in time and flat in memory, and lets the pages differ in size and depth.
import { checkSize, type Size } from '../../common/size.js';
import { corrupt, joinBytes, latin1, unsupported, type SeekableFile } from '../../common/bytes.js';
import { uprightSize, type ImagePages } from '../../formats/images/pixels.js';
import {
  TAG,
  TIFF_HEADER_BYTES,
  tiffDirectory,
  tiffHeader,
  TiffReader,
  TYPE,
  type TiffDirectory,
  type TiffEntry,
} from '../../formats/images/tiff-directory.js';
import type { Frame } from '../../pipeline/frame.js';

/** Beside the size and the places of the pixels, the fields that say how to decode them. */
const DECODING_TAGS = [
  258, 259, 262, 266, 274, 277, 278, 284, // depth, compression, meaning, bit order, orientation, samples, strips, planes
  292, 293, 317, 320, 322, 323, 332, 338, 339, // fax options, predictor, palette, tiles, inks, alpha, sample type
  347, 529, 530, 531, 532, 34675, // JPEG tables, YCbCr, ICC profile
]; // prettier-ignore
const FIRST_64_BIT_TYPE = 16;

function sizeOf(reader: TiffReader, directory: TiffDirectory): Size {
  const size = { width: reader.number(directory, TAG.width, 0), height: reader.number(directory, TAG.height, 0) };
  checkSize(size);
  return size;
}

function copyField(reader: TiffReader, directory: TiffDirectory, tag: number): TiffEntry[] {
  const field = directory.get(tag);
  if (!field) return [];
  if (field.type >= FIRST_64_BIT_TYPE) return [{ tag, type: TYPE.long, values: reader.numbers(directory, tag) }];
  return [
    { tag, type: field.type, values: reader.bytesAt(field.offset, field.byteLength, 'the description of a page') },
  ];
}

function extractPage(reader: TiffReader, directory: TiffDirectory): Uint8Array {
  const { width, height } = sizeOf(reader, directory);
  const depth = reader.number(directory, TAG.bitsPerSample, 1);
  if (![1, 2, 4, 8, 16, 32].includes(depth)) {
    throw unsupported(
      `This TIFF has ${depth} bits a sample. Save it with 1, 8 or 16, or as 32-bit floats from 0 to 1.`,
    );
  }
  const [offsetsTag, countsTag] = directory.has(TAG.tileOffsets)
    ? [TAG.tileOffsets, TAG.tileByteCounts]
    : [TAG.stripOffsets, TAG.stripByteCounts];
  const offsets = reader.numbers(directory, offsetsTag);
  const counts = reader.numbers(directory, countsTag);
  if (offsets.length === 0 || offsets.length !== counts.length)
    throw corrupt('TIFF', 'a page does not say where its pixels are');

  let end = TIFF_HEADER_BYTES;
  // Equal tiles may be stored once.
  const copies = new Map<string, { offset: number; bytes: Uint8Array }>();
  const newOffsets = offsets.map((offset, i) => {
    const key = `${offset}+${counts[i]}`;
    const copy = copies.get(key) ?? { offset: end, bytes: reader.bytesAt(offset, counts[i], 'the pixels of a page') };
    if (!copies.has(key)) end += counts[i];
    if (end > 2 * reader.source.byteLength) throw corrupt('TIFF', 'the parts of a page overlap');
    copies.set(key, copy);
    return copy.offset;
  });
  const entries = [
    { tag: TAG.width, type: TYPE.long, values: [width] },
    { tag: TAG.height, type: TYPE.long, values: [height] },
    { tag: offsetsTag, type: TYPE.long, values: newOffsets },
    { tag: countsTag, type: TYPE.long, values: counts },
    ...DECODING_TAGS.flatMap((tag) => copyField(reader, directory, tag)),
  ];
  const { littleEndian } = reader;
  const offset = end + (end % 2);
  return joinBytes([
    tiffHeader(offset, littleEndian),
    ...Array.from(copies.values(), ({ bytes }) => bytes),
    new Uint8Array(end % 2),
    tiffDirectory(entries, { offset, littleEndian, isLast: true }),
  ]);
}

/** Past 4 GB, ImageJ lists one page and only mentions the rest. Reading that one would lose them without a word. */
function refuseUnlistedPages(reader: TiffReader, directory: TiffDirectory): void {
  const field = directory.get(TAG.description);
  const description = field ? latin1(reader.source.read(field.offset, Math.min(field.byteLength, 256))) : '';
  const count = Number(/^ImageJ=.*\nimages=(\d+)/.exec(description)?.[1] ?? 1);
  if (count > 1)
    throw unsupported(`This ImageJ stack lists 1 of its ${count} pages. Save it as an image sequence or BigTIFF.`);
}

/** Thumbnails, the smaller levels of a pyramid and transparency masks are not pages. */
export function openTiff(source: SeekableFile, decode: (file: Uint8Array) => Promise<Frame>): ImagePages {
  const reader = new TiffReader(source);
  const all: number[] = [];
  const fullSize: number[] = [];
  for (const [directory, offset] of reader.directories()) {
    all.push(offset);
    if ((reader.number(directory, TAG.subfileType, 0) & 0b101) === 0) fullSize.push(offset);
  }
  const offsets = fullSize.length > 0 ? fullSize : all;
  if (offsets.length === 0) throw corrupt('TIFF', 'it has no pages');
  const first = reader.directoryAt(offsets[0]).fields;
  if (all.length === 1) refuseUnlistedPages(reader, first);
  return {
    ...uprightSize(sizeOf(reader, first), reader.orientation(first)),
    pageCount: offsets.length,
    readPage: (page) => decode(extractPage(reader, reader.directoryAt(offsets[page]).fields)),
  };
}
