// The vendor requests of a Cypress USB-serial bridge in I2C mode, as Cypress's host library sends them.
import { MicromirrorError } from '../../common/errors.js';
import { formatOpcode } from '../../protocols/commands.js';
import { withDeadline } from '../deadline.js';
import { boardError, usbFailure } from '../transport.js';
import type { BridgeBoard, InResult, OutResult, UsbInterface } from './webusb.js';

const REQUEST = { configure: 0xc5, write: 0xc6, read: 0xc7, status: 0xc8, reset: 0xc9, getPin: 0xda, setPin: 0xdb };
const VENDOR_CLASS = 0xff;
const I2C_SUBCLASS = 3;

/** Bits of a request's value. The address is in bits 14 to 8. */
const STOP = 0x01;
const NAK_LAST_BYTE = 0x02;
const SECOND_BLOCK = 0x8000;
const DIRECTIONS = { in: 0, out: 1 };
type Direction = keyof typeof DIRECTIONS;

/** A status is a byte of flags, and a u16 count of the bytes that were not moved. */
const STATUS_BYTES = 3;
const FAILED = 0x01;
const FAULTS = [
  [0x04, 'it was not acknowledged'],
  [0x02, 'another master took the bus'],
  [0x08, 'there was a bus error'],
] as const;

/** TI's settings: 100 kHz as a u32, the bridge's own address, most significant bit first, and master. */
const CONFIGURATION = Uint8Array.of(0xa0, 0x86, 0x01, 0x00, 0x30, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0);
/** `usb` 3 cannot send a request without data, so this stands for none. */
const NO_DATA = new Uint8Array();
/** Makes our own time limit end before that of `usb` 3, which does not tell a time-out from other failures. */
const MARGIN_MS = 50;

function isI2c({ alternate }: UsbInterface): boolean {
  return alternate.interfaceClass === VENDOR_CLASS && alternate.interfaceSubclass === I2C_SUBCLASS;
}

function bytesOf({ status = 'ok', data }: InResult, length: number): Uint8Array {
  if (status !== 'ok') throw new Error(status);
  const bytes = data ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice() : NO_DATA;
  if (bytes.length < length) throw new Error(`${bytes.length} of ${length} bytes came`);
  return bytes;
}

function checkSent({ status = 'ok', bytesWritten }: OutResult, length: number): void {
  if (status !== 'ok') throw new Error(status);
  if (bytesWritten < length) throw new Error(`${bytesWritten} of ${length} bytes went`);
}

/** The I2C interface of an open bridge. Each call rejects with BOARD_ERROR or TIMEOUT. */
export class CypressBridge {
  readonly interfaceNumber: number;
  timeoutMs: number;
  readonly #board: BridgeBoard;
  readonly #block: number;
  readonly #endpoints: { in: number; out: number; events: number | undefined };

  constructor(board: BridgeBoard, timeoutMs: number) {
    const found = board.configuration?.interfaces.find(isI2c);
    const endpoint = (type: string, direction: Direction): number | undefined =>
      found?.alternate.endpoints.find((each) => each.type === type && each.direction === direction)?.endpointNumber;
    const [input, output] = [endpoint('bulk', 'in'), endpoint('bulk', 'out')];
    if (!found || input === undefined || output === undefined) {
      throw boardError("This USB device has no I2C interface, so it is not a module's bridge. Choose another.");
    }
    this.#board = board;
    this.timeoutMs = timeoutMs;
    this.interfaceNumber = found.interfaceNumber;
    this.#block = found.interfaceNumber > 0 ? SECOND_BLOCK : 0;
    this.#endpoints = { in: input, out: output, events: endpoint('interrupt', 'in') };
  }

  configure(): Promise<void> {
    return this.#tell(REQUEST.configure, this.#block, 0, CONFIGURATION);
  }

  async reset(): Promise<void> {
    await this.#tell(REQUEST.reset, this.#block | DIRECTIONS.in, 0);
    await this.#tell(REQUEST.reset, this.#block | DIRECTIONS.out, 0);
  }

  /** Although it sets something, this request goes in the direction of a read. */
  async setPin(pin: number, level: 0 | 1): Promise<void> {
    await this.#ask(REQUEST.setPin, pin, level, 0);
  }

  async isPinHigh(pin: number): Promise<boolean> {
    const [failure, level] = await this.#ask(REQUEST.getPin, pin, 0, 2);
    if (failure === 0) return level === 1;
    throw boardError(`The bridge cannot read its GPIO ${pin}. Check that it belongs to a TI evaluation module.`);
  }

  async write(address: number, bytes: Uint8Array): Promise<void> {
    await this.#transfer('out', address, bytes.length, async (limitMs) =>
      checkSent(await this.#board.transferOut(this.#endpoints.out, new Uint8Array(bytes), limitMs), bytes.length),
    );
  }

  read(address: number, length: number): Promise<Uint8Array> {
    return this.#transfer('in', address, length, async (limitMs) =>
      bytesOf(await this.#board.transferIn(this.#endpoints.in, length, limitMs), length),
    );
  }

  /** Announces an I2C transfer, moves its bytes over a bulk endpoint, and waits until the bus has carried them. */
  async #transfer<Result>(
    direction: Direction,
    address: number,
    length: number,
    move: (limitMs: number) => Promise<Result>,
  ): Promise<Result> {
    const check = ([flags]: Uint8Array): void => {
      if (!(flags & FAILED)) return;
      const fault = FAULTS.find(([bit]) => flags & bit)?.[1] ?? 'the bus was busy';
      throw boardError(
        `A transfer with ${formatOpcode(address)} through the bridge failed: ${fault}. ` +
          'Check that the module is switched on, and `i2cAddress`.',
      );
    };
    const status = (): Promise<Uint8Array> =>
      this.#ask(REQUEST.status, this.#block | DIRECTIONS[direction], 0, STATUS_BYTES);

    check(await status());
    const value = this.#block | (address << 8) | STOP;
    if (direction === 'out') await this.#tell(REQUEST.write, value, length);
    else await this.#tell(REQUEST.read, value | NAK_LAST_BYTE, length);
    const result = await this.#inTime(move).catch(async (error: MicromirrorError) => {
      if (error.code === 'TIMEOUT') throw error;
      // A fault on the I2C bus stalls the endpoint, and the status says which.
      await this.#inTime(() => this.#board.clearHalt(direction, this.#endpoints[direction]));
      check(await status());
      throw error;
    });
    check(await (this.#nextEvent() ?? status()));
    return result;
  }

  /** The status that the bridge sends by itself at the end of a transfer, if it has an endpoint for that. */
  #nextEvent(): Promise<Uint8Array> | undefined {
    const { events } = this.#endpoints;
    if (events === undefined) return undefined;
    return this.#inTime(async (limitMs) => bytesOf(await this.#board.transferIn(events, STATUS_BYTES, limitMs), 1));
  }

  #tell(request: number, value: number, index: number, data = NO_DATA): Promise<void> {
    const setup = { requestType: 'vendor', recipient: 'device', request, value, index } as const;
    return this.#inTime(async (limitMs) =>
      checkSent(await this.#board.controlTransferOut(setup, data, limitMs), data.length),
    );
  }

  #ask(request: number, value: number, index: number, length: number): Promise<Uint8Array> {
    const setup = { requestType: 'vendor', recipient: 'device', request, value, index } as const;
    return this.#inTime(async (limitMs) =>
      bytesOf(await this.#board.controlTransferIn(setup, length, limitMs), length),
    );
  }

  async #inTime<Result>(task: (limitMs: number) => Promise<Result>): Promise<Result> {
    try {
      return await withDeadline(task(this.timeoutMs + MARGIN_MS), this.timeoutMs);
    } catch (cause) {
      throw cause instanceof MicromirrorError ? cause : usbFailure(cause);
    }
  }
}
