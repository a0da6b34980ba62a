// What Node adds to the portable TIFF reader: zlib, LZMA, and sharp for fax, JPEG and WebP coding and for print colours.
import { inflateSync } from 'node:zlib';
import { corrupt, joinBytes, latin1, type SeekableFile } from '../../common/bytes.js';
import { lossyNotice, type ImageUse } from '../../formats/images/image-use.js';
import { withNotices, type ImagePages } from '../../formats/images/pixels.js';
import {
  TAG,
  TIFF_HEADER_BYTES,
  tiffDirectory,
  tiffHeader,
  TYPE,
  type TiffEntry,
} from '../../formats/images/tiff-directory.js';
import { PORTABLE_CODECS, type TiffCodec } from '../../formats/images/tiff/codecs.js';
import { blockPlaces, COMPRESSION, type TiffLayout } from '../../formats/images/tiff/layout.js';
import { openTiff } from '../../formats/images/tiff/open-tiff.js';
import type { Frame } from '../../pipeline/frame.js';
import { decodeWithSharp } from './sharp-decode.js';
import { unpackXz } from './xz.js';

/** Beside the size and the places of the pixels, the fields that say how to decode them. */
const DECODING_TAGS = [
  258, 259, 262, 266, 274, 277, 278, 284, // depth, compression, meaning, bit order, orientation, samples, strips, planes
  292, 293, 317, 320, 322, 323, 332, 338, 339, // fax options, predictor, palette, tiles, inks, alpha, sample type
  347, 529, 530, 531, 532, 34675, // JPEG tables, YCbCr, ICC profile
]; // prettier-ignore
const FIRST_64_BIT_TYPE = 16;
const FAX_COMPRESSIONS = [2, 3, 4, 32771];
const { none, lzw, oldJpeg, jpeg, deflate, oldDeflate, packBits, lzma, webp } = COMPRESSION;
const SHARP_COMPRESSIONS = [...FAX_COMPRESSIONS, none, lzw, oldJpeg, jpeg, deflate, oldDeflate, packBits, webp];

const inflateBlock: TiffCodec = async (stored, capacity) => inflateSync(stored, { maxOutputLength: capacity });

/** libjpeg, behind sharp, finds damage that the portable JPEG decoder lets pass. */
const CODECS = {
  ...PORTABLE_CODECS,
  [deflate]: inflateBlock,
  [oldDeflate]: inflateBlock,
  [lzma]: unpackXz,
  [jpeg]: undefined,
};

function copyField({ reader, directory }: TiffLayout, tag: number): TiffEntry[] {
  const [field, values] = [directory.get(tag), reader.bytes(directory, tag)];
  if (!field || !values) return [];
  if (field.type >= FIRST_64_BIT_TYPE) return [{ tag, type: TYPE.long, values: reader.numbers(directory, tag) }];
  return [{ tag, type: field.type, values }];
}

/** libvips walks every page of a TIFF each time it opens one. A page as a file of its own keeps a long stack linear. */
function extractPage(layout: TiffLayout): Uint8Array {
  const { reader, directory, width, height } = layout;
  const [offsetsTag, countsTag] = directory.has(TAG.tileOffsets)
    ? [TAG.tileOffsets, TAG.tileByteCounts]
    : [TAG.stripOffsets, TAG.stripByteCounts];
  const { offsets, byteCounts: counts } = blockPlaces(layout);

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
    ...DECODING_TAGS.flatMap((tag) => copyField(layout, tag)),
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

async function decodePage(layout: TiffLayout, use: ImageUse): Promise<Frame> {
  const { compression, reader } = layout;
  // These decoders only warn of lost pixels.
  const failsOnWarning = compression === jpeg || FAX_COMPRESSIONS.includes(compression);
  const frame = await decodeWithSharp(extractPage(layout), 'TIFF', use.mode, failsOnWarning);
  const isLossyWebp =
    compression === webp && latin1(reader.source.read(blockPlaces(layout).offsets[0] + 12, 4)) !== 'VP8L';
  return withNotices(frame, isLossyWebp ? lossyNotice('Its WebP coding', use) : undefined);
}

export function openTiffInNode(source: SeekableFile, use: ImageUse): ImagePages {
  const platform = { codecs: CODECS, pageCompressions: SHARP_COMPRESSIONS };
  return openTiff(source, use, { ...platform, decodePage: (layout) => decodePage(layout, use) });
}
