import { checkOption, checkOptions, flag, integer, invalidOption, list } from '../common/option-table.js';
import { deviceOption } from '../devices/devices.js';
import type { Dlpc900Dmd } from '../devices/dmds/dmd.js';
import {
  DLPC900_COMMANDS,
  ERROR_CODES,
  IMAGE_CHUNK_BYTES,
  MAX_REORDER_PLACES,
  MAX_TABLE_ENTRIES,
  TRIGGER_DELAY_US,
} from '../protocols/dlpc900.js';
import { createChannel, flagsSet, type Channel } from './channel.js';
import {
  DLPC900_DMDS,
  enterPatternMode,
  identify,
  leaveStandby,
  parkAndUnpark,
  stop,
  stopIfInPatternMode,
  type Link,
} from './dlpc900-modes.js';
import { checkSequence, definitionOf, tableOf, type Dlpc900Sequence } from './dlpc900-sequence.js';
import { hidFraming } from './hid-framing.js';
import { checkProgress, pieces, type ProgressOptions } from './progress.js';
import { boardError, checkTransport, unlessRefusal, type Transport } from './transport.js';

/** The host side of one DLPC900 or a pair, over USB. */
export interface Dlpc900Driver extends Channel<typeof DLPC900_COMMANDS> {
  /** Rejects if the controller reports an error in the last command, or a fault of its sequencer or the DMD. */
  checkStatus(): Promise<void>;
  /** Wakes the controller, checks its DMD, stops the patterns and loads others into memory. The flash is not touched. */
  loadSequence(sequence: Dlpc900Sequence, options?: ProgressOptions): Promise<void>;
  startPatterns(): Promise<void>;
  stopPatterns(): Promise<void>;
  /** Stops the patterns and gives the loaded ones another order, by index. `repeatCount` is passes; 0 never ends. */
  reorderPatterns(order: readonly number[], repeatCount?: number): Promise<void>;
  /** Stops the patterns and exercises the mirrors at 50/50 with the LEDs off, for at least 3 s; or ends that. */
  setIdle(enabled: boolean): Promise<void>;
  /** Enters standby, which takes the board two minutes and must come before its power is removed; or leaves it. */
  setStandby(enabled: boolean): Promise<void>;
}

const SIDES = [
  { begin: 'beginPrimaryImage', chunk: 'primaryImageChunk' },
  { begin: 'beginSecondaryImage', chunk: 'secondaryImageChunk' },
] as const;

const LEAST_IDLE_US = 3_000_000;
const ORDER = list(integer(0, MAX_TABLE_ENTRIES - 1, ''), undefined, 'N,N', '');

const FAULTS: Readonly<Record<string, string>> = {
  uninitialized: 'it has not initialised',
  incompatible: 'the controller, the DMD and the firmware do not match',
  dmdResetError: 'a DMD reset error',
  forcedSwap: 'a forced swap error',
  sequencerAbort: 'the sequencer aborted, as it does when the patterns outlast a frame',
  sequencerError: 'a sequencer error',
};

async function checkLastError({ read }: Link, after: string): Promise<void> {
  const { code } = await read('lastError');
  if (code === 0) return;
  throw boardError(`The controller reports error ${code} after ${after}: ${ERROR_CODES[code] ?? 'an unknown error'}.`);
}

async function checkHardware({ read }: Link, isIdentified: boolean): Promise<void> {
  const status = await read('hardwareStatus').catch(unlessRefusal);
  if (!status) return;
  const flags = flagsSet({ ...status, uninitialized: isIdentified && !status.initialized });
  const faults = flags.flatMap((name) => FAULTS[name] ?? []);
  if (faults.length === 0) return;
  throw boardError(
    `The controller's hardware status reports a fault: ${faults.join('; ')}. ` +
      "Check the sequence, the DMD's cables and the firmware, and switch the board off and on.",
  );
}

async function sendImages(
  link: Link,
  images: readonly (readonly Uint8Array[])[],
  { onProgress }: ProgressOptions,
): Promise<void> {
  const totalBytes = images.flat().reduce((sum, file) => sum + file.length, 0);
  let doneBytes = 0;
  // The controller wants the highest index first.
  for (let image = images.length - 1; image >= 0; image--) {
    for (const [side, file] of images[image].entries()) {
      await link.write(SIDES[side].begin, { image, byteLength: file.length });
      for (const { data } of pieces(file, IMAGE_CHUNK_BYTES, 'write', {})) {
        await link.write(SIDES[side].chunk, { byteLength: data.length, data });
        doneBytes += data.length;
        onProgress?.({ stage: 'write', doneBytes, totalBytes });
      }
      await checkLastError(link, `image ${image}`);
    }
  }
}

/** Sets the edge of trigger input 1, and keeps the delay that the same command holds. */
async function setTriggerEdge({ read, write }: Link, edge: 'rising' | 'falling'): Promise<void> {
  const { delayUs } = (await read('triggerIn1').catch(unlessRefusal)) || { delayUs: 0 };
  await write('triggerIn1', { delayUs: delayUs < TRIGGER_DELAY_US.min ? TRIGGER_DELAY_US.reset : delayUs, edge });
}

function expectedDmd(options: object): Dlpc900Dmd | undefined {
  const { device } = checkOptions({ device: deviceOption }, options);
  const dmd = DLPC900_DMDS.find(({ id }) => id === device);
  if (dmd || device === undefined) return dmd;
  const ids = DLPC900_DMDS.map(({ id }) => id).join(', ');
  throw invalidOption(`\`device\` must be one of ${ids} for this driver, not ${device}.`);
}

/** Makes a driver for a DLPC900 or a pair. */
export function createDlpc900Driver(
  transport: Transport,
  options: {
    /** The DMD that sequences are for. `loadSequence` refuses a board that has another. The default is any. */
    device?: string;
  } = {},
): Dlpc900Driver {
  checkTransport(transport);
  const expected = expectedDmd(options);
  const channel = createChannel(DLPC900_COMMANDS, hidFraming(transport, { matchesReplies: true }));
  const link = { ...channel, transport };
  const { write } = channel;
  let isIdentified = false;

  async function checkStatus(after: string): Promise<void> {
    await checkLastError(link, after);
    await checkHardware(link, isIdentified);
  }

  return {
    ...channel,
    checkStatus: () => checkStatus('the last command'),
    stopPatterns: () => stop(link),
    async loadSequence(sequence, progress = {}) {
      checkProgress(progress);
      checkSequence(sequence);
      const { patterns, images, repeatCount, triggerEdge, receiver } = sequence;
      // In standby the controller takes no other command.
      await leaveStandby(link);
      const board = await identify(link, expected);
      isIdentified = board.isIdentified;
      if (board.dmd && patterns.length > board.dmd.tableEntries.value) {
        const { id, tableEntries } = board.dmd;
        throw boardError(`The ${id}'s table holds ${tableEntries.value} patterns, not ${patterns.length}. Load fewer.`);
      }
      await enterPatternMode(link, board, images ? 'memory' : 'video', receiver);
      if (triggerEdge) await setTriggerEdge(link, triggerEdge);
      for (const [index, pattern] of patterns.entries()) {
        await write('definePattern', definitionOf(pattern, index));
        await checkLastError(link, `pattern ${index}`);
      }
      // Revisions of the guide put this before the images and after them; both is what mcSIM does.
      const table = tableOf(patterns.length, repeatCount);
      await write('sequence', table);
      await sendImages(link, images ?? [], progress);
      await write('sequence', table);
      await checkLastError(link, 'the sequence');
    },
    async startPatterns() {
      await write('patternControl', { action: 'start' });
      await checkStatus('the start');
    },
    async reorderPatterns(order, repeatCount) {
      if (checkOption('order', ORDER, order).length > MAX_REORDER_PLACES) {
        throw invalidOption(`An order has at most ${MAX_REORDER_PLACES} places. For more, load the sequence again.`);
      }
      const table = tableOf(order.length, repeatCount);
      await stop(link);
      await write('reorder', { ...table, order: Uint8Array.from(order.flatMap((index) => [index, index >> 8])) });
      await checkLastError(link, 'the new order');
    },
    async setIdle(enabled) {
      if (checkOption('enabled', flag(''), enabled)) await stop(link);
      await write('idle', { enabled });
      if (enabled) await transport.wait(LEAST_IDLE_US);
    },
    async setStandby(enabled) {
      if (!checkOption('enabled', flag(''), enabled)) await leaveStandby(link);
      await stopIfInPatternMode(link);
      await (enabled ? write('power', { mode: 'standby' }) : parkAndUnpark(link));
    },
  };
}
