import { messageOf, MicromirrorError } from '../../common/errors.js';
import { checkOptions, required, text, type OptionsOf } from '../../common/option-table.js';
import { deviceOption, getDevice } from '../../devices/devices.js';
import { DEFAULT_TIMEOUT_MS, noAnswer, TIMEOUT_OPTIONS, withDeadline } from '../../drivers/deadline.js';
import { boardError, closedError, sleep, usbFailure, type Transport } from '../../drivers/transport.js';
import { atMostEverySecond, formatIds, hidIdsOf, type UsbIds } from '../../drivers/usb-link.js';
import { BoardTracker, type ListedBoard } from './board-tracker.js';
import { loadOptionalPeer } from './optional-peer.js';

/** The part of node-hid 3 that we use. */
interface NodeHid {
  devicesAsync(
    vendorId: number,
    productId: number,
  ): Promise<{ path?: string; serialNumber?: string; interface: number }[]>;
  HIDAsync: { open(path: string): Promise<HidDevice> };
}

interface HidDevice {
  write(bytes: Buffer): Promise<number>;
  /** Gives an empty buffer, or none, when the time runs out. */
  read(timeoutMs: number): Promise<Buffer | undefined>;
  close(): Promise<void>;
}

export const USB_OPTIONS = {
  usbPath: text('PATH', 'which USB board, if there are several (default: the only one)'),
  ...TIMEOUT_OPTIONS,
};

const OPTIONS = { device: deviceOption, ...USB_OPTIONS };
/** node-hid needs a report ID in front of each report, although these controllers do not number theirs. */
const REPORT_ID = 0;

/** Which board `openUsbTransport` opens. */
export type UsbOptions = OptionsOf<typeof OPTIONS> & { device: string };

function loadNodeHid(): Promise<NodeHid> {
  return loadOptionalPeer<NodeHid>('node-hid', "A DLPC350's or DLPC900's USB port");
}

/** The attached boards of one kind. */
export async function listHidBoards({ vendorId, productId }: UsbIds): Promise<ListedBoard[]> {
  const found = await (await loadNodeHid()).devicesAsync(vendorId, productId).catch((cause: unknown) => {
    throw usbFailure(cause);
  });
  // A board has more than one HID interface, and TI's library talks to the first.
  const first = Math.min(...found.map((each) => each.interface));
  const boards = new Map<string, ListedBoard>();
  for (const { path, serialNumber, interface: index } of found) {
    if (path && index === first) boards.set(path, { path, serialNumber });
  }
  return [...boards.values()];
}

/** The board at the wanted path, or the only one. */
export function chooseBoard<Board extends ListedBoard>(
  boards: Board[],
  ids: UsbIds,
  wanted?: string,
  cure = '',
): Board {
  const candidates = boards.filter(({ path }) => path === (wanted ?? path));
  if (candidates.length === 1) return candidates[0];
  const id = formatIds(ids);
  if (boards.length === 0) throw boardError(`No USB device ${id} was found. Check the board's power and cable.${cure}`);
  throw boardError(`Set \`usbPath\` to one of the USB devices ${id}: ${boards.map(({ path }) => path).join(', ')}.`);
}

async function openBoard({ path }: ListedBoard): Promise<HidDevice> {
  const hid = await loadNodeHid();
  return hid.HIDAsync.open(path).catch((cause: unknown) => {
    throw boardError(
      `${path} cannot be opened (${messageOf(cause)}). Close other programs that use the board; ` +
        'on Linux, allow access with a udev rule.',
      cause,
    );
  });
}

/** Opens a DLPC350 or DLPC900 board through the optional package node-hid. */
export async function openUsbTransport(options: UsbOptions): Promise<Required<Omit<Transport, 'dryRun'>>> {
  const { usbPath, timeoutMs = DEFAULT_TIMEOUT_MS, ...rest } = checkOptions(OPTIONS, options);
  const device = getDevice(required(rest.device, 'device', 'dlp4500'));
  const ids = hidIdsOf(device);
  const listed = await listHidBoards(ids);
  const chosen = chooseBoard(listed, ids, usbPath);
  const tracker = new BoardTracker(chosen, listed, usbPath !== undefined);
  let board: HidDevice | undefined = await openBoard(chosen);

  /** Any write may restart a DLPC350, and a board that was attached since the last list would pass for it. */
  const noteOtherBoards = atMostEverySecond(async () => tracker.remember(await listHidBoards(ids)));

  async function transfer<Result>(task: (open: HidDevice) => Promise<Result>): Promise<Result> {
    if (!board) throw closedError('USB');
    try {
      return await withDeadline(task(board), timeoutMs);
    } catch (cause) {
      if (!(cause instanceof MicromirrorError)) throw usbFailure(cause);
      // A reply that came late would be taken for the answer to the next command.
      await close();
      throw cause;
    }
  }

  async function close(): Promise<void> {
    const closing = board;
    board = undefined;
    // A board that has restarted is gone already.
    if (closing) await withDeadline(closing.close(), timeoutMs).catch(() => undefined);
  }

  return {
    close,
    wait: sleep,
    async write(report) {
      if (board && device.controller === 'dlpc350') await noteOtherBoards();
      await transfer((open) => open.write(Buffer.from([REPORT_ID, ...report])));
    },
    read: () =>
      transfer(async (open) => {
        const report = await open.read(timeoutMs);
        if (report?.length) return Uint8Array.from(report);
        throw noAnswer(timeoutMs);
      }),
    async reconnect() {
      await close();
      board = await openBoard(tracker.findAgain(await listHidBoards(ids)));
    },
  };
}
