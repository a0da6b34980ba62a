import { MicromirrorError } from '../common/errors.js';
import { checkOptions, invalidOption, required, type OptionsOf, type OptionSpec } from '../common/option-table.js';
import { deviceOption, getDevice } from '../devices/devices.js';
import { DEFAULT_TIMEOUT_MS, TIMEOUT_OPTIONS } from '../drivers/deadline.js';
import { boardError, sleep, unlessRefusal, type Transport } from '../drivers/transport.js';
import { atMostEverySecond, hasIds, hidIdsOf, type UsbIds } from '../drivers/usb-link.js';
import { HidConnection, type HidBoard } from './hid-connection.js';
import { allowedDevices, askForDevices, noneChosen } from './permission.js';

const boardOption: OptionSpec<HidBoard> = {
  help: 'the HIDDevice to use (default: the only board already allowed, or else the one that the user picks)',
  expected: 'an HIDDevice',
  accept: (value) => (typeof Object(value).sendReport === 'function' ? (value as HidBoard) : undefined),
};

const permissionOption: OptionSpec<() => unknown> = {
  help:
    'is called when the browser has forgotten a board that restarted. Show a button, and resolve when it is clicked: ' +
    'the browser then asks for the board again (default: it asks at any click in the next 30 s)',
  expected: 'a function',
  accept: (value) => (typeof value === 'function' ? (value as () => unknown) : undefined),
};

const OPTIONS = { device: deviceOption, board: boardOption, onPermissionLost: permissionOption, ...TIMEOUT_OPTIONS };

/** Which board `openUsbTransport` opens. */
export type UsbOptions = OptionsOf<typeof OPTIONS> & { device: string };

const FIRST_VENDOR_USAGE_PAGE = 0xff00;
const NOT_BACK = 'The board has not come back. If it has restarted, the user must allow it again, from a click.';

/** A board may show several HID interfaces. Commands go to the one that its vendor defines. */
function commandInterfaces(found: HidBoard[], ids: UsbIds): HidBoard[] {
  const matching = found.filter((each) => hasIds(each, ids));
  const vendorDefined = matching.filter(({ collections }) =>
    collections.some(({ usagePage = 0 }) => usagePage >= FIRST_VENDOR_USAGE_PAGE),
  );
  return vendorDefined.length > 0 ? vendorDefined : matching;
}

async function allowedBoards(ids: UsbIds): Promise<HidBoard[]> {
  return commandInterfaces(await allowedDevices('hid'), ids);
}

async function askForBoard(ids: UsbIds): Promise<HidBoard> {
  const [board] = commandInterfaces(await askForDevices('hid', ids), ids);
  if (board) return board;
  throw noneChosen();
}

/** Opens a DLPC350 or DLPC900 board through WebHID. The first time, call it from a click: the browser asks the user. */
export async function openUsbTransport(options: UsbOptions): Promise<Required<Omit<Transport, 'dryRun'>>> {
  const { device: id, board, onPermissionLost, timeoutMs = DEFAULT_TIMEOUT_MS } = checkOptions(OPTIONS, options);
  const device = getDevice(required(id, 'device', 'dlp4500'));
  const ids = hidIdsOf(device);
  if (board && commandInterfaces([board], ids).length === 0) {
    throw invalidOption(`\`board\` is not a ${device.controller?.toUpperCase()}. Pass another, or change \`device\`.`);
  }
  const allowed = await allowedBoards(ids);
  const first = board ?? (allowed.length === 1 ? allowed[0] : await askForBoard(ids));
  // A restarted board is a new HIDDevice. Remember the other boards, so that the new one can be picked out.
  let others = allowed.filter((each) => each !== first);
  let connection = await HidConnection.open(first, timeoutMs);
  let misses = 0;

  /** Any write may restart a DLPC350, and a board that was allowed since the last list would pass for it. */
  const noteOtherBoards = atMostEverySecond(async () => {
    const present = await allowedBoards(ids);
    if (present.includes(connection.board)) others = present.filter((each) => each !== connection.board);
  });

  /** Chromium forgets a device without a serial number when it leaves the bus, and only a click may ask for it. */
  async function askAgain(): Promise<HidBoard> {
    const mayReturn = !connection.isGone && misses++ === 0;
    if (mayReturn) throw boardError(NOT_BACK);
    await onPermissionLost?.();
    const chosen = await askForBoard(ids).catch(unlessRefusal);
    if (!chosen) throw boardError(NOT_BACK);
    if (!others.includes(chosen)) return chosen;
    throw new MicromirrorError('CANCELLED', 'That is not the board that restarted. Start again, and choose that one.');
  }

  return {
    async write(report) {
      if (device.controller === 'dlpc350') await noteOtherBoards();
      await connection.write(report);
    },
    read: () => connection.read(),
    wait: sleep,
    close: () => connection.close(),
    async reconnect() {
      await connection.close();
      const present = await allowedBoards(ids);
      const returned = present.filter((each) => !others.includes(each));
      // If another board has gone, the new one may be that one.
      const isCertain = returned.length === 1 && others.every((each) => present.includes(each));
      connection = await HidConnection.open(isCertain ? returned[0] : await askAgain(), timeoutMs);
      misses = 0;
    },
  };
}
