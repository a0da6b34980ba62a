import { invalidOption } from '../../../common/option-table.js';
import type { Dlpc347xLimits } from '../../../devices/controllers/dlpc347x.js';
import type { Device } from '../../../devices/devices.js';
import { controllerOf } from '../../../devices/records.js';

/** The limits of a device's controller, which must be of this family. */
export function limitsOf(device: Device): Dlpc347xLimits {
  const controller = controllerOf(device);
  if (controller?.family === 'dlpc347x') return controller.limits;
  throw invalidOption(`The ${device.id} is not driven by a DLPC347x.`);
}
