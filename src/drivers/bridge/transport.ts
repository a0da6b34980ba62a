// A DLPC347x evaluation module's USB port as a Transport. The module's MSP430 masters the same I2C bus, so the bus is
// borrowed from it when the transport opens, and given back however the transport ends.
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { checkOption, integer, invalidOption, required, type CheckedOptions } from '../../common/option-table.js';
import { deviceOption, getDevice } from '../../devices/devices.js';
import { I2C_ADDRESS } from '../../devices/controllers/controller.js';
import { createQueue } from '../channel.js';
import { DEFAULT_TIMEOUT_MS, TIMEOUT_OPTIONS, withDeadline } from '../deadline.js';
import { boardError, closedError, sleep, type Transport } from '../transport.js';
import { hasBridge, listDevices } from '../usb-link.js';
import { CypressBridge } from './cypress.js';
import type { BridgeBoard } from './webusb.js';

export const I2C_ADDRESS_OPTIONS = {
  i2cAddress: integer(0x08, 0x77, "the controller's 7-bit I2C address (default: 0x1b)"),
};

export const BRIDGE_OPTIONS = { device: deviceOption, ...I2C_ADDRESS_OPTIONS, ...TIMEOUT_OPTIONS };

/** The bridge's pins in the handshake with the MSP430. */
const PINS = { request: 5, granted: 6, inUse: 9 };
const GRANT_INTERVAL_MS = 10;
/** How long each step of closing may take. It is what TI allows a transfer. */
const CLOSING_MS = 500;
/** A request gives a transfer's length in 16 bits. */
const LENGTH = integer(1, 0xffff, '');

/** Refuses a device whose module has no such bridge. */
export function checkBridgeDevice(id: string | undefined): void {
  const device = getDevice(required(id, 'device', 'dlp4710'));
  if (hasBridge(device)) return;
  throw invalidOption(`The ${device.id} has no USB bridge. \`device\` must be ${listDevices(hasBridge)}.`);
}

const boardsInUse = new WeakSet<object>();

/** Marks a board as taken until the returned function is called. Two transports would read each other's replies. */
export function reserve(board: object): () => void {
  if (boardsInUse.has(board)) throw boardError('The board is open in another transport. Close that one first.');
  boardsInUse.add(board);
  return () => void boardsInUse.delete(board);
}

export function cannotOpen(cause: unknown, cure = ''): MicromirrorError {
  return boardError(
    `The board cannot be opened (${messageOf(cause)}). Close other programs that use it; ` +
      `on Linux, allow access with a udev rule${cure}.`,
    cause,
  );
}

/** Calls `close` if the host ends first, by Ctrl-C or by leaving the page. Returns what stops watching. */
export type WatchHost = (close: (reason: string) => Promise<void>) => () => void;

/** Opens the bridge, and borrows the bus. */
export async function openBridge(
  board: BridgeBoard,
  { i2cAddress = I2C_ADDRESS, timeoutMs = DEFAULT_TIMEOUT_MS }: CheckedOptions<typeof BRIDGE_OPTIONS>,
  watchHost: WatchHost,
): Promise<Transport & { close(): Promise<void> }> {
  const release = reserve(board);
  const inTurn = createQueue();
  const stopWatching = watchHost(close);
  let claimed: CypressBridge | undefined;
  let closing: Promise<void> | undefined;
  let whyClosed: string | undefined;

  function checkOpen(): void {
    if (closing) throw closedError('USB', whyClosed);
  }

  async function claim(): Promise<CypressBridge> {
    if (!board.opened) await board.open();
    if (!board.configuration) await board.selectConfiguration(1);
    const bridge = new CypressBridge(board, timeoutMs);
    await board.claimInterface(bridge.interfaceNumber);
    return bridge;
  }

  async function borrowBus(): Promise<CypressBridge> {
    const bridge = (claimed = await withDeadline(claim(), timeoutMs).catch((cause: unknown) => {
      throw cause instanceof MicromirrorError ? cause : cannotOpen(cause, '; on Windows, give it the WinUSB driver');
    }));
    await bridge.configure();
    checkOpen();
    await bridge.setPin(PINS.request, 1);
    for (let waitedMs = 0; !(await bridge.isPinHigh(PINS.granted)); waitedMs += GRANT_INTERVAL_MS) {
      checkOpen();
      if (waitedMs >= timeoutMs) {
        throw new MicromirrorError(
          'TIMEOUT',
          `The module did not grant its I2C bus within ${timeoutMs} ms. Switch it on, and close TI's GUI.`,
        );
      }
      await sleep(GRANT_INTERVAL_MS * 1000);
    }
    checkOpen();
    await bridge.setPin(PINS.inUse, 1);
    await bridge.reset();
    checkOpen();
    return bridge;
  }

  /** Every step is tried, whatever became of the one before. */
  async function giveBack(): Promise<void> {
    const attempt = (step: () => Promise<unknown>): Promise<unknown> =>
      withDeadline(Promise.resolve().then(step), CLOSING_MS).catch(() => undefined);
    // A transfer that is under way gets a moment to end, so that the bus is not handed over in the middle of it.
    await attempt(() => inTurn(async () => undefined));
    const bridge = claimed;
    if (bridge) {
      bridge.timeoutMs = CLOSING_MS;
      await attempt(() => bridge.setPin(PINS.request, 0));
      await attempt(() => bridge.setPin(PINS.inUse, 0));
      await attempt(() => board.releaseInterface(bridge.interfaceNumber));
    }
    await attempt(() => board.close());
    stopWatching();
    release();
  }

  function close(reason?: string): Promise<void> {
    whyClosed ??= reason;
    return (closing ??= giveBack());
  }

  const bridge = await inTurn(borrowBus).catch(async (error: unknown) => {
    await close();
    throw error;
  });

  /** A refused transfer leaves the transport usable. After a time-out, a late reply could be taken for the next. */
  async function transfer<Result>(length: number, task: () => Promise<Result>): Promise<Result> {
    checkOption('length', LENGTH, length);
    try {
      return await inTurn(async () => {
        checkOpen();
        return task().catch(async (error: MicromirrorError) => {
          if (error.code === 'TIMEOUT') void close();
          else if (!closing) await bridge.reset().catch(() => void close(error.message));
          throw error;
        });
      });
    } catch (error) {
      await closing;
      throw error;
    }
  }

  return {
    write: (bytes) => transfer(bytes.length, () => bridge.write(i2cAddress, bytes)),
    read: (length) => transfer(length, () => bridge.read(i2cAddress, length)),
    wait: sleep,
    close: () => close(),
  };
}
