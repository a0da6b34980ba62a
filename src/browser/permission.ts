// Asks the browser for USB devices, through WebHID or WebUSB, and turns its refusals into our errors.
import { messageOf, MicromirrorError } from '../common/errors.js';
import { boardError } from '../drivers/transport.js';
import type { UsbIds } from '../drivers/usb-link.js';

interface DeviceApi<Board> extends Partial<EventTarget> {
  getDevices(): Promise<Board[]>;
  /** Missing in a worker. WebHID gives a list, and WebUSB one device. */
  requestDevice?(options: { filters: UsbIds[] }): Promise<Board | Board[]>;
}

type ApiName = 'hid' | 'usb';

const TITLES = { hid: 'WebHID', usb: 'WebUSB' };

export function deviceApi<Board>(name: ApiName): DeviceApi<Board> {
  const api = (globalThis.navigator as Partial<Record<ApiName, DeviceApi<Board>>> | undefined)?.[name];
  if (api) return api;
  throw new MicromirrorError(
    'MISSING_DEPENDENCY',
    `USB needs ${TITLES[name]}, which is missing here. Use Chrome or Edge on a computer, with a page from HTTPS or localhost.`,
  );
}

/** The attached devices that the user has allowed this site to use. */
export async function allowedDevices<Board>(name: ApiName): Promise<Board[]> {
  const api = deviceApi<Board>(name);
  try {
    return await api.getDevices();
  } catch (cause) {
    throw new MicromirrorError(
      'MISSING_DEPENDENCY',
      `This page may not use ${TITLES[name]} (${messageOf(cause)}). Allow "${name}" in its Permissions-Policy header, ` +
        `and with allow="${name}" on any iframe around it.`,
      { cause },
    );
  }
}

/** Shows the browser's list of devices. Resolves to nothing if the user picks none. */
export async function askForDevices<Board>(name: ApiName, ids: UsbIds): Promise<Board[]> {
  const api = deviceApi<Board>(name);
  if (!api.requestDevice) {
    throw new MicromirrorError(
      'MISSING_DEPENDENCY',
      'A worker cannot ask the user for a board. Open the transport once from a click in the page, and close it.',
    );
  }
  try {
    return [await api.requestDevice({ filters: [ids] })].flat() as Board[];
  } catch (cause) {
    if ((cause as Error).name === 'NotFoundError') return [];
    throw boardError(`The browser would not list USB devices (${messageOf(cause)}). Ask from a click.`, cause);
  }
}

export function noneChosen(): MicromirrorError {
  return new MicromirrorError('CANCELLED', 'No board was chosen. If none was listed, check its power and cable.');
}
