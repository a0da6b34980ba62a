import { checkOptions, type OptionsOf, type OptionSpec } from '../common/option-table.js';
import { BRIDGE_OPTIONS, checkBridgeDevice, openBridge, type WatchHost } from '../drivers/bridge/transport.js';
import type { BridgeBoard } from '../drivers/bridge/webusb.js';
import type { Transport } from '../drivers/transport.js';
import { BRIDGE_IDS, hasIds } from '../drivers/usb-link.js';
import { allowedDevices, askForDevices, noneChosen } from './permission.js';

const boardOption: OptionSpec<BridgeBoard> = {
  help: 'the USBDevice to use (default: the only bridge already allowed, or else the one that the user picks)',
  expected: 'a USBDevice',
  accept: (value) => (typeof Object(value).controlTransferIn === 'function' ? (value as BridgeBoard) : undefined),
};

const OPTIONS = { ...BRIDGE_OPTIONS, board: boardOption };

/** Which module `openBridgeTransport` opens. */
export type BridgeOptions = OptionsOf<typeof OPTIONS> & { device: string };

async function chooseBridge(): Promise<BridgeBoard> {
  const allowed = (await allowedDevices<BridgeBoard>('usb')).filter((each) => hasIds(each, BRIDGE_IDS));
  const [board] = allowed.length === 1 ? allowed : await askForDevices<BridgeBoard>('usb', BRIDGE_IDS);
  if (board) return board;
  throw noneChosen();
}

const watchPage: WatchHost = (close) => {
  const onHide = (): void => void close('The page was left.');
  globalThis.addEventListener?.('pagehide', onHide);
  return () => globalThis.removeEventListener?.('pagehide', onHide);
};

/**
 * Opens the USB bridge of a DLPC347x evaluation module through WebUSB, and holds the module's I2C bus until `close`.
 * The first time, call it from a click: the browser asks the user.
 */
export async function openBridgeTransport(options: BridgeOptions): Promise<Transport & { close(): Promise<void> }> {
  const { board, ...given } = checkOptions(OPTIONS, options);
  checkBridgeDevice(given.device);
  return openBridge(board ?? (await chooseBridge()), given, watchPage);
}
