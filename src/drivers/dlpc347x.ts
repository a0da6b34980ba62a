import { checkOptions, flag, invalidOption } from '../common/option-table.js';
import { deviceOption, getDevice } from '../devices/devices.js';
import { controllerOf } from '../devices/records.js';
import { isBytes } from '../formats/boards/bytes.js';
import { PATTERN_BLOCK_DEVICES } from '../formats/boards/pattern-lines.js';
import { formatOpcode } from '../protocols/commands.js';
import {
  DLPC3479_COMMANDS,
  DLPC347X_COMMANDS,
  FLASH_READ_BYTES,
  REPEAT_FOREVER,
  type FlashDataType,
} from '../protocols/dlpc347x.js';
import { createChannel, flagsSet, i2cRead, i2cWrite, type Channel, type Framing } from './channel.js';
import { createFlashAccess } from './dlpc347x-flash.js';
import type { ProgressOptions } from './progress.js';
import { boardError, checkTransport, pollUntil, type Transport } from './transport.js';

/** The host side of a DLPC3470, a DLPC3478 or a pair of DLPC3479s, over I2C. */
export interface Dlpc347xDriver extends Channel<typeof DLPC347X_COMMANDS> {
  /** Refuses another controller than the device's, waits until it is initialised, and clears old errors. */
  connect(): Promise<void>;
  /** These controllers report errors only in status bits. Reads and clears them, and rejects if any was set. */
  checkStatus(): Promise<void>;
  /** Changes nothing. Finds the longest transfer, and rejects if the controller has no room for so many bytes. */
  precheckFlash(type: FlashDataType, byteLength: number): Promise<void>;
  /** Erases one kind of data in the flash, writes the bytes in its place, and reads them back to compare. */
  writeFlash(type: FlashDataType, bytes: Uint8Array, options?: ProgressOptions): Promise<void>;
  readFlash(type: FlashDataType, byteLength: number, options?: ProgressOptions): Promise<Uint8Array>;
  /** Stops the patterns, and replaces those in flash with a `PATN` block. */
  uploadPatternBlock(block: Uint8Array, options?: ProgressOptions): Promise<void>;
  /** Loads the order table from flash and plays it: once, or without end if `repeat` is set. */
  startPatterns(options?: {
    /** Plays the table without end. The default is false. */
    repeat?: boolean;
    /** Sends the 25th byte of the reload command, which a newer single controller takes and a pair never does. The default is false. */
    entryIndex?: boolean;
  }): Promise<void>;
  stopPatterns(): Promise<void>;
}

const START_OPTIONS = { repeat: flag(''), entryIndex: flag('') };
/** The time is not published; this is generous. */
const BOOT = { intervalUs: 10_000, timeoutUs: 5_000_000, goal: 'the controller to initialise' };

function i2cFraming(transport: Transport): Framing {
  let flashLength = FLASH_READ_BYTES;
  const { flashDataLength, flashReadStart, flashReadContinue } = DLPC347X_COMMANDS;
  return {
    async write(request) {
      await i2cWrite(transport, request);
      if (request.opcode === flashDataLength.write.opcode) {
        flashLength = flashDataLength.write.parameters.decode(request.parameters).byteLength;
      }
    },
    async read(request, replyLength) {
      const isFlash = request.opcode === flashReadStart.read.opcode || request.opcode === flashReadContinue.read.opcode;
      await i2cWrite(transport, request);
      return i2cRead(transport, request.label, isFlash ? Math.min(flashLength, replyLength) : replyLength);
    },
  };
}

async function describeErrors({ read }: Channel<typeof DLPC347X_COMMANDS>): Promise<string[]> {
  const status = await read('shortStatus');
  const errors = status.flashError ? ['a flash error'] : [];
  if (status.communicationError) {
    const details = await read('communicationStatus');
    errors.push(`${flagsSet(details).join(' and ') || 'an error'} in command ${formatOpcode(details.opcode)}`);
  }
  if (status.systemError || status.sequenceError) {
    const details = await read('systemStatus');
    const found = flagsSet(details).filter((name) => /Error|Abort|Low|Timeout/.test(name));
    if (details.lightControlError !== 'none') found.push(`an unsupported setting (${details.lightControlError})`);
    errors.push(found.join(' and ') || 'a system error');
  }
  return errors;
}

/** Makes a driver for the dlp4710 (the default), the dlp3010 or the dlp2010. */
export function createDlpc347xDriver(
  transport: Transport,
  options: {
    /** The DMD on the board. The default is dlp4710. */
    device?: string;
  } = {},
): Dlpc347xDriver {
  checkTransport(transport);
  const device = getDevice(checkOptions({ device: deviceOption }, options).device ?? 'dlp4710');
  const controller = controllerOf(device);
  if (controller?.family !== 'dlpc347x') {
    const others = PATTERN_BLOCK_DEVICES.slice(0, -1).join(', ');
    throw invalidOption(
      `\`device\` must be ${others} or ${PATTERN_BLOCK_DEVICES.at(-1)} for this driver, not ${device.id}.`,
    );
  }
  const expectedId = controller.idCode;
  const table = device.controllerCount === 2 ? DLPC3479_COMMANDS : DLPC347X_COMMANDS;
  const channel = createChannel(table as typeof DLPC347X_COMMANDS, i2cFraming(transport));
  const { write, read } = channel;

  async function checkStatus(): Promise<void> {
    const errors = await describeErrors(channel);
    if (errors.length > 0) throw boardError(`The controller reports ${errors.join('; ')}.`);
  }

  const flash = createFlashAccess(transport, channel, checkStatus, () => describeErrors(channel));
  const stopPatterns = (): Promise<void> => write('patternControl', { action: 'stop' });

  return {
    ...channel,
    checkStatus,
    ...flash,
    stopPatterns,
    async connect() {
      const { id } = await read('controllerId');
      if (id !== expectedId && !transport.dryRun) {
        throw boardError(
          `The controller's ID is ${formatOpcode(id)}, but the ${device.id} has a ${device.controller?.toUpperCase()}, ` +
            `whose ID is ${formatOpcode(expectedId)}. Check the board, the bus and the address.`,
        );
      }
      await pollUntil(transport, async () => (await read('shortStatus')).initialized, BOOT);
      await describeErrors(channel);
    },
    async uploadPatternBlock(block, progress) {
      if (!isBytes(block) || String.fromCharCode(...block.subarray(0, 4)) !== 'PATN') {
        throw invalidOption('A pattern block is a Uint8Array that starts with "PATN".');
      }
      await stopPatterns();
      await flash.writeFlash('patterns', block, progress);
    },
    async startPatterns(given = {}) {
      const { repeat, entryIndex } = checkOptions(START_OPTIONS, given);
      await write('orderEntry', {
        control: 'reload',
        entryIndex: entryIndex && device.controllerCount === 1 ? 0 : undefined,
      });
      await write('operatingMode', { mode: 'internal-pattern' });
      await write('patternControl', { action: 'start', repeatCount: repeat ? REPEAT_FOREVER : 0 });
      await checkStatus();
    },
  };
}
