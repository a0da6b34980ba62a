import { MicromirrorError } from '../common/errors.js';
import { invalidOption } from '../common/option-table.js';
import { isBytes } from '../formats/boards/bytes.js';
import {
  encodeImageBlock,
  findImageBlock,
  FLASH_BASE_ADDRESS,
  FLASH_TABLE,
  replaceFirmwareImages,
} from '../formats/boards/dlpc350-flash.js';
import { readImageHeader } from '../formats/boards/image-header.js';
import { FLASH_CHIP } from '../protocols/dlpc350.js';
import { u32 } from '../protocols/fields.js';
import { rewriteFlash } from './dlpc350-bootloader.js';
import type { Dlpc350Channel } from './dlpc350-sequence.js';
import { checkProgress, pieces, type ProgressOptions } from './progress.js';
import { boardError, type Transport } from './transport.js';

const WORD_BYTES = 4;
/** The flash table follows the bootloader. Firmware that has it elsewhere is for a board with another flash chip. */
const TABLE_OFFSET = FLASH_CHIP.bootloaderBytes;
const BLOCK_HEADER_BYTES = 12;
/** A dry run has no board to ask where the images are. TI's firmware 4.4 has them just below this. */
const DRY_RUN_OFFSET = 0x160000;

/** Reads the flash a word at a time, through the running application. */
async function readInto(
  { read }: Dlpc350Channel,
  copy: Uint8Array,
  start: number,
  end: number,
  progress: ProgressOptions = {},
): Promise<void> {
  for (const { offset, data } of pieces(copy.subarray(start, end), WORD_BYTES, 'read', progress)) {
    const { word } = await read('memory', { address: FLASH_BASE_ADDRESS + start + offset });
    data.set(Uint8Array.of(word, word >>> 8, word >>> 16, word >>> 24).subarray(0, data.length));
  }
}

/**
 * The images are the last part of the firmware, and begin in the middle of a sector. Reads the table, and what shares
 * that sector with them, into a copy of the firmware that is otherwise blank.
 */
async function readFirmwareEnd(
  channel: Dlpc350Channel,
  progress: ProgressOptions,
): Promise<{ copy: Uint8Array; start: number }> {
  const table = new Uint8Array(TABLE_OFFSET + FLASH_TABLE.bytes);
  await readInto(channel, table, TABLE_OFFSET, table.length);
  const blockOffset = u32(TABLE_OFFSET + FLASH_TABLE.imageBlock).read(table) - FLASH_BASE_ADDRESS;
  const isInFlash = blockOffset >= table.length && blockOffset + BLOCK_HEADER_BYTES <= FLASH_CHIP.byteLength;
  if (u32(TABLE_OFFSET).read(table) !== FLASH_TABLE.signature || !isInFlash) {
    throw boardError("The board's flash table was not found, so nothing was erased. Pack with TI's firmware file.");
  }
  const copy = new Uint8Array(blockOffset + BLOCK_HEADER_BYTES);
  copy.set(table);
  const start = blockOffset - (blockOffset % FLASH_CHIP.sectorBytes);
  await readInto(channel, copy, start, copy.length, progress);
  return { copy, start };
}

function checkImages(images: readonly Uint8Array[]): void {
  if (!Array.isArray(images) || images.length === 0 || !images.every(isBytes)) {
    throw invalidOption('The images must be a list of Splc files, each a Uint8Array.');
  }
  const foreign = images.findIndex((image) => readImageHeader(image).controller !== 'dlpc350');
  if (foreign >= 0)
    throw new MicromirrorError('UNSUPPORTED_FORMAT', `Image ${foreign} is for the DLPC900, not the DLPC350.`);
}

export async function writeImages(
  transport: Transport,
  channel: Dlpc350Channel,
  images: readonly Uint8Array[],
  progress: ProgressOptions,
): Promise<void> {
  checkProgress(progress);
  checkImages(images);
  if (transport.dryRun) {
    const block = encodeImageBlock(images, FLASH_BASE_ADDRESS + DRY_RUN_OFFSET);
    return rewriteFlash(transport, channel, DRY_RUN_OFFSET, block, progress);
  }
  const { copy, start } = await readFirmwareEnd(channel, progress);
  return rewriteFlash(transport, channel, start, replaceFirmwareImages(copy, images).subarray(start), progress);
}

export async function writeFirmware(
  transport: Transport,
  channel: Dlpc350Channel,
  firmware: Uint8Array,
  progress: ProgressOptions,
): Promise<void> {
  checkProgress(progress);
  if (!isBytes(firmware)) throw invalidOption('The firmware must be a Uint8Array.');
  findImageBlock(firmware);
  if (u32(TABLE_OFFSET).read(firmware) !== FLASH_TABLE.signature) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      "This firmware's bootloader is not the LightCrafter 4500's size. Write it with your board maker's tool.",
    );
  }
  return rewriteFlash(transport, channel, TABLE_OFFSET, firmware.subarray(TABLE_OFFSET), progress);
}
