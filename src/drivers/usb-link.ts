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

/** The devices that are reached over USB, as "a, b or c". */
export function listUsbDevices(): string {
  const ids = devices.filter(usbIdsOf).map(({ id }) => id);
  return `${ids.slice(0, -1).join(', ')} or ${ids[ids.length - 1]}`;
}
