/**
 * Our own flash layout, since TI's is not published. Numbers are little-endian u32 unless marked.
 *
 *   sector 0   "micromirror-flash" padded with zeros to 20 bytes; version; then an address and a size for each region
 *   firmware   a stand-in for the program: a checksum of the rest, then filler
 *   batch, degamma, splash   a count; an offset and a length for each item; the items. Erased flash is an empty list
 *   patterns   TI's pattern block, as it is
 *
 * Regions are whole sectors, so writing one cannot harm another.
 */
import { MicromirrorError } from '../../common/errors.js';
import { viewOf } from '../../common/bytes.js';
import type { Frame } from '../../pipeline/frame.js';
import { SECTOR_BYTES } from './spi-flash.js';

export const REGION_NAMES = ['firmware', 'batch', 'degamma', 'patterns', 'splash'] as const;
export type RegionName = (typeof REGION_NAMES)[number];

export interface Region {
  readonly address: number;
  readonly size: number;
}

export type Directory = Readonly<Record<RegionName, Region>>;

const FORMAT = 'micromirror-flash';
const VERSION = 1;
const VERSION_AT = 20;
const REGIONS_AT = 24;
export const DIRECTORY_BYTES = REGIONS_AT + 8 * REGION_NAMES.length;
export const ERASED_WORD = 0xffffffff;
/** The smallest flash that TI lists is 4 Mb. */
export const MIN_FLASH_BYTES = 2 ** 19;
const SPLASH_HEADER_BYTES = 4;

export function planRegions(flashBytes: number): Directory {
  const sizes = [3 * SECTOR_BYTES, 4 * SECTOR_BYTES, 8 * SECTOR_BYTES, flashBytes / 8];
  let address = SECTOR_BYTES;
  const regions = REGION_NAMES.map((name, i) => {
    const region = { address, size: sizes[i] ?? flashBytes - address };
    address += region.size;
    return [name, region];
  });
  return Object.fromEntries(regions) as Directory;
}

export function encodeDirectory(directory: Directory): Uint8Array {
  const bytes = new Uint8Array(DIRECTORY_BYTES);
  bytes.set(new TextEncoder().encode(FORMAT));
  viewOf(bytes).setUint32(VERSION_AT, VERSION, true);
  REGION_NAMES.forEach((name, i) => {
    viewOf(bytes).setUint32(REGIONS_AT + 8 * i, directory[name].address, true);
    viewOf(bytes).setUint32(REGIONS_AT + 8 * i + 4, directory[name].size, true);
  });
  return bytes;
}

/** The directory, or why there is none. */
export function decodeDirectory(bytes: Uint8Array, flashBytes: number): Directory | string {
  if (new TextDecoder().decode(bytes.subarray(0, FORMAT.length)) !== FORMAT) {
    return "it does not hold micromirror's layout (the model cannot run TI's firmware)";
  }
  const word = (at: number): number => viewOf(bytes).getUint32(at, true);
  if (word(VERSION_AT) !== VERSION) {
    return `its layout is version ${word(VERSION_AT)}, and this release reads version ${VERSION}`;
  }
  const regions = REGION_NAMES.map((_, i) => ({
    address: word(REGIONS_AT + 8 * i),
    size: word(REGIONS_AT + 8 * i + 4),
  }));
  const isSound = ({ address, size }: Region): boolean =>
    address % SECTOR_BYTES === 0 && size % SECTOR_BYTES === 0 && size > 0 && address + size <= flashBytes;
  if (!regions.every(isSound)) return 'its directory is damaged, or is that of a larger flash';
  return Object.fromEntries(REGION_NAMES.map((name, i) => [name, regions[i]])) as Directory;
}

/** A sum of the bytes and a sum of those sums, each modulo 2^32. */
export function runningSums(bytes: Uint8Array): [sum: number, sumOfSums: number] {
  let [sum, sumOfSums] = [0, 0];
  for (const byte of bytes) {
    sum = (sum + byte) >>> 0;
    sumOfSums = (sumOfSums + sum) >>> 0;
  }
  return [sum, sumOfSums];
}

export function encodeFirmware(size: number): Uint8Array {
  const bytes = Uint8Array.from({ length: size }, (_, i) => i % 251);
  viewOf(bytes).setUint32(0, runningSums(bytes.subarray(4))[1], true);
  return bytes;
}

export function isFirmwareIntact(bytes: Uint8Array): boolean {
  return viewOf(bytes).getUint32(0, true) === runningSums(bytes.subarray(4))[1];
}

export function encodeList(items: readonly Uint8Array[]): Uint8Array {
  let offset = 4 + 8 * items.length;
  const bytes = new Uint8Array(items.reduce((sum, item) => sum + item.length, offset));
  viewOf(bytes).setUint32(0, items.length, true);
  items.forEach((item, i) => {
    viewOf(bytes).setUint32(4 + 8 * i, offset, true);
    viewOf(bytes).setUint32(8 + 8 * i, item.length, true);
    bytes.set(item, offset);
    offset += item.length;
  });
  return bytes;
}

/** Reads only what it needs of a list of `size` bytes. Undefined if the item is not there or is damaged. */
export function readListItem(
  read: (offset: number, length: number) => Uint8Array,
  size: number,
  index: number,
): Uint8Array | undefined {
  if (12 + 8 * index > size) return undefined;
  const count = viewOf(read(0, 4)).getUint32(0, true);
  if (count === ERASED_WORD || index >= count) return undefined;
  const entry = viewOf(read(4 + 8 * index, 8));
  const [offset, length] = [entry.getUint32(0, true), entry.getUint32(4, true)];
  return offset + length <= size ? read(offset, length) : undefined;
}

/** A batch file is a list too, of commands. */
export function decodeBatch(bytes: Uint8Array): Uint8Array[] {
  const commands: Uint8Array[] = [];
  for (;;) {
    const command = readListItem((at, length) => bytes.subarray(at, at + length), bytes.length, commands.length);
    if (!command) return commands;
    commands.push(command);
  }
}

/** A degamma table is u16 values of light, at evenly spaced codes from black to white. 65535 is full light. */
export function encodeDegamma(table: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(2 * table.length);
  Array.from(table).forEach((light, i) => viewOf(bytes).setUint16(2 * i, Math.round(light), true));
  return bytes;
}

export function decodeDegamma(bytes: Uint8Array): number[] | undefined {
  const length = bytes.length >> 1;
  if (length < 2 || length > 65536) return undefined;
  return Array.from({ length }, (_, i) => viewOf(bytes).getUint16(2 * i, true));
}

/** A splash screen is a u16 width, a u16 height, and RGB565 pixels. Low bits are dropped, not rounded: they may be patterns. */
export function encodeSplash({ width, height }: Frame, rgb: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(SPLASH_HEADER_BYTES + 2 * width * height);
  viewOf(bytes).setUint16(0, width, true);
  viewOf(bytes).setUint16(2, height, true);
  for (let from = 0, to = SPLASH_HEADER_BYTES; to < bytes.length; from += 3, to += 2) {
    bytes[to] = ((rgb[from + 1] & 0x1c) << 3) | (rgb[from + 2] >> 3);
    bytes[to + 1] = (rgb[from] & 0xf8) | (rgb[from + 1] >> 5);
  }
  return bytes;
}

export function decodeSplash(bytes: Uint8Array): Frame | undefined {
  if (bytes.length <= SPLASH_HEADER_BYTES) return undefined;
  const [width, height] = [viewOf(bytes).getUint16(0, true), viewOf(bytes).getUint16(2, true)];
  const data = bytes.subarray(SPLASH_HEADER_BYTES);
  const isSound = data.length === 2 * width * height && Math.max(width, height) < 2 ** 15;
  return isSound ? { data, width, height, format: 'rgb565le' } : undefined;
}

export function checkFits(what: string, length: number, size: number): void {
  if (length <= size) return;
  throw new MicromirrorError('LIMIT_EXCEEDED', `${what} would take ${length} bytes, and there is room for ${size}.`);
}
