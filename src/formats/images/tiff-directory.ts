// A TIFF is a chain of directories, one a page. Each lists fields; a value that does not fit its entry lies elsewhere.
import { MicromirrorError } from '../../common/errors.js';
import { corrupt, latin1, requireBytes, sourceOf, viewOf, type SeekableFile } from '../../common/bytes.js';

export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  software: 305,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  ycbcrCoefficients: 529,
  ycbcrSubsampling: 530,
  referenceBlackWhite: 532,
  imageDepth: 32997,
  tileDepth: 32998,
  metamorphPlanes: 33629,
  iccProfile: 34675,
} as const;

export const TYPE = { short: 3, long: 4, rational: 5 } as const;

/** By a field's type; 0 for a type that does not exist. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

export interface TiffField {
  readonly type: number;
  readonly count: number;
  readonly offset: number;
  readonly byteLength: number;
}

export type TiffDirectory = ReadonlyMap<number, TiffField>;

/** Reads the structure of a TIFF or BigTIFF, but not its pixels. */
export class TiffReader {
  readonly source: SeekableFile;
  readonly littleEndian: boolean;
  /** The size of an offset, and of the room for a value inside an entry. */
  readonly #wordBytes: 4 | 8;

  constructor(source: SeekableFile) {
    this.source = source;
    const header = this.bytesAt(0, 8, 'its header');
    if (!/^(II|MM)/.test(latin1(header))) throw corrupt('TIFF', 'it does not start as one');
    this.littleEndian = header[0] === 0x49;
    this.#wordBytes = this.#number(header, 2, 2) === 43 ? 8 : 4;
  }

  bytesAt(offset: number, byteLength: number, part: string): Uint8Array {
    requireBytes('TIFF', this.source, offset + byteLength, part);
    return this.source.read(offset, byteLength);
  }

  /** Each directory in turn, with its offset. */
  *directories(): Generator<[TiffDirectory, number]> {
    const word = this.#wordBytes;
    const seen = new Set<number>();
    let offset = this.#number(this.bytesAt(word, word, 'its header'), 0, word);
    while (offset !== 0) {
      if (seen.has(offset)) throw corrupt('TIFF', 'its list of pages runs in a circle');
      seen.add(offset);
      const { fields, next } = this.directoryAt(offset);
      yield [fields, offset];
      offset = next;
    }
  }

  directoryAt(offset: number): { fields: TiffDirectory; next: number; end: number } {
    const word = this.#wordBytes;
    const countBytes = word === 4 ? 2 : 8;
    const entryBytes = 4 + 2 * word;
    const count = this.#number(this.bytesAt(offset, countBytes, 'its list of pages'), 0, countBytes);
    if (count > 4096) throw corrupt('TIFF', `a page claims to have ${count} fields`);
    const entries = this.bytesAt(offset + countBytes, count * entryBytes + word, 'its list of pages');
    const fields = new Map<number, TiffField>();
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const type = this.#number(entries, at + 2, 2);
      const valueCount = this.#number(entries, at + 4, word);
      const byteLength = valueCount * (TYPE_BYTES[type] ?? 0);
      const valueAt = at + 4 + word;
      const valueOffset = byteLength <= word ? offset + countBytes + valueAt : this.#number(entries, valueAt, word);
      if (byteLength === 0) continue;
      fields.set(this.#number(entries, at, 2), { type, count: valueCount, offset: valueOffset, byteLength });
    }
    return { fields, next: this.#number(entries, count * entryBytes, word), end: offset + countBytes + entries.length };
  }

  /** A field's whole numbers, or none if the page lacks it. */
  numbers(directory: TiffDirectory, tag: number): number[] {
    const field = directory.get(tag);
    if (!field) return [];
    if (field.count > 2 ** 20) throw corrupt('TIFF', `a field claims to have ${field.count} values`);
    const bytes = this.bytesAt(field.offset, field.byteLength, 'the description of a page');
    const valueBytes = TYPE_BYTES[field.type];
    return Array.from({ length: field.count }, (_, i) => this.#number(bytes, i * valueBytes, valueBytes));
  }

  bytes(directory: TiffDirectory, tag: number): Uint8Array | undefined {
    const field = directory.get(tag);
    return field && this.bytesAt(field.offset, field.byteLength, 'the description of a page');
  }

  /** A field's numbers, each of which may be stored as a numerator and a denominator. */
  fractions(directory: TiffDirectory, tag: number): number[] {
    const bytes = this.bytes(directory, tag);
    if (!bytes || directory.get(tag)?.type !== TYPE.rational) return this.numbers(directory, tag);
    return Array.from(
      { length: bytes.length / 8 },
      (_, i) => this.#number(bytes, i * 8, 4) / this.#number(bytes, i * 8 + 4, 4),
    );
  }

  number(directory: TiffDirectory, tag: number, fallback: number): number {
    return this.numbers(directory, tag)[0] ?? fallback;
  }

  orientation(directory: TiffDirectory): number {
    const orientation = this.number(directory, TAG.orientation, 1);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  }

  #number(bytes: Uint8Array, at: number, byteLength: number): number {
    let value = 0;
    for (let i = 0; i < byteLength; i++) value = value * 256 + bytes[at + (this.littleEndian ? byteLength - 1 - i : i)];
    return value;
  }
}

/** EXIF is a small TIFF. Viewers show a picture as stored when its EXIF is damaged, and so do we. */
export function exifOrientation(exif: Uint8Array | undefined): number {
  if (!exif) return 1;
  try {
    const reader = new TiffReader(sourceOf(latin1(exif, 0, 4) === 'Exif' ? exif.subarray(6) : exif));
    const [first] = reader.directories();
    return first ? reader.orientation(first[0]) : 1;
  } catch (error) {
    if (error instanceof MicromirrorError) return 1;
    throw error;
  }
}

/** A field to write: whole numbers (two for a rational), or bytes that are already in the file's order. */
export interface TiffEntry {
  readonly tag: number;
  readonly type: number;
  readonly values: readonly number[] | Uint8Array;
}

export const TIFF_HEADER_BYTES = 8;

export function tiffHeader(firstDirectory: number, littleEndian: boolean): Uint8Array {
  const header = new Uint8Array(TIFF_HEADER_BYTES).fill(littleEndian ? 0x49 : 0x4d, 0, 2);
  viewOf(header).setUint16(2, 42, littleEndian);
  viewOf(header).setUint32(4, firstDirectory, littleEndian);
  return header;
}

function valueBytes({ type, values }: TiffEntry, littleEndian: boolean): Uint8Array {
  if (values instanceof Uint8Array) return values;
  const bytes = new Uint8Array(values.length * (type === TYPE.short ? 2 : 4));
  const view = viewOf(bytes);
  values.forEach((value, i) =>
    type === TYPE.short ? view.setUint16(i * 2, value, littleEndian) : view.setUint32(i * 4, value, littleEndian),
  );
  return bytes;
}

/** A directory that will lie at the even `offset`, with its long values. Unless it is last, the next follows it. */
export function tiffDirectory(
  entries: readonly TiffEntry[],
  { offset, littleEndian, isLast }: { offset: number; littleEndian: boolean; isLast: boolean },
): Uint8Array {
  const sorted = [...entries].sort((a, b) => a.tag - b.tag);
  const values = sorted.map((entry) => valueBytes(entry, littleEndian));
  const roomOutside = ({ length }: Uint8Array): number => (length > 4 ? length + (length & 1) : 0);
  const linkAt = 2 + sorted.length * 12;
  const bytes = new Uint8Array(values.reduce((sum, value) => sum + roomOutside(value), linkAt + 4));
  const view = viewOf(bytes);
  view.setUint16(0, sorted.length, littleEndian);
  view.setUint32(linkAt, isLast ? 0 : offset + bytes.length, littleEndian);
  let free = linkAt + 4;
  sorted.forEach(({ tag, type }, i) => {
    const at = 2 + i * 12;
    view.setUint16(at, tag, littleEndian);
    view.setUint16(at + 2, type, littleEndian);
    view.setUint32(at + 4, values[i].length / TYPE_BYTES[type], littleEndian);
    if (values[i].length > 4) view.setUint32(at + 8, offset + free, littleEndian);
    bytes.set(values[i], values[i].length > 4 ? free : at + 8);
    free += roomOutside(values[i]);
  });
  return bytes;
}
