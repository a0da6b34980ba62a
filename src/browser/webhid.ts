import { messageOf, MicromirrorError } from '../common/errors.js';
import {
  checkOptions,
  integer,
  invalidOption,
  required,
  type OptionsOf,
  type OptionSpec,
} from '../common/option-table.js';
import { deviceOption, getDevice } from '../devices/devices.js';
import { boardError, sleep, type Transport } from '../drivers/transport.js';
import { listUsbDevices, usbIdsOf, type UsbIds } from '../drivers/usb-link.js';

/** The part of WebHID's HIDDevice that the transport uses. */
export interface HidBoard extends UsbIds, EventTarget {
  readonly opened: boolean;
  readonly collections: readonly { readonly usagePage?: number }[];
  open(): Promise<void>;
  close(): Promise<void>;
  sendReport(reportId: number, data: BufferSource): Promise<void>;
}

interface Hid {
  getDevices(): Promise<HidBoard[]>;
  requestDevice(options: { filters: UsbIds[] }): Promise<HidBoard[]>;
}

const boardOption: OptionSpec<HidBoard> = {
  help: 'the HIDDevice to use (default: the only board already allowed, or else the one that the user picks)',
  expected: 'an HIDDevice',
  accept: (value) => (typeof Object(value).sendReport === 'function' ? (value as HidBoard) : undefined),
};

const OPTIONS = {
  device: deviceOption,
  board: boardOption,
  timeoutMs: integer(1, 600_000, 'how long to wait for each reply (default: 10000)'),
};

/** Which board `openUsbTransport` opens. */
export type UsbOptions = OptionsOf<typeof OPTIONS> & { device: string };

/** These controllers do not number their reports. */
const REPORT_ID = 0;
const FIRST_VENDOR_USAGE_PAGE = 0xff00;

function webHid(): Hid {
  const hid = (globalThis.navigator as { hid?: Hid } | undefined)?.hid;
  if (hid) return hid;
  throw new MicromirrorError(
    'MISSING_DEPENDENCY',
    'USB needs WebHID, which is missing here. Use Chrome or Edge on a computer, with a page from HTTPS or localhost.',
  );
}

/** A board may show several HID interfaces. Commands go to the one that its vendor defines. */
function commandInterfaces(found: HidBoard[], { vendorId, productId }: UsbIds): HidBoard[] {
  const matching = found.filter((each) => each.vendorId === vendorId && each.productId === productId);
  const vendorDefined = matching.filter(({ collections }) =>
    collections.some(({ usagePage = 0 }) => usagePage >= FIRST_VENDOR_USAGE_PAGE),
  );
  return vendorDefined.length > 0 ? vendorDefined : matching;
}

async function allowedBoards(ids: UsbIds): Promise<HidBoard[]> {
  return commandInterfaces(await webHid().getDevices(), ids);
}

async function chooseBoard(ids: UsbIds): Promise<HidBoard> {
  const allowed = await allowedBoards(ids);
  if (allowed.length === 1) return allowed[0];
  const chosen = await webHid()
    .requestDevice({ filters: [ids] })
    .catch((cause: unknown) => {
      throw boardError(`The browser would not list USB devices (${messageOf(cause)}). Ask from a click.`, cause);
    });
  const [board] = commandInterfaces(chosen, ids);
  if (board) return board;
  throw new MicromirrorError('CANCELLED', 'No board was chosen. If none was listed, check its power and cable.');
}

/** An open board, and the reports that it has sent and nobody has read. */
class Connection {
  readonly board: HidBoard;
  readonly #reports: Uint8Array[] = [];
  #wake: (() => void) | undefined;
  #isClosed = false;

  private constructor(board: HidBoard) {
    this.board = board;
    board.addEventListener('inputreport', this);
  }

  static async open(board: HidBoard): Promise<Connection> {
    try {
      if (!board.opened) await board.open();
      return new Connection(board);
    } catch (cause) {
      throw boardError(
        `The board cannot be opened (${messageOf(cause)}). Close other programs that use it; ` +
          'on Linux, allow access with a udev rule.',
        cause,
      );
    }
  }

  handleEvent(event: Event): void {
    const { buffer, byteOffset, byteLength } = (event as Event & { data: DataView }).data;
    this.#reports.push(new Uint8Array(buffer, byteOffset, byteLength).slice());
    this.#wake?.();
  }

  async write(report: Uint8Array): Promise<void> {
    this.#checkOpen();
    await this.board.sendReport(REPORT_ID, new Uint8Array(report)).catch((cause: unknown) => {
      throw boardError(`A USB transfer failed (${messageOf(cause)}). Check the board's power and cable.`, cause);
    });
  }

  async read(timeoutMs: number): Promise<Uint8Array> {
    if (this.#reports.length === 0 && !this.#isClosed) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        timer = setTimeout(resolve, timeoutMs);
      });
      clearTimeout(timer);
    }
    this.#checkOpen();
    const report = this.#reports.shift();
    if (report) return report;
    // A reply that came late would be taken for the answer to the next command.
    await this.close();
    throw new MicromirrorError('TIMEOUT', `The board did not answer within ${timeoutMs} ms. Power it off and on.`);
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#wake?.();
    this.board.removeEventListener('inputreport', this);
    // A board that has restarted is gone already.
    await this.board.close().catch(() => undefined);
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new MicromirrorError('CLOSED', 'The USB transport is closed. Open it again.');
  }
}

/** Opens a DLPC350 or DLPC900 board through WebHID. The first time, call it from a click: the browser asks the user. */
export async function openUsbTransport(options: UsbOptions): Promise<Required<Omit<Transport, 'dryRun'>>> {
  const { device: id, board, timeoutMs = 10_000 } = checkOptions(OPTIONS, options);
  const device = getDevice(required(id, 'device', 'dlp4500'));
  const ids = usbIdsOf(device);
  if (!ids) {
    throw invalidOption(`WebHID reaches no controller of the ${device.id}. \`device\` must be ${listUsbDevices()}.`);
  }
  if (board && commandInterfaces([board], ids).length === 0) {
    throw invalidOption(`\`board\` is not a ${device.controller?.toUpperCase()}. Pass another, or change \`device\`.`);
  }
  let connection = await Connection.open(board ?? (await chooseBoard(ids)));
  // A restarted board is a new HIDDevice. Remember the other boards, so that the new one can be picked out.
  const others = new Set(await allowedBoards(ids));
  others.delete(connection.board);

  return {
    write: (report) => connection.write(report),
    read: () => connection.read(timeoutMs),
    wait: sleep,
    close: () => connection.close(),
    async reconnect() {
      await connection.close();
      const returned = (await allowedBoards(ids)).find((each) => !others.has(each));
      if (!returned)
        throw boardError('The board has not come back. If it has restarted, the user must allow it again.');
      connection = await Connection.open(returned);
    },
  };
}
