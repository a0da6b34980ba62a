import type { Frame } from '../../pipeline/frame.js';
import { TimerGroup, type Clock } from '../clock.js';
import {
  decodeDirectory,
  decodeSplash,
  DIRECTORY_BYTES,
  isFirmwareIntact,
  planRegions,
  readListItem,
  type Directory,
  type Region,
  type RegionName,
} from './layout.js';
import { OPCODES, PAGE_BYTES, SECTOR_BYTES, WIP, type SpiFlash } from './spi-flash.js';

const POLL_US = { program: 100, erase: 5000 };

/** The controller's side of the SPI bus. Everything goes through the flash's own instructions, and takes their time. */
export class FlashStore {
  /** Splash screens that stand in for the flash's own, where they are too large for our uncompressed layout. */
  lentSplashes: readonly Frame[] | null = null;
  readonly #flash: SpiFlash;
  readonly #clock: Clock;
  readonly #timers: TimerGroup;
  /** Each job yields how long to wait before it goes on. */
  #jobs: Iterator<number>[] = [];
  #busFreeUs = 0;
  #directory: Directory;

  constructor(clock: Clock, flash: SpiFlash) {
    this.#clock = clock;
    this.#flash = flash;
    this.#timers = new TimerGroup(clock);
    this.#directory = planRegions(flash.sizeBytes);
  }

  get sizeBytes(): number {
    return this.#flash.sizeBytes;
  }

  /** Whether a program or an erase is under way. */
  get isBusy(): boolean {
    return this.#jobs.length > 0;
  }

  /** The time that the transfers so far still need. */
  get backlogUs(): number {
    return Math.max(0, this.#busFreeUs - this.#clock.nowUs);
  }

  /** Lets time pass until the flash is free, as a controller that holds the host's clock line would. */
  async settle(): Promise<void> {
    await this.#clock.advanceUntil(() => !this.isBusy);
    await this.#clock.advance(this.backlogUs);
  }

  /** Reads the directory and checks the firmware. Returns why the controller cannot boot, if it cannot. */
  mount(): string | undefined {
    const directory = decodeDirectory(this.read(0, DIRECTORY_BYTES), this.sizeBytes);
    if (typeof directory === 'string') return directory;
    this.#directory = directory;
    const { address, size } = directory.firmware;
    return isFirmwareIntact(this.read(address, size)) ? undefined : "its firmware's checksum is wrong";
  }

  region(name: RegionName): Region {
    return this.#directory[name];
  }

  item(name: RegionName, index: number): Uint8Array | undefined {
    const { address, size } = this.region(name);
    return readListItem((offset, length) => this.read(address + offset, length), size, index);
  }

  splash(index: number): Frame | undefined {
    if (this.lentSplashes) return this.lentSplashes.at(index);
    const bytes = this.item('splash', index);
    return bytes && decodeSplash(bytes);
  }

  read(address: number, length: number): Uint8Array {
    return this.transfer([OPCODES.fastRead, ...this.#addressBytes(address), 0], length);
  }

  transfer(sent: ArrayLike<number>, readLength = 0): Uint8Array {
    const { data, durationUs } = this.#flash.transfer(sent, readLength);
    this.#busFreeUs = this.#clock.nowUs + this.backlogUs + durationUs;
    return data;
  }

  unprotect(): void {
    this.#enqueue(this.#write([OPCODES.writeStatus, 0], POLL_US.erase));
  }

  program(address: number, bytes: Uint8Array): void {
    this.#enqueue(this.#programPages(address, bytes.slice()));
  }

  /** Erases every sector that the range touches. */
  erase(address: number, length: number): void {
    this.#enqueue(this.#eraseSectors(address - (address % SECTOR_BYTES), address + length));
  }

  eraseChip(): void {
    this.#enqueue(this.#write([OPCODES.chipErase], POLL_US.erase));
  }

  /** At reset, what was not yet sent to the flash is lost. */
  abandon(): void {
    this.#timers.cancel();
    this.#jobs = [];
  }

  #addressBytes(address: number): number[] {
    return [address >>> 24, address >>> 16, address >>> 8, address].slice(-this.#flash.addressBytes);
  }

  #enqueue(job: Iterator<number>): void {
    if (this.#jobs.push(job) === 1) this.#proceed();
  }

  #proceed(): void {
    while (this.#jobs.length > 0) {
      const { done, value } = this.#jobs[0].next();
      if (!done) return void this.#timers.after(this.backlogUs + value, () => this.#proceed());
      this.#jobs.shift();
    }
  }

  *#write(instruction: ArrayLike<number>, pollUs: number): Generator<number> {
    this.transfer([OPCODES.writeEnable]);
    this.transfer([OPCODES.readStatus], 1);
    this.transfer(instruction);
    while (this.transfer([OPCODES.readStatus], 1)[0] & WIP) yield pollUs;
  }

  *#programPages(address: number, bytes: Uint8Array): Generator<number> {
    for (let done = 0; done < bytes.length;) {
      const piece = bytes.subarray(done, done + PAGE_BYTES - ((address + done) % PAGE_BYTES));
      yield* this.#write([OPCODES.pageProgram, ...this.#addressBytes(address + done), ...piece], POLL_US.program);
      done += piece.length;
    }
  }

  /** Sectors that read as blank are passed over. */
  *#eraseSectors(start: number, end: number): Generator<number> {
    for (let address = start; address < end; address += SECTOR_BYTES) {
      const words = new Int32Array(this.read(address, SECTOR_BYTES).buffer);
      yield 0;
      if (words.every((word) => word === -1)) continue;
      yield* this.#write([OPCODES.sectorErase, ...this.#addressBytes(address)], POLL_US.erase);
    }
  }
}
