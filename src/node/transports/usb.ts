import { messageOf, MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, required, text, type OptionsOf } from '../../common/option-table.js';
import { deviceOption, getDevice } from '../../devices/devices.js';
import { boardError, sleep, type Transport } from '../../drivers/transport.js';
import { listUsbDevices, usbIdsOf, type UsbIds } from '../../drivers/usb-link.js';
import { DEFAULT_TIMEOUT_MS, noAnswer, TIMEOUT_OPTIONS, withDeadline } from './deadline.js';
import { loadOptionalPeer } from './optional-peer.js';

/** The part of node-hid 3 that we use. */
interface NodeHid {
  devicesAsync(vendorId: number, productId: number): Promise<{ path?: string; interface: number }[]>;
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

async function findBoard(hid: NodeHid, { vendorId, productId }: UsbIds, wanted?: string): Promise<string> {
  const found = await hid.devicesAsync(vendorId, productId);
  // A board has more than one HID interface, and TI's library talks to the first.
  const first = Math.min(...found.map((each) => each.interface));
  const paths = [...new Set(found.flatMap((each) => (each.path && each.interface === first ? [each.path] : [])))];
  const candidates = paths.filter((path) => path === (wanted ?? path));
  if (candidates.length === 1) return candidates[0];

  const id = [vendorId, productId].map((part) => part.toString(16).padStart(4, '0')).join(':');
  if (paths.length === 0) throw boardError(`No USB device ${id} was found. Check the board's power and cable.`);
  throw boardError(`Set \`usbPath\` to one of the USB devices ${id}: ${paths.join(', ')}.`);
}

async function openBoard(hid: NodeHid, ids: UsbIds, wanted?: string): Promise<HidDevice> {
  const path = await findBoard(hid, ids, wanted);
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
  const ids = usbIdsOf(device);
  if (!ids) {
    throw invalidOption(`The ${device.id} has no USB controller. \`device\` must be ${listUsbDevices()}.`);
  }
  const hid = await loadOptionalPeer<NodeHid>('node-hid', 'USB');
  let board: HidDevice | undefined = await openBoard(hid, ids, usbPath);

  async function transfer<Result>(task: (open: HidDevice) => Promise<Result>): Promise<Result> {
    if (!board) throw new MicromirrorError('CLOSED', 'The USB transport is closed. Open it again.');
    try {
      return await withDeadline(task(board), timeoutMs);
    } catch (cause) {
      if (!(cause instanceof MicromirrorError)) {
        throw boardError(`A USB transfer failed (${messageOf(cause)}). Check the board's power and cable.`, cause);
      }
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
      board = await openBoard(hid, ids, usbPath);
    },
  };
}
