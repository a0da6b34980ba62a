import { invalidOption } from '../common/option-table.js';
import type { ModelFacts } from './controllers/model-facts.js';
import { devices, type ControllerId, type Device } from './devices.js';
import { controllerOf, dmdOf } from './records.js';
import type { Rail, SupplyRules } from './dmd-ratings.js';

/** What the model needs to know of a controller and its DMD. */
export interface Chipset extends ModelFacts {
  readonly controller: ControllerId;
  readonly supplies: SupplyRules;
}

const switched = (name: string): Rail => ({ name, volts: 1, range: [1, 1] });

/** For a DMD whose supplies we have no source for. Its rails are only on (1) or off (0), and are never shown as volts. */
export const UNKNOWN_SUPPLIES: SupplyRules = {
  source: 'unknown',
  logic: [switched('VLOGIC')],
  offset: switched('VOFFSET'),
  bias: switched('VBIAS'),
  reset: switched('VRESET'),
  deltas: [],
  dischargedVolts: 0,
  biasDelay: null,
};

/** A device's chipset, or null if its controller is not modelled. */
export function findChipset(device: Device): Chipset | null {
  const controller = controllerOf(device);
  const supplies = dmdOf(device)?.supplies ?? UNKNOWN_SUPPLIES;
  return controller?.model ? { ...controller.model, controller: controller.id, supplies } : null;
}

/** Refuses a device whose chipset is not modelled. */
export function chipsetOf(device: Device): Chipset {
  const chipset = findChipset(device);
  if (chipset) return chipset;
  const modelled = devices.filter(findChipset).map(({ id }) => id);
  throw invalidOption(`There is no model of the ${device.id}'s chipset. Set \`device\` to ${modelled.join(', ')}.`);
}

/** The time to send one bit to every mirror, or 0 if the bus is unknown. */
export function dmdLoadUs({ width, height }: Device, { dmdLines, dmdLineMbps }: Chipset): number {
  return dmdLines && dmdLineMbps ? (width * height) / (dmdLines * dmdLineMbps) : 0;
}
