import { invalidOption } from '../common/option-table.js';
import type { ModelFacts } from './controllers/model-facts.js';
import { devices, type ControllerId, type Device } from './devices.js';
import { controllerOf, dmdOf } from './records.js';
import type { SupplyRules } from './dmd-ratings.js';

/** What the model needs to know of a controller and its DMD. */
export interface Chipset extends ModelFacts {
  readonly controller: ControllerId;
  readonly supplies: SupplyRules;
}

/** A device's chipset, or null if its controller is not modelled or its DMD's supplies are unknown. */
export function findChipset(device: Device): Chipset | null {
  const controller = controllerOf(device);
  const supplies = dmdOf(device)?.supplies;
  return controller?.model && supplies ? { ...controller.model, controller: controller.id, supplies } : null;
}

/** Refuses a device whose chipset is not modelled. */
export function chipsetOf(device: Device): Chipset {
  const chipset = findChipset(device);
  if (chipset) return chipset;
  const modelled = devices.filter(findChipset).map(({ id }) => id);
  throw invalidOption(`There is no model of the ${device.id}'s chipset. Set \`device\` to ${modelled.join(', ')}.`);
}

/** The time to send one bit to every mirror. */
export function dmdLoadUs({ width, height }: Device, { dmdLines, dmdLineMbps }: Chipset): number {
  return (width * height) / (dmdLines * dmdLineMbps);
}
