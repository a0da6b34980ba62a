import { version } from '../../../package.json';
import { inFile, MicromirrorError } from '../../common/errors.js';
import {
  checkOptions,
  choice,
  invalidOption,
  required,
  text,
  type CheckedOptions,
  type OptionsOf,
} from '../../common/option-table.js';
import { deviceOption, getDevice, type Device } from '../../devices/devices.js';
import { controllerOf } from '../../devices/records.js';
import { probeBoard, type BoardFacts } from '../../drivers/probe.js';
import { boardError, type Transport } from '../../drivers/transport.js';
import { usbIdsOf } from '../../drivers/usb-link.js';
import { readBytes } from '../files/read.js';
import { listBridges } from '../transports/bridge.js';
import { listHidBoards } from '../transports/usb.js';
import { chooseDestination, openBoard, type DestinationName } from './destination.js';
import { CONNECTION_OPTIONS } from './options.js';

export const PROBE_CONNECTION_OPTIONS = {
  ...CONNECTION_OPTIONS,
  usbPath: text('PATH', 'probe only this USB board (default: all)'),
  flash: text('FILE', "the model's flash, as upload saved it; it is only read"),
};

export const PROBE_OPTIONS = {
  to: choice(['usb', 'i2c', 'model'], 'where to look (default: on the I2C bus if one is given, and else on USB)'),
  device: {
    ...deviceOption,
    help: "look only for this device's kind of controller; the model needs it (default: any on USB, a DLPC347x on I2C)",
  },
  ...PROBE_CONNECTION_OPTIONS,
};

/** The options of `probeBoards`. */
export type ProbeOptions = OptionsOf<typeof PROBE_OPTIONS>;
type Given = CheckedOptions<typeof PROBE_OPTIONS>;

/** One board, and what it said. */
export interface ProbedBoard extends Readonly<BoardFacts> {
  readonly to: 'usb' | 'i2c' | 'model';
  /** On USB, the value for `usbPath`. On I2C, the device file. Null for the model. */
  readonly path: string | null;
}

/** What `probeBoards` found, with what a bug report needs to know of the host. */
export interface ProbeResult {
  readonly host: { readonly micromirror: string; readonly node: string; readonly platform: string };
  readonly boards: readonly ProbedBoard[];
  /** The kinds of board that could not be looked for, and why. */
  readonly notices: readonly string[];
}

/** One device of each family that has a USB port. */
const USB_DEVICES = ['dlp4500', 'dlp6500', 'dlp4710'];
const DEFAULT_I2C_DEVICE = 'dlp4710';

async function openModel(device: string, path: string | undefined, flash: Uint8Array | undefined): Promise<Transport> {
  const { createProjector } = await import('../../model/projector.js');
  try {
    const projector = await createProjector({ device, flash });
    await projector.powerOn();
    return projector;
  } catch (error) {
    throw path ? inFile(path, error) : error;
  }
}

async function listPaths(device: Device): Promise<string[]> {
  const ids = usbIdsOf(device);
  const boards = await (ids ? listHidBoards(ids) : listBridges());
  return boards.map(({ path }) => path);
}

async function probeUsb(given: Given): Promise<Omit<ProbeResult, 'host'>> {
  const kinds = (given.device ? [given.device] : USB_DEVICES).map((id) => getDevice(id));
  const boards: ProbedBoard[] = [];
  const passedOver: string[] = [];
  const failures = new Map<Device, MicromirrorError>();
  for (const device of kinds) {
    const paths = await listPaths(device).catch((error: unknown) => {
      if (!(error instanceof MicromirrorError)) throw error;
      failures.set(device, error);
      return [];
    });
    for (const path of paths) {
      const open = (): Promise<Transport> => openBoard('usb', device.id, { ...given, usbPath: path });
      if (path === (given.usbPath ?? path)) boards.push({ to: 'usb', path, ...(await probeBoard(device, open)) });
      else passedOver.push(path);
    }
  }
  const reasons = [...new Set([...failures.values()].map(({ message }) => message))];
  if (failures.size === kinds.length) {
    const [{ code }] = failures.values();
    throw new MicromirrorError(code, `No board can be looked for. ${reasons.join(' ')}`);
  }
  if (given.usbPath !== undefined && boards.length === 0) {
    const others =
      passedOver.length > 0 ? `Set \`usbPath\` to one of ${passedOver.join(', ')}.` : 'Check its power and cable.';
    throw boardError([`There is no board at ${given.usbPath}.`, others, ...reasons].join(' '));
  }
  const notices = reasons.map((reason) => {
    const missed = [...failures].filter(([, { message }]) => message === reason);
    const names = missed.map(([device]) => controllerOf(device)?.family.replace('dlpc', 'DLPC'));
    return `No ${names.join(' or ')} was looked for. ${reason}`;
  });
  return { boards, notices };
}

async function probeOne(to: DestinationName, id: string, given: Given): Promise<ProbedBoard> {
  if (to === 'model') {
    const flash = given.flash === undefined ? undefined : await readBytes(given.flash);
    return { to, path: null, ...(await probeBoard(getDevice(id), () => openModel(id, given.flash, flash))) };
  }
  const path = `/dev/i2c-${required(given.i2cBus, 'i2cBus', '1 for /dev/i2c-1')}`;
  return { to, path, ...(await probeBoard(getDevice(id), () => openBoard('i2c', id, given))) };
}

/** Lists the attached boards, or the model, and asks each what it is and how it is. It changes no setting. */
export async function probeBoards(options: ProbeOptions = {}): Promise<ProbeResult> {
  const given = checkOptions(PROBE_OPTIONS, options);
  if (given.to === 'model') required(given.device, 'device', 'dlp4500');
  const { device = DEFAULT_I2C_DEVICE } = given;
  if (!controllerOf(getDevice(device)))
    throw invalidOption(`${device} is only a size, and has no controller to probe.`);
  const to = chooseDestination({ device }, given);
  const host = { micromirror: version, node: process.versions.node, platform: `${process.platform}-${process.arch}` };
  return {
    host,
    ...(to === 'usb' ? await probeUsb(given) : { boards: [await probeOne(to, device, given)], notices: [] }),
  };
}
