/** Writing the DLPC350's flash, in the steps of TI's host library. */
import { MicromirrorError, messageOf } from '../common/errors.js';
import { formatOpcode } from '../protocols/commands.js';
import { FLASH_CHIP, FLASH_CHUNK_BYTES, flashChecksum } from '../protocols/dlpc350.js';
import type { Dlpc350Channel } from './dlpc350-sequence.js';
import { pieces, type ProgressOptions } from './progress.js';
import { boardError, pollUntil, unlessRefusal, type Transport } from './transport.js';

/** TI's tools wait this long before they look for the restarted controller. */
const RESTART_US = 5_000_000;
const RETURN = { intervalUs: 500_000, timeoutUs: 30_000_000 };
const BUSY = { intervalUs: 20_000, timeoutUs: 60_000_000, goal: 'the flash' };
const REPAIR = "To repair it, pack with TI's firmware file and upload that, or write the file with TI's GUI.";

/** Waits for a controller that has left the USB bus to come back and answer. */
async function awaitRestart(
  transport: Transport,
  isUp: () => Promise<boolean>,
  goal: string,
  cure: string,
): Promise<void> {
  await transport.wait(RESTART_US);
  const isBack = async (): Promise<boolean> => {
    await transport.reconnect?.();
    return isUp();
  };
  let lastRefusal = '';
  const note = (error: unknown): false => {
    lastRefusal = `${messageOf(error)} `;
    return unlessRefusal(error);
  };
  await pollUntil(transport, () => isBack().catch(note), { ...RETURN, goal, cure: '' }).catch((cause: unknown) => {
    if (!(cause instanceof MicromirrorError)) throw cause;
    const reason = cause.code === 'TIMEOUT' && lastRefusal !== `${cause.message} ` ? lastRefusal : '';
    throw new MicromirrorError(cause.code, `${cause.message.trim()} ${reason}${cure}`, { cause });
  });
}

async function restartApplication(transport: Transport, { read, write }: Dlpc350Channel, cure: string): Promise<void> {
  await write('leaveBootloader');
  const isInitialized = async (): Promise<boolean> => (await read('hardwareStatus')).initialized;
  await awaitRestart(transport, isInitialized, 'the controller to restart', cure);
}

/** Whether the bootloader answers. The application refuses its commands. */
export function isInBootloader({ read }: Dlpc350Channel): Promise<boolean> {
  return read('flashInfo', { item: 'checksum' }).then(() => true, unlessRefusal);
}

/** Restarts a controller that an interrupted upload left in its bootloader. */
export async function leaveBootloader(transport: Transport, channel: Dlpc350Channel): Promise<void> {
  try {
    await restartApplication(
      transport,
      channel,
      `If it stays in its bootloader, the firmware is incomplete. ${REPAIR}`,
    );
  } catch (cause) {
    // The board has answered, so the fault is its own and no time-out of the link.
    throw cause instanceof MicromirrorError && cause.code === 'TIMEOUT' ? boardError(cause.message, cause) : cause;
  }
}

/** Sector sizes differ between chips, and with others we could not be sure of sparing the bootloader. */
async function checkChip(transport: Transport, { read, write }: Dlpc350Channel): Promise<void> {
  const manufacturerId = (await read('flashInfo', { item: 'manufacturer' })).value & 0xffff;
  const deviceId = (await read('flashInfo', { item: 'device' })).value & 0xffff;
  if ((manufacturerId === FLASH_CHIP.manufacturerId && deviceId === FLASH_CHIP.deviceId) || transport.dryRun) return;
  await write('leaveBootloader');
  throw boardError(
    `The flash chip (maker ${formatOpcode(manufacturerId)}, device ${formatOpcode(deviceId)}) is not the ` +
      "LightCrafter 4500's, so nothing was erased. Pack with `firmware`, and write that file with your board maker's tool.",
  );
}

async function eraseAndWrite(
  transport: Transport,
  { read, write }: Dlpc350Channel,
  start: number,
  bytes: Uint8Array,
  progress: ProgressOptions,
): Promise<void> {
  const whenIdle = (): Promise<void> =>
    pollUntil(transport, async () => !(await read('flashInfo', { item: 'checksum' })).busy, BUSY);

  await write('flashAlgorithm', { algorithm: FLASH_CHIP.algorithm });
  for (const { offset } of pieces(bytes, FLASH_CHIP.sectorBytes, 'erase', progress)) {
    // This write is acknowledged, so an erase never follows an offset that the controller missed.
    await write('flashOffset', { offset: start + offset });
    await write('flashEraseSector');
    await whenIdle();
  }
  await write('flashOffset', { offset: start });
  await write('flashLength', { byteLength: bytes.length });
  for (const { data } of pieces(bytes, FLASH_CHUNK_BYTES, 'write', progress)) await write('flashData', { data });
  await write('flashChecksum');
  await whenIdle();
  const [found, expected] = [(await read('flashInfo', { item: 'checksum' })).value, flashChecksum(bytes)];
  if (found !== expected && !transport.dryRun) throw boardError(`The flash's checksum is ${found}, not ${expected}.`);
  progress.onProgress?.({ stage: 'verify', doneBytes: bytes.length, totalBytes: bytes.length });
}

/** Restarts in the bootloader, rewrites the sectors from `start` on, and restarts the application. */
export async function rewriteFlash(
  transport: Transport,
  channel: Dlpc350Channel,
  start: number,
  bytes: Uint8Array,
  progress: ProgressOptions,
): Promise<void> {
  if (start < FLASH_CHIP.bootloaderBytes || start % FLASH_CHIP.sectorBytes !== 0) {
    throw boardError(`Flash offset ${start} is not the start of a sector after the bootloader, so nothing was erased.`);
  }
  if (start + bytes.length > FLASH_CHIP.byteLength) {
    throw new MicromirrorError(
      'LIMIT_EXCEEDED',
      `This needs ${start + bytes.length} bytes of flash, and there are ${FLASH_CHIP.byteLength}. Use fewer images.`,
    );
  }
  await channel.write('enterBootloader', { enter: true });
  const answers = async (): Promise<boolean> => !(await channel.read('flashInfo', { item: 'checksum' })).busy;
  await awaitRestart(transport, answers, 'the bootloader', 'Nothing was erased. Upload again.');
  await checkChip(transport, channel);
  try {
    await eraseAndWrite(transport, channel, start, bytes, progress);
  } catch (cause) {
    throw new MicromirrorError(
      cause instanceof MicromirrorError ? cause.code : 'BOARD_ERROR',
      `${messageOf(cause)} The firmware is incomplete, but the bootloader is intact. ${REPAIR}`,
      { cause },
    );
  }
  await restartApplication(transport, channel, 'The flash is written. To start it, upload with `startOnly`.');
}
