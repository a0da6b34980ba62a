// The image block: two signatures, a count, then slots of (absolute address, size), then the images.
import { checkArgument, listOf, NUMBER, NUMBERS, optional, orNull } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOption } from '../../common/option-table.js';
import { DLPC350 } from '../../devices/controllers/dlpc350.js';
import { viewOf } from '../../common/bytes.js';
import { BYTES, bytesAt, corruptAt, fieldValue, hasSignature, hex } from './bytes.js';
import { IMAGE_KINDS } from './image-header.js';

/** The address of a firmware file's first byte. */
export const FLASH_BASE_ADDRESS = 0xf9000000;
export const FLASH_TABLE_OFFSETS = [0x20000, 0x8000];

export const FLASH_TABLE = { signature: 0x01234567, configuration: 0x70, imageBlock: 0xb0, bytes: 0xb8 };
const BLOCK_SIGNATURES = [0x12345678, 0x87654321];
export const FIRST_SLOT = 12;
export const SLOT_BYTES = 8;
const SLOTS = DLPC350.limits.flashImages.value;
export const DIRECTORY_BYTES = FIRST_SLOT + SLOTS * SLOT_BYTES;

function hasWords(bytes: Uint8Array, offset: number, words: number[]): boolean {
  const view = viewOf(bytes);
  const fits = offset + 4 * words.length <= bytes.length;
  return fits && words.every((word, i) => view.getUint32(offset + 4 * i, true) === word);
}

export function isImageBlock(bytes: Uint8Array): boolean {
  return hasWords(bytes, 0, BLOCK_SIGNATURES);
}

function flashTableOffset(bytes: Uint8Array): number | undefined {
  return FLASH_TABLE_OFFSETS.find((offset) => hasWords(bytes, offset, [FLASH_TABLE.signature]));
}

export function isFirmware(bytes: Uint8Array): boolean {
  return flashTableOffset(bytes) !== undefined;
}

/** Joins `Splc` images into the DLPC350's image block, for the flash address at which it will lie. */
export function encodeImageBlock(images: readonly Uint8Array[], address: number): Uint8Array {
  checkArgument('images', listOf(NUMBERS), images);
  const length = images.reduce((sum, image) => sum + image.length, DIRECTORY_BYTES);
  fieldValue('address', address, 0, 2 ** 32 - length);
  const block = new Uint8Array(length).fill(0xff, 0, DIRECTORY_BYTES);
  const view = viewOf(block);
  const words = [...BLOCK_SIGNATURES, fieldValue('images', images.length, 0, SLOTS)];
  let offset = DIRECTORY_BYTES;
  for (const image of images) {
    words.push(address + offset, image.length);
    block.set(image, offset);
    offset += image.length;
  }
  words.forEach((word, i) => view.setUint32(4 * i, word, true));
  return block;
}

/** The first image follows the directory, whose length varies with the tool, and so gives the block's address away. */
function inferAddress(bytes: Uint8Array, count: number, lowestAddress: number): number {
  const start = FIRST_SLOT + count * SLOT_BYTES;
  for (let offset = start; offset <= DIRECTORY_BYTES; offset += 4) {
    bytesAt(bytes, offset, 4, "the first image's signature");
    if (hasSignature(bytes, IMAGE_KINDS.dlpc350.signature, offset)) return lowestAddress - offset;
  }
  throw corruptAt(start, 'no image follows the directory');
}

/** `base` is the address of `bytes[0]`, so that errors give offsets in the whole file. */
function imagesAt(bytes: Uint8Array, start: number, base: number | undefined): Uint8Array[] {
  const view = viewOf(bytes);
  bytesAt(bytes, start, FIRST_SLOT, "the image block's header");
  if (!hasWords(bytes, start, BLOCK_SIGNATURES)) throw corruptAt(start, "the image block's signature is missing");
  const count = view.getUint32(start + 8, true);
  if (count > SLOTS) throw corruptAt(start + 8, `the block counts ${count} images, and holds at most ${SLOTS}`);
  bytesAt(bytes, start + FIRST_SLOT, count * SLOT_BYTES, 'the directory');
  const slots = Array.from({ length: count }, (_, i) => {
    const at = start + FIRST_SLOT + i * SLOT_BYTES;
    return { at, address: view.getUint32(at, true), size: view.getUint32(at + 4, true) };
  });
  if (count === 0) return [];
  const firstAddress = base ?? inferAddress(bytes, count, Math.min(...slots.map((slot) => slot.address)));
  return slots.map(({ at, address, size }, i) => {
    const offset = address - firstAddress;
    const image = offset < 0 ? undefined : bytesAt(bytes, offset, size, `image ${i}`);
    if (image && hasSignature(image, IMAGE_KINDS.dlpc350.signature)) return image;
    throw corruptAt(at, `the directory puts image ${i} at address 0x${hex(address, 8)}, where there is none`);
  });
}

/** The `Splc` images of a DLPC350 image block, as views of it. The block's address is worked out if not given. */
export function decodeImageBlock(bytes: Uint8Array, address?: number): Uint8Array[] {
  return imagesAt(checkOption('bytes', BYTES, bytes), 0, checkArgument('address', orNull(optional(NUMBER)), address));
}

/** Where a firmware file keeps its images. The table's size for the block is stale in real files, so it is not used. */
export function findImageBlock(firmware: Uint8Array): { offset: number; address: number } {
  const table = flashTableOffset(checkOption('firmware', BYTES, firmware));
  if (table === undefined) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `There is no flash table at byte ${FLASH_TABLE_OFFSETS.join(' or ')}, so this is not DLPC350 firmware. ` +
        "Use the .bin file from TI's firmware package, or one that TI's GUI saved.",
    );
  }
  const view = viewOf(bytesAt(firmware, table, FLASH_TABLE.bytes, 'the flash table'));
  const address = view.getUint32(FLASH_TABLE.imageBlock, true);
  const offset = address - FLASH_BASE_ADDRESS;
  const configuration = view.getUint32(FLASH_TABLE.configuration, true);
  // Everything from the block on is replaced, so nothing else may lie there.
  if (offset < table + FLASH_TABLE.bytes || (configuration >= address && configuration !== 0xffffffff)) {
    throw corruptAt(table + FLASH_TABLE.imageBlock, `the image block, at 0x${hex(address, 8)}, is not the last part`);
  }
  bytesAt(firmware, offset, FIRST_SLOT, "the image block's header");
  if (!hasWords(firmware, offset, BLOCK_SIGNATURES)) throw corruptAt(offset, "the image block's signature is missing");
  return { offset, address };
}

/** The `Splc` images of a DLPC350 firmware file, as views of it. */
export function firmwareImages(firmware: Uint8Array): Uint8Array[] {
  return imagesAt(firmware, findImageBlock(firmware).offset, FLASH_BASE_ADDRESS);
}

/** A copy of a DLPC350 firmware file with other images. Every byte before the image block is kept. */
export function replaceFirmwareImages(firmware: Uint8Array, images: readonly Uint8Array[]): Uint8Array {
  const { offset, address } = findImageBlock(firmware);
  const block = encodeImageBlock(images, address);
  const flashBytes = DLPC350.limits.flashBytes.value;
  if (offset + block.length > flashBytes) {
    throw new MicromirrorError(
      'LIMIT_EXCEEDED',
      `The firmware would take ${offset + block.length} bytes, and the flash holds ${flashBytes}. Use fewer images.`,
    );
  }
  const copy = new Uint8Array(offset + block.length);
  copy.set(firmware.subarray(0, offset));
  copy.set(block, offset);
  return copy;
}
