// After its signature a PNG is a row of chunks: a length, four letters, the data, and a CRC of letters and data.
import { checkSize, type Size } from '../../common/size.js';
import {
  corrupt,
  joinBytes,
  latin1,
  latin1Bytes,
  signature,
  requireBytes,
  sourceOf,
  unsupported,
  viewOf,
  type SeekableFile,
} from '../../common/bytes.js';
import { crc32 } from './crc32.js';
import { refuseTrailingPicture, VIDEO_CURE } from './detect.js';
import { exifOrientation } from './tiff-directory.js';

const PNG_SIGNATURE = signature(0x89, 'PNG\r\n\x1a\n');
/** The signature and the first chunk. */
export const PNG_HEADER_BYTES = 33;
export const PNG_PALETTE = 3;
/** The colour type, by samples a pixel less one. */
export const PNG_COLOR_TYPES = [0, 4, 2, 6];
const DEPTHS: Record<number, number[]> = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };

export interface PngHeader extends Size {
  readonly depth: number;
  readonly colorType: number;
  readonly samples: number;
  readonly interlaced: boolean;
}

export interface PngChunk {
  readonly type: string;
  readonly data: Uint8Array;
  /** The letters, the data and the CRC. */
  readonly sealed: Uint8Array;
}

export function readPngHeader(bytes: Uint8Array): PngHeader {
  requireBytes('PNG', bytes, PNG_HEADER_BYTES, 'its header');
  if (latin1(bytes, 0, 8) !== PNG_SIGNATURE)
    throw corrupt('PNG', 'its signature is wrong, as after a copy in text mode');
  if (latin1(bytes, 12, 16) !== 'IHDR') throw corrupt('PNG', 'it does not start with a header');
  const size = { width: viewOf(bytes).getUint32(16), height: viewOf(bytes).getUint32(20) };
  checkSize(size);
  const [depth, colorType, compression, filter, interlace] = bytes.subarray(24, 29);
  if (!DEPTHS[colorType]?.includes(depth)) throw corrupt('PNG', `there is no ${depth}-bit colour type ${colorType}`);
  if (compression !== 0 || filter !== 0 || interlace > 1) throw corrupt('PNG', 'its header names an unknown method');
  const samples = colorType === PNG_PALETTE ? 1 : PNG_COLOR_TYPES.indexOf(colorType) + 1;
  return { ...size, depth, colorType, samples, interlaced: interlace === 1 };
}

/** All chunks up to the end mark, which must be there. */
export function readPngChunks(bytes: Uint8Array): PngChunk[] {
  const view = viewOf(bytes);
  const chunks: PngChunk[] = [];
  let at = PNG_SIGNATURE.length;
  while (chunks.at(-1)?.type !== 'IEND') {
    requireBytes('PNG', bytes, at + 8, 'the start of a chunk');
    const type = latin1(bytes, at + 4, at + 8);
    if (!/^[A-Za-z]{4}$/.test(type)) throw corrupt('PNG', `there is no chunk at byte ${at}`);
    const end = at + 12 + view.getUint32(at);
    requireBytes('PNG', bytes, end, `its ${type} chunk`);
    chunks.push({ type, data: bytes.subarray(at + 8, end - 4), sealed: bytes.subarray(at + 4, end) });
    at = end;
  }
  refuseTrailingPicture('PNG', sourceOf(bytes), at);
  if (chunks.filter(({ type }) => type === 'fcTL' || type === 'fdAT').length > 1) {
    throw unsupported(`This is an animated PNG, of which only one frame could be read. ${VIDEO_CURE}`);
  }
  return chunks;
}

export function pngProfileChunk(chunks: readonly PngChunk[]): Uint8Array | undefined {
  return chunks.find(({ type }) => type === 'iCCP')?.data;
}

/** Only EXIF that comes before the pixels counts, as in viewers. */
export function pngOrientation(source: SeekableFile): number {
  for (let at = PNG_SIGNATURE.length; at + 8 <= source.byteLength;) {
    const start = source.read(at, 8);
    const length = viewOf(start).getUint32(0);
    if (latin1(start, 4) === 'IDAT') break;
    if (latin1(start, 4) === 'eXIf') return exifOrientation(source.read(at + 8, length));
    at += 12 + length;
  }
  return 1;
}

/** Checks the chunks that decide the pixels. */
export async function checkPngChunks(chunks: readonly PngChunk[]): Promise<void> {
  for (const { type, sealed } of chunks) {
    if (!/^([A-Z]|tRNS|eXIf)/.test(type)) continue;
    if ((await crc32(sealed.subarray(0, -4))) !== viewOf(sealed).getUint32(sealed.length - 4)) {
      throw corrupt('PNG', `the checksum of its ${type} chunk is wrong`);
    }
  }
}

export async function joinPngChunks(chunks: Readonly<Record<string, Uint8Array>>): Promise<Uint8Array<ArrayBuffer>> {
  const blank = [0, 0, 0, 0];
  const parts = Object.entries(chunks).flatMap(([type, data]) => [blank, latin1Bytes(type), data, blank]);
  const file = joinBytes([latin1Bytes(PNG_SIGNATURE), ...parts]);
  let at = PNG_SIGNATURE.length;
  for (const { length } of Object.values(chunks)) {
    viewOf(file).setUint32(at, length);
    viewOf(file).setUint32(at + 8 + length, await crc32(file.subarray(at + 4, at + 8 + length)));
    at += 12 + length;
  }
  return file;
}
