import { DLPC350_COMMANDS, VALIDATION_FLAGS } from '../protocols/dlpc350.js';
import { createChannel, flagsSet, type Channel } from './channel.js';
import { isInBootloader, leaveBootloader } from './dlpc350-bootloader.js';
import { writeFirmware, writeImages } from './dlpc350-flash.js';
import { checkSequence, sendSequence, type Dlpc350Sequence } from './dlpc350-sequence.js';
import { hidFraming } from './hid-framing.js';
import type { ProgressOptions } from './progress.js';
import { boardError, checkTransport, pollUntil, unlessRefusal, type Transport } from './transport.js';

/** The host side of a DLPC350, over USB. */
export interface Dlpc350Driver extends Channel<typeof DLPC350_COMMANDS> {
  /** Waits until the controller is initialised, and brings it out of standby or its bootloader. */
  connect(): Promise<void>;
  /** Rejects if the controller reports a fault of its sequencer or the DMD. */
  checkStatus(): Promise<void>;
  /** Stops the patterns, sends others and has the controller validate them. Resolves to its warnings. */
  loadSequence(sequence: Dlpc350Sequence): Promise<string[]>;
  startPatterns(): Promise<void>;
  stopPatterns(): Promise<void>;
  /** Replaces all images in flash with these `Splc` files, keeps the firmware, and restarts the controller. */
  writeImages(images: readonly Uint8Array[], options?: ProgressOptions): Promise<void>;
  /** Writes a firmware file, all but its bootloader, and restarts the controller. */
  writeFirmware(firmware: Uint8Array, options?: ProgressOptions): Promise<void>;
}

const PATIENCE = { intervalUs: 10_000, timeoutUs: 10_000_000 };
const STOP_INTERVAL_US = 100_000;

/** Makes a driver for the dlp4500. */
export function createDlpc350Driver(transport: Transport): Dlpc350Driver {
  checkTransport(transport);
  const channel = createChannel(DLPC350_COMMANDS, hidFraming(transport));
  const { write, read } = channel;
  const until = (goal: string, isDone: () => Promise<boolean>): Promise<void> =>
    pollUntil(transport, isDone, { ...PATIENCE, goal });

  async function checkStatus(): Promise<void> {
    const { dmdResetError, sequencerAbort, sequencerError } = await read('hardwareStatus');
    const errors = flagsSet({ dmdResetError, sequencerAbort, sequencerError });
    if (errors.length > 0) throw boardError(`The controller reports ${errors.join(' and ')}.`);
  }

  /** A busy controller can miss a stop, so TI's GUI repeats it until it reads back. */
  function stopPatterns(): Promise<void> {
    const tryToStop = async (): Promise<boolean> => {
      await write('patternControl', { action: 'stop' });
      return (await read('patternControl')).action === 'stop';
    };
    return pollUntil(transport, tryToStop, { ...PATIENCE, intervalUs: STOP_INTERVAL_US, goal: 'the patterns to stop' });
  }

  async function validate(): Promise<string[]> {
    await stopPatterns();
    await write('validate');
    let flags: string[] = [];
    await until('the validation', async () => !(flags = flagsSet(await read('validate'))).includes('busy'));
    const found = Object.entries(VALIDATION_FLAGS).flatMap(([name, flag]) => (flags.includes(name) ? [flag] : []));
    const meanings = found.map((flag) => flag.meaning);
    if (!found.some((flag) => flag.blocksStart)) return meanings;
    throw boardError(`The controller refuses the sequence: ${meanings.join('; ')}.`);
  }

  return {
    ...channel,
    checkStatus,
    stopPatterns,
    writeImages: (images, progress = {}) => writeImages(transport, channel, images, progress),
    writeFirmware: (firmware, progress = {}) => writeFirmware(transport, channel, firmware, progress),
    async connect() {
      const isInitialized = async (): Promise<boolean> => (await read('hardwareStatus')).initialized;
      await until('the controller to initialise', isInitialized).catch(async (error: unknown) => {
        unlessRefusal(error);
        if (!(await isInBootloader(channel))) throw error;
        await leaveBootloader(transport, channel);
      });
      if (!(await read('standby')).enabled) return;
      await write('standby', { enabled: false });
      await until('the controller to leave standby', async () => !(await read('standby')).enabled);
    },
    async loadSequence(sequence) {
      const checked = checkSequence(sequence);
      const isInPatternMode = async (): Promise<boolean> => (await read('displayMode')).mode === 'pattern';
      if (!(await isInPatternMode())) {
        await write('displayMode', { mode: 'pattern' });
        await until('pattern mode', isInPatternMode);
      }
      await stopPatterns();
      await sendSequence(channel, checked);
      return validate();
    },
    async startPatterns() {
      await write('patternControl', { action: 'start' });
      await checkStatus();
    },
  };
}
