import { messageOf } from '../../common/errors.js';
import { checkOptions, type OptionsOf } from '../../common/option-table.js';
import { BRIDGE_OPTIONS, checkBridgeDevice, openBridge } from '../../drivers/bridge/transport.js';
import type { BridgeBoard } from '../../drivers/bridge/webusb.js';
import { boardError, type Transport } from '../../drivers/transport.js';
import { BRIDGE_IDS, hasIds, type UsbIds } from '../../drivers/usb-link.js';
import { loadOptionalPeer } from './optional-peer.js';
import { chooseBoard, USB_OPTIONS } from './usb.js';
import { watchProcess } from './watch-process.js';

/** Only `usb` 3 says where a device is plugged in. */
interface NodeBridge extends BridgeBoard {
  readonly bus?: string;
  readonly ports?: readonly number[];
  readonly serialNumber?: string | null;
}

/** The part of `usb` 2 and 3 that we use. */
interface UsbModule {
  WebUSB: new (options: { allowedDevices: UsbIds[] }) => { getDevices(): Promise<NodeBridge[]> };
}

const OPTIONS = { ...BRIDGE_OPTIONS, ...USB_OPTIONS };

/** Which module `openBridgeTransport` opens. */
export type BridgeOptions = OptionsOf<typeof OPTIONS> & { device: string };

/** The attached bridges. A path is the bus and ports, or else the serial number, or else the place in this list. */
export async function listBridges(): Promise<{ path: string; board: BridgeBoard }[]> {
  const { WebUSB } = await loadOptionalPeer<UsbModule>('usb', "A DLPC347x module's USB port");
  try {
    const found = await new WebUSB({ allowedDevices: [BRIDGE_IDS] }).getDevices();
    const boards = found.filter((each) => hasIds(each, BRIDGE_IDS));
    const names = boards.map((board) => (board.ports ? `${board.bus}-${board.ports.join('.')}` : board.serialNumber));
    const isUnique = (name: unknown): boolean => names.filter((each) => each === name).length === 1;
    return boards.map((board, i) => ({ board, path: (isUnique(names[i]) && names[i]) || `bridge-${i + 1}` }));
  } catch (cause) {
    throw boardError(`The USB devices cannot be listed (${messageOf(cause)}). Check that this system has USB.`, cause);
  }
}

/**
 * Opens the USB bridge of a DLPC347x evaluation module, through the optional package usb. It holds the module's I2C
 * bus until `close`, a time-out, Ctrl-C or the program's end.
 */
export async function openBridgeTransport(options: BridgeOptions): Promise<Transport & { close(): Promise<void> }> {
  const { usbPath, ...given } = checkOptions(OPTIONS, options);
  checkBridgeDevice(given.device);
  const cure = " On Linux it needs a udev rule. For a board that is wired to the host's own I2C bus, give `i2cBus`.";
  const { board } = chooseBoard(await listBridges(), BRIDGE_IDS, usbPath, cure);
  return openBridge(board, given, watchProcess);
}
