import { invalidOption } from '../common/option-table.js';
import type { UsbLink } from '../devices/controllers/controller.js';
import { devices, type Device } from '../devices/devices.js';
import { controllerOf } from '../devices/records.js';

/** The vendor and product IDs by which a USB board is found. */
export type UsbIds = Pick<UsbLink, 'vendorId' | 'productId'>;

/** Undefined unless the device's controller is a USB HID device. */
export function usbIdsOf(device: Device): UsbIds | undefined {
  const link = controllerOf(device)?.link;
  return link?.bus === 'usb' ? { vendorId: link.vendorId, productId: link.productId } : undefined;
}

/** The Cypress USB-to-I2C bridge of TI's DLPC347x evaluation modules. */
export const BRIDGE_IDS: UsbIds = { vendorId: 0x04b4, productId: 0x000a };

/** Whether the device's evaluation module has that bridge. */
export function hasBridge(device: Device): boolean {
  return controllerOf(device)?.family === 'dlpc347x';
}

export function hasIds(board: UsbIds, { vendorId, productId }: UsbIds): boolean {
  return board.vendorId === vendorId && board.productId === productId;
}

/** As `lsusb` prints them, such as "0451:6401". */
export function formatIds({ vendorId, productId }: UsbIds): string {
  return [vendorId, productId].map((part) => part.toString(16).padStart(4, '0')).join(':');
}

/** The IDs of a device that has USB HID. Any other device is refused. */
export function hidIdsOf(device: Device): UsbIds {
  const ids = usbIdsOf(device);
  if (ids) return ids;
  const bridge = hasBridge(device) ? ' For its evaluation module, call openBridgeTransport.' : '';
  throw invalidOption(`The ${device.id} has no USB controller. \`device\` must be ${listDevices(usbIdsOf)}.${bridge}`);
}

/** The devices that pass a test, as "a, b or c". */
export function listDevices(isWanted: (device: Device) => unknown): string {
  const ids = devices.filter(isWanted).map(({ id }) => id);
  return `${ids.slice(0, -1).join(', ')} or ${ids[ids.length - 1]}`;
}

/** Skips a call that comes within a second of the last. Listing USB devices is too slow to do for each report. */
export function atMostEverySecond(task: () => Promise<void>): () => Promise<void> {
  let lastMs = -Infinity;
  return async () => {
    if (performance.now() - lastMs < 1000) return;
    await task();
    lastMs = performance.now();
  };
}
