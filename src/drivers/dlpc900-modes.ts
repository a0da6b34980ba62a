// Brings a DLPC900 from whatever state it is in to a pattern mode.
import type { Dlpc900Dmd } from '../devices/dmds/dmd.js';
import { DMDS } from '../devices/dmds/index.js';
import type { DLPC900_COMMANDS } from '../protocols/dlpc900.js';
import type { Channel } from './channel.js';
import type { Receiver } from './dlpc900-sequence.js';
import { boardError, pollUntil, unlessRefusal, type Transport } from './transport.js';

export const DLPC900_DMDS = DMDS.filter((dmd) => dmd.controller === 'dlpc900');

export interface Link extends Channel<typeof DLPC900_COMMANDS> {
  readonly transport: Transport;
}

/** What is known of the board at the other end. */
export interface Board {
  readonly dmd: Dlpc900Dmd | undefined;
  /** Whether it named its DMD. A dry run or a stand-in does not, and then its status bits mean nothing. */
  readonly isIdentified: boolean;
}

/** The guide gives about 300 ms for a change of mode. It gives no time for a lock, or for leaving standby. */
const PATIENCE = { intervalUs: 100_000, timeoutUs: 10_000_000 };
const SETTLE_US = 1_000_000;
const SOCKETS = { hdmi: 'HDMI socket', displayport: 'DisplayPort socket', off: 'parallel port' };

export function stop({ write }: Link): Promise<void> {
  return write('patternControl', { action: 'stop' });
}

/** Stops the patterns, and says whether the controller may be in a pattern mode. Video mode refuses a stop. */
export async function stopIfInPatternMode(link: Link, isIdentified = true): Promise<boolean> {
  const state = await link.read('displayMode').catch(unlessRefusal);
  if (isIdentified && state && state.mode === 'video' && !link.transport.dryRun) return false;
  await stop(link).catch(unlessRefusal);
  return true;
}

/** TI's errata DLPT028: a change of mode, or leaving standby, can freeze blocks of mirrors until they are parked. */
export async function parkAndUnpark({ write }: Link): Promise<void> {
  // Firmware before 4.1 has no such command.
  const isParked = await write('park', { enabled: true }).then(() => true, unlessRefusal);
  if (isParked) await write('park', { enabled: false });
}

export async function leaveStandby({ transport, read, write }: Link): Promise<void> {
  const state = await read('power').catch(unlessRefusal);
  if (state && state.mode !== 'standby' && !transport.dryRun) return;
  await write('power', { mode: 'normal' }).catch(unlessRefusal);
  await transport.wait(SETTLE_US);
  if (!state) return;
  const isAwake = async (): Promise<boolean> => (await read('power')).mode === 'normal';
  await pollUntil(transport, () => isAwake().catch(unlessRefusal), {
    ...PATIENCE,
    goal: 'the controller to leave standby',
  });
}

/** Reads the DMD type, and refuses another DMD than the one expected. */
export async function identify({ read }: Link, expected: Dlpc900Dmd | undefined): Promise<Board> {
  const { code } = (await read('dmdType').catch(unlessRefusal)) || { code: 0 };
  if (code === 0) return { dmd: expected, isIdentified: false };
  const dmd = DLPC900_DMDS.find(({ typeCode }) => typeCode === code);
  if (!expected || dmd === expected) return { dmd, isIdentified: true };
  throw boardError(
    `The patterns are for the ${expected.id}, but the board has ${dmd ? `a ${dmd.id}` : `a DMD of the unknown type ${code}`}. ` +
      `Nothing was loaded. ${dmd ? `Pack again with --device ${dmd.id}, or attach` : 'Attach'} the right board.`,
  );
}

async function enterVideoPatternMode(link: Link, { dmd, isIdentified }: Board, given?: Receiver): Promise<void> {
  const { transport, read, write } = link;
  await write('displayMode', { mode: 'video' });
  const present = await read('receiver').catch(unlessRefusal);
  const input = given ?? (present && present.input === 'displayport' ? 'displayport' : 'hdmi');
  // A board that takes its video on the parallel port may have no receiver.
  await write('receiver', { input }).catch((error: unknown) =>
    given && given !== 'off' ? Promise.reject(error) : unlessRefusal(error),
  );
  if (dmd?.controllerCount === 2) await write('videoPort', { port: 'dual-1-2' });

  const size = dmd ? ` of ${dmd.width}x${dmd.height}` : '';
  const cure =
    `Plug a running source${size}, at up to 120 Hz, into the board's ${SOCKETS[input]}. ` +
    `For another socket, set \`receiver\` to ${input === 'hdmi' ? 'displayport' : 'hdmi'}.`;
  if (isIdentified || transport.dryRun) {
    const isLocked = async (): Promise<boolean> => (await read('mainStatus')).sourceLocked;
    await pollUntil(transport, isLocked, { ...PATIENCE, goal: 'the controller to lock to a video source', cure });
  } else await transport.wait(SETTLE_US);
  await write('displayMode', { mode: 'video-pattern' });
  const hasChanged = async (): Promise<boolean> => (await read('displayMode')).mode === 'video-pattern';
  await pollUntil(transport, hasChanged, { ...PATIENCE, goal: 'video-pattern mode, which needs a video source', cure });
}

/** Leaves the controller stopped, out of idle and unparked, ready for pattern definitions. */
export async function enterPatternMode(
  link: Link,
  board: Board,
  source: 'memory' | 'video',
  receiver?: Receiver,
): Promise<void> {
  const { write } = link;
  const mayBeIdle = await stopIfInPatternMode(link, board.isIdentified);
  if (mayBeIdle) await write('idle', { enabled: false }).catch(unlessRefusal);
  if (source === 'video') await enterVideoPatternMode(link, board, receiver);
  else await write('displayMode', { mode: 'on-the-fly' });
  await stop(link);
  if (!mayBeIdle) await write('idle', { enabled: false });
  await parkAndUnpark(link);
}
