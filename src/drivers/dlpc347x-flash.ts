// Reads and writes a DLPC347x's flash, in pieces that the I2C adapter can carry.
import { MicromirrorError } from '../common/errors.js';
import { checkOption, integer, invalidOption } from '../common/option-table.js';
import { roundUp } from '../common/size.js';
import { isBytes } from '../formats/boards/bytes.js';
import { DLPC347X_COMMANDS, FLASH_READ_BYTES, FLASH_WRITE_BYTES, type FlashDataType } from '../protocols/dlpc347x.js';
import { encodeRequest, i2cWrite, type Channel } from './channel.js';
import { checkProgress, pieces, type ProgressOptions } from './progress.js';
import { boardError, pollUntil, type Transport } from './transport.js';

const FLASH_LENGTH = integer(1, 2 ** 24, '');
/** TI's blocks are whole words, and nothing says that the controller takes less. */
const WORD_BYTES = 4;
/** With its opcode, a piece of this size is shorter than the command that loads the order table. */
const LEAST_PIECE_BYTES = 16;
/** The time is not published; this is generous. */
const ERASE = { intervalUs: 50_000, timeoutUs: 120_000_000, goal: 'the flash to be erased' };

export interface FlashAccess {
  precheckFlash(type: FlashDataType, byteLength: number): Promise<void>;
  writeFlash(type: FlashDataType, bytes: Uint8Array, options?: ProgressOptions): Promise<void>;
  readFlash(type: FlashDataType, byteLength: number, options?: ProgressOptions): Promise<Uint8Array>;
}

function padToWords(bytes: Uint8Array): Uint8Array {
  if (!isBytes(bytes) || bytes.length === 0) throw invalidOption('Flash data must be a Uint8Array that is not empty.');
  const padded = new Uint8Array(roundUp(bytes.length, WORD_BYTES)).fill(0xff);
  padded.set(bytes);
  return padded;
}

/** Tries a transfer at `length`, then at half of that and so on. Resolves to the first length that goes through. */
async function longestThatWorks(length: number, transfer: (length: number) => Promise<unknown>): Promise<number> {
  try {
    await transfer(length);
    return length;
  } catch (error) {
    const isLinkLost = error instanceof MicromirrorError && error.code !== 'BOARD_ERROR';
    if (isLinkLost || length <= LEAST_PIECE_BYTES) throw error;
    return longestThatWorks(length / 2, transfer);
  }
}

export function createFlashAccess(
  transport: Transport,
  { read, write }: Channel<typeof DLPC347X_COMMANDS>,
  checkStatus: () => Promise<void>,
  clearErrors: () => Promise<unknown>,
): FlashAccess {
  let [readBytes, writeBytes] = [FLASH_READ_BYTES, FLASH_WRITE_BYTES];

  /** Asks without judging the reply's length, which a firmware that lacks the command may get wrong. */
  async function ask(name: string, replyLength: number, values?: object): Promise<Uint8Array> {
    await i2cWrite(transport, encodeRequest(DLPC347X_COMMANDS, 'read', name, values));
    return transport.read(replyLength);
  }

  /** Only one source has this command, so its answer counts only if it lets a single word pass. */
  async function hasRoom(byteLength: number): Promise<boolean> {
    const [forWord] = await ask('flashPrecheck', 1, { byteLength: WORD_BYTES });
    const forAll = await ask('flashPrecheck', 1, { byteLength });
    return forWord !== 0 || !DLPC347X_COMMANDS.flashPrecheck.read.reply.decode(forAll).sizeError;
  }

  async function readInto(
    type: FlashDataType,
    bytes: Uint8Array,
    stage: 'read' | 'verify',
    progress: ProgressOptions,
  ): Promise<void> {
    await write('flashDataType', { type });
    for (const { offset, data } of pieces(bytes, readBytes, stage, progress)) {
      // The length is sent before the first piece, and again before a shorter last one.
      if (offset === 0 || data.length !== readBytes) await write('flashDataLength', { byteLength: data.length });
      data.set((await read(offset === 0 ? 'flashReadStart' : 'flashReadContinue')).data);
    }
  }

  async function program(bytes: Uint8Array, progress: ProgressOptions): Promise<void> {
    // No long write is harmless, so the adapter's limit on writes shows only here. Each try starts at byte 0.
    let tries = 0;
    writeBytes = await longestThatWorks(writeBytes, async (length) => {
      if (tries++ > 0) await clearErrors();
      const data = bytes.subarray(0, length);
      await write('flashDataLength', { byteLength: data.length });
      await write('flashWriteStart', { data });
    });
    for (const { offset, data } of pieces(bytes, writeBytes, 'write', progress)) {
      if (offset === 0) continue;
      if (data.length !== writeBytes) await write('flashDataLength', { byteLength: data.length });
      await write('flashWriteContinue', { data });
    }
  }

  return {
    async precheckFlash(type, byteLength) {
      const wholeLength = roundUp(checkOption('byteLength', FLASH_LENGTH, byteLength), WORD_BYTES);
      await write('flashDataType', { type });
      const fits = await hasRoom(wholeLength);
      readBytes = await longestThatWorks(FLASH_READ_BYTES, async (length) => {
        await write('flashDataLength', { byteLength: length });
        await ask('flashReadStart', length);
      });
      // An adapter that limits reads limits writes too, and a write has its opcode as well.
      if (readBytes < FLASH_READ_BYTES) writeBytes = Math.max(readBytes / 2, LEAST_PIECE_BYTES);
      await clearErrors();
      if (fits) return;
      throw boardError(
        `The flash has no room for ${byteLength} bytes of ${type}, so nothing was erased. Pack fewer patterns.`,
      );
    },
    async writeFlash(type, given, progress = {}) {
      checkProgress(progress);
      const bytes = padToWords(given);
      await write('flashDataType', { type });
      // If the controller missed the type, the erase would take whatever was selected before.
      await checkStatus();
      await write('flashErase');
      await pollUntil(transport, async () => !(await read('shortStatus')).erasing, ERASE);
      await program(bytes, progress);
      await checkStatus();

      const found = new Uint8Array(bytes.length);
      await readInto(type, found, 'verify', progress);
      const wrong = bytes.findIndex((byte, i) => byte !== found[i]);
      if (wrong < 0 || transport.dryRun) return;
      throw boardError(`The flash differs at byte ${wrong} of ${bytes.length} from what was written. Upload again.`);
    },
    async readFlash(type, byteLength, progress = {}) {
      checkProgress(progress);
      const bytes = new Uint8Array(roundUp(checkOption('byteLength', FLASH_LENGTH, byteLength), WORD_BYTES));
      await readInto(type, bytes, 'read', progress);
      await checkStatus();
      return bytes.slice(0, byteLength);
    },
  };
}
