import { checkArgument, NUMBER, NUMBERS } from '../../common/json-shape.js';
import type { FlashFacts } from '../../devices/controllers/model-facts.js';
import { formatOpcode } from '../../protocols/commands.js';
import type { Clock, Timer } from '../clock.js';
import type { Log } from '../log.js';

export const PAGE_BYTES = 256;
export const SECTOR_BYTES = 4096;
const BLOCK_BYTES = 65536;

export const OPCODES = {
  writeStatus: 0x01,
  pageProgram: 0x02,
  writeDisable: 0x04,
  readStatus: 0x05,
  writeEnable: 0x06,
  fastRead: 0x0b,
  sectorErase: 0x20,
  resetEnable: 0x66,
  reset: 0x99,
  readId: 0x9f,
  chipErase: 0xc7,
  blockErase: 0xd8,
} as const;

export const WIP = 0x01;
const WEL = 0x02;
const BLOCK_PROTECT = 0x1c;

/** DLPC8445 datasheet, table 6-13: clocks for an address byte, dummy clocks, and clocks for a data byte. */
const READS: Readonly<Record<number, readonly [number, number, number] | undefined>> = {
  0x0b: [8, 8, 8],
  0x3b: [8, 8, 4],
  0xbb: [4, 4, 4],
  0x6b: [8, 8, 2],
  0xeb: [2, 6, 2],
};

/** These depend on the part. They are assumed, as is its identity. */
const BUSY_US = { status: 5000, page: 700, sector: 45_000, block: 150_000 };
const MAKER_AND_TYPE = [0xef, 0x60];

/** One chip-select period: the bytes that came back, and how long it took. */
export interface SpiReply {
  readonly data: Uint8Array;
  readonly durationUs: number;
}

/** The flash chip, as a programmer clipped to its pins would see it. */
export interface FlashView {
  readonly sizeBytes: number;
  /** Sends an opcode with its address, dummy byte and data, then clocks `readLength` bytes back. */
  transfer(sent: ArrayLike<number>, readLength?: number): SpiReply;
  /** A copy of the contents, which `createProjector` takes as `flash`. */
  save(): Uint8Array;
}

interface Operation {
  readonly startUs: number;
  readonly durationUs: number;
  readonly timer: Timer;
  /** Does this share of the work, from 0 to 1. */
  readonly apply: (share: number) => void;
}

/** SPI NOR flash. It starts with every block protected, which the controller undoes as it boots. */
export class SpiFlash implements FlashView {
  readonly addressBytes: number;
  readonly #contents: Uint8Array;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #facts: FlashFacts;
  #status = BLOCK_PROTECT;
  #operation: Operation | null = null;
  #lastOpcode = 0;

  constructor(clock: Clock, log: Log, facts: FlashFacts, contents: Uint8Array) {
    this.#clock = clock;
    this.#log = log;
    this.#facts = facts;
    this.#contents = contents;
    this.addressBytes = contents.length > 2 ** 24 ? 4 : 3;
  }

  get sizeBytes(): number {
    return this.#contents.length;
  }

  save(): Uint8Array {
    return this.#contents.slice();
  }

  transfer(sent: ArrayLike<number>, readLength = 0): SpiReply {
    const bytes = Uint8Array.from(checkArgument('sent', NUMBERS, sent));
    const data = new Uint8Array(checkArgument('readLength', NUMBER, readLength)).fill(0xff);
    const read = READS[bytes[0]];
    const clocks = read
      ? 8 + this.addressBytes * read[0] + read[1] + readLength * read[2]
      : 8 * (bytes.length + readLength);
    if (bytes.length > 0) this.#execute(bytes, data);
    this.#lastOpcode = bytes[0];
    return { data, durationUs: clocks / this.#facts.clockMhz };
  }

  /** A program or erase under way stops where it has got to. */
  interrupt(cause: string): void {
    const operation = this.#operation;
    if (operation) {
      operation.timer.cancel();
      operation.apply((this.#clock.nowUs - operation.startUs) / operation.durationUs);
      this.#log.violation('FLASH_INTERRUPTED', `${cause} while the flash was being written. Write that data again.`);
    }
    this.#finish();
  }

  #execute(bytes: Uint8Array, reply: Uint8Array): void {
    const opcode = bytes[0];
    if (!this.#facts.opcodes.includes(opcode)) return this.#refuse('FLASH_OPCODE', opcode, 'this part lacks it');
    if (opcode === OPCODES.readStatus) return void reply.fill(this.#status);
    if (opcode === OPCODES.resetEnable) return;
    if (opcode === OPCODES.reset) {
      if (this.#lastOpcode === OPCODES.resetEnable) return this.interrupt('A software reset came');
      return this.#refuse('FLASH_NOT_ENABLED', opcode, 'reset enable must come just before');
    }
    if (this.#operation) return this.#refuse('FLASH_BUSY', opcode, 'it is busy');
    if (opcode === OPCODES.writeEnable) this.#status |= WEL;
    else if (opcode === OPCODES.writeDisable) this.#status &= ~WEL;
    else if (opcode === OPCODES.readId)
      reply.set([...MAKER_AND_TYPE, Math.log2(this.sizeBytes)].slice(0, reply.length));
    else if (bytes.length < this.#leastLength(opcode)) this.#refuse('FLASH_LENGTH', opcode, 'bytes are missing');
    else if (READS[opcode]) this.#read(this.#addressOf(bytes), reply);
    else if (this.#status & WEL) this.#write(bytes);
    else this.#refuse('FLASH_NOT_ENABLED', opcode, 'write enable must come first');
  }

  #leastLength(opcode: number): number {
    if (opcode === OPCODES.chipErase) return 1;
    if (opcode === OPCODES.writeStatus) return 2;
    return 1 + this.addressBytes + (READS[opcode] || opcode === OPCODES.pageProgram ? 1 : 0);
  }

  #addressOf(bytes: Uint8Array): number {
    return bytes.subarray(1, 1 + this.addressBytes).reduce((sum, byte) => sum * 256 + byte, 0) % this.sizeBytes;
  }

  #read(address: number, reply: Uint8Array): void {
    for (let done = 0, from = address; done < reply.length; done += this.sizeBytes - from, from = 0) {
      reply.set(this.#contents.subarray(from, from + reply.length - done), done);
    }
  }

  #write(bytes: Uint8Array): void {
    const opcode = bytes[0];
    const address = this.#addressOf(bytes);
    if (opcode === OPCODES.writeStatus) {
      this.#begin(BUSY_US.status, (share) => {
        if (share === 1) this.#status = bytes[1];
      });
    } else if (opcode === OPCODES.pageProgram) this.#program(address, bytes.subarray(1 + this.addressBytes));
    else if (opcode === OPCODES.sectorErase) this.#erase(opcode, address, SECTOR_BYTES, BUSY_US.sector);
    else if (opcode === OPCODES.blockErase) this.#erase(opcode, address, BLOCK_BYTES, BUSY_US.block);
    else this.#erase(opcode, 0, this.sizeBytes, (BUSY_US.block * this.sizeBytes) / BLOCK_BYTES);
  }

  /** Data wraps round within its page, and of more than a page only the last 256 bytes count. */
  #program(address: number, data: Uint8Array): void {
    const page = address - (address % PAGE_BYTES);
    if (this.#isProtected(OPCODES.pageProgram, page + PAGE_BYTES)) return;
    const first = Math.max(0, data.length - PAGE_BYTES);
    this.#begin(BUSY_US.page, (share) => {
      const end = first + Math.floor(share * (data.length - first));
      for (let i = first; i < end; i++) this.#contents[page + ((address + i) % PAGE_BYTES)] &= data[i];
    });
  }

  #erase(opcode: number, address: number, length: number, durationUs: number): void {
    const start = address - (address % length);
    if (this.#isProtected(opcode, start + length)) return;
    this.#begin(durationUs, (share) => this.#contents.fill(0xff, start, start + Math.floor(share * length)));
  }

  /** As on common parts: BP = 1 protects the top 64th, each step doubles that, and 7 protects all. */
  #isProtected(opcode: number, end: number): boolean {
    const level = (this.#status & BLOCK_PROTECT) >> 2;
    if (level === 0 || end <= this.sizeBytes - this.sizeBytes / 2 ** (7 - level)) return false;
    this.#refuse('FLASH_PROTECTED', opcode, 'the block is protected');
    this.#finish();
    return true;
  }

  #begin(durationUs: number, apply: Operation['apply']): void {
    const timer = this.#clock.after(durationUs, () => {
      apply(1);
      this.#finish();
    });
    this.#operation = { startUs: this.#clock.nowUs, durationUs, timer, apply };
    this.#status |= WIP;
  }

  #finish(): void {
    this.#operation = null;
    this.#status &= ~(WIP | WEL);
  }

  #refuse(code: string, opcode: number, reason: string): void {
    this.#log.violation(code, `The flash ignored instruction ${formatOpcode(opcode)}: ${reason}.`);
  }
}
