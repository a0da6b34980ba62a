/** The DLPC350's flash is in TI's layout. The model reads its table and its images, and runs none of its program. */
import { MicromirrorError } from '../../../common/errors.js';
import { formatSize } from '../../../common/size.js';
import { decodeBoardImage, encodeBoardImage } from '../../../formats/boards/board-image.js';
import {
  encodeImageBlock,
  FIRST_SLOT,
  FLASH_BASE_ADDRESS,
  FLASH_TABLE,
  FLASH_TABLE_OFFSETS,
  isImageBlock,
  SLOT_BYTES,
} from '../../../formats/boards/dlpc350-flash.js';
import { viewOf } from '../../../common/bytes.js';
import type { Frame } from '../../../pipeline/frame.js';
import { FLASH_CHIP } from '../../../protocols/dlpc350.js';
import { u32 } from '../../../protocols/fields.js';
import type { Board } from '../../board.js';
import { encodeFirmware } from '../../flash/layout.js';
import type { FlashStore } from '../../flash/store.js';

/** As in TI's firmware, the images begin in a sector that they share with the program. */
const STOCK_BLOCK_OFFSET = FLASH_CHIP.bootloaderBytes + FLASH_CHIP.sectorBytes + 0x400;
const COUNT_AT = 8;

/** Filler for the bootloader and the program, a flash table, and these images. */
export async function stockFirmware(frames: readonly Frame[]): Promise<Uint8Array> {
  const images: Uint8Array[] = [];
  for (const frame of frames) images.push(await encodeBoardImage(frame, 'dlpc350'));
  const address = FLASH_BASE_ADDRESS + STOCK_BLOCK_OFFSET;
  const block = encodeImageBlock(images, address);
  const firmware = new Uint8Array(STOCK_BLOCK_OFFSET + block.length);
  firmware.set(encodeFirmware(STOCK_BLOCK_OFFSET));
  firmware.set(block, STOCK_BLOCK_OFFSET);
  const table = viewOf(firmware.subarray(FLASH_CHIP.bootloaderBytes).fill(0xff, 0, FLASH_TABLE.bytes));
  table.setUint32(0, FLASH_TABLE.signature, true);
  table.setUint32(FLASH_TABLE.imageBlock, address, true);
  return firmware;
}

/** The image block of a firmware in flash. */
export class FlashImages {
  readonly count: number;
  readonly #board: Board;
  readonly #store: FlashStore;
  readonly #offset: number;

  /** Gives why the application cannot start, if it cannot. */
  static mount(board: Board, store: FlashStore): FlashImages | string {
    const tables = FLASH_TABLE_OFFSETS.map((offset) => store.read(offset, FLASH_TABLE.bytes));
    const table = tables.find((bytes) => u32(0).read(bytes) === FLASH_TABLE.signature);
    if (!table) return 'it has no flash table';
    const offset = u32(FLASH_TABLE.imageBlock).read(table) - FLASH_BASE_ADDRESS;
    const header = offset >= 0 && offset < store.sizeBytes ? store.read(offset, FIRST_SLOT) : new Uint8Array();
    if (!isImageBlock(header)) return 'the last sector of its firmware is damaged';
    return new FlashImages(board, store, offset, u32(COUNT_AT).read(header));
  }

  private constructor(board: Board, store: FlashStore, offset: number, count: number) {
    this.#board = board;
    this.#store = store;
    this.#offset = offset;
    this.count = count;
  }

  /** Reports an image that is missing or damaged, and gives null for it. */
  async load(index: number): Promise<Frame | null> {
    const { log, device } = this.#board;
    try {
      const frame = await decodeBoardImage(this.#read(index));
      if (formatSize(frame) !== formatSize(device)) {
        const sizes = `${formatSize(frame)}, and must be the DMD's ${formatSize(device)}`;
        log.violation('SOURCE_SIZE', `Flash image ${index} is ${sizes}.`);
      }
      return frame;
    } catch (error) {
      if (!(error instanceof MicromirrorError)) throw error;
      log.violation('FLASH_IMAGE', `Flash image ${index} cannot be shown. ${error.message}`);
      return null;
    }
  }

  #read(index: number): Uint8Array {
    const store = this.#store;
    if (index >= this.count) throw new MicromirrorError('CORRUPT_FILE', `The flash holds ${this.count} images.`);
    const slot = store.read(this.#offset + FIRST_SLOT + index * SLOT_BYTES, SLOT_BYTES);
    const [offset, length] = [u32(0).read(slot) - FLASH_BASE_ADDRESS, u32(4).read(slot)];
    if (offset >= 0 && offset + length <= store.sizeBytes) return store.read(offset, length);
    throw new MicromirrorError('CORRUPT_FILE', 'The directory puts it outside the flash.');
  }
}
