import { FLASH_READ_BYTES, type FlashDataType } from '../../../protocols/dlpc347x.js';
import type { Region, RegionName } from '../../flash/layout.js';
import { Refusal } from '../picture-commands.js';
import type { Commands } from './command-types.js';
import type { Chip } from './chip.js';

const REGIONS: Partial<Record<FlashDataType, RegionName>> = {
  application: 'firmware',
  'batch-files': 'batch',
  degamma: 'degamma',
  splash: 'splash',
  patterns: 'patterns',
};

/** Writing and reading the flash over I2C. Like the chip, it does not check that an erase came first. */
export class FlashUpdate {
  readonly #chip: Chip;
  #type: FlashDataType | null = null;
  #pieceBytes = 0;
  #offset = 0;
  #wasErasing = false;

  constructor(chip: Chip) {
    this.#chip = chip;
    chip.status.isErasing = () => this.isErasing;
  }

  get isErasing(): boolean {
    return this.#wasErasing && this.#chip.store.isBusy;
  }

  readonly commands: Commands = {
    write: {
      flashDataType: ({ type }) => {
        this.#type = type;
        this.#chip.status.flashError = false;
      },
      flashDataLength: ({ byteLength }) => (this.#pieceBytes = byteLength),
      flashErase: () => {
        const region = this.#region();
        this.#wasErasing = true;
        if (region) this.#chip.store.erase(region.address, region.size);
      },
      flashWriteStart: ({ data }) => this.#write(0, data),
      flashWriteContinue: ({ data }) => this.#write(this.#offset, data),
    },
    read: {
      flashPrecheck: ({ byteLength }) => ({ sizeError: byteLength > (this.#region()?.size ?? 0) }),
      flashReadStart: () => ({ data: this.#read(0) }),
      flashReadContinue: () => ({ data: this.#read(this.#offset) }),
    },
  };

  #region(): Region | undefined {
    const { store, board } = this.#chip;
    if (this.#type === null) throw new Refusal('state', 'No flash data type has been selected.');
    if (this.#type === 'all' || this.#type === 'all-but-oem') return { address: 0, size: store.sizeBytes };
    const name = REGIONS[this.#type];
    if (!name) board.log.notModelled(`Flash data of the type "${this.#type}"`);
    return name && store.region(name);
  }

  /** The address of the next piece, unless it cannot be reached. */
  #advance(offset: number): number | undefined {
    const { board, status } = this.#chip;
    const region = this.#region();
    this.#offset = offset + this.#pieceBytes;
    if (!region) return undefined;
    if (!this.isErasing && this.#offset <= region.size) return region.address + offset;
    status.flashError = true;
    if (this.isErasing) board.log.violation('FLASH_BUSY', 'Flash data was sent or read before the erase was over.');
    else board.log.violation('FLASH_OVERFLOW', `The flash has room for ${region.size} bytes of ${this.#type} data.`);
    return undefined;
  }

  #write(offset: number, data: Uint8Array): void {
    if (data.length !== this.#pieceBytes) {
      throw new Refusal('length', `It has ${data.length} bytes, but the flash data length is ${this.#pieceBytes}.`);
    }
    const address = this.#advance(offset);
    if (address === undefined) return;
    const { store, board } = this.#chip;
    if (store.read(address, data.length).some((old, i) => (old & data[i]) !== data[i])) {
      board.log.violation('FLASH_NOT_ERASED', 'Flash was written without an erase, and writing can only clear bits.');
    }
    this.#wasErasing = false;
    store.program(address, data);
  }

  #read(offset: number): Uint8Array {
    if (this.#pieceBytes < 1 || this.#pieceBytes > FLASH_READ_BYTES) {
      throw new Refusal('state', `The flash data length is ${this.#pieceBytes}, and must be 1 to ${FLASH_READ_BYTES}.`);
    }
    const address = this.#advance(offset);
    if (address === undefined) return new Uint8Array(this.#pieceBytes).fill(0xff);
    return this.#chip.store.read(address, this.#pieceBytes);
  }
}
