/** Finds the records behind a `Device`. It is apart from `devices.ts` so that the core entry loads fewer of them. */
import { CONTROLLERS, type ControllerRecord } from './controllers/index.js';
import type { Device } from './devices.js';
import type { DmdRecord } from './dmds/dmd.js';
import { DMDS } from './dmds/index.js';
import type { SourceLimits } from './source-limits.js';

/** Everything known of a device's DMD, or null for a custom size. */
export function dmdOf({ id }: Pick<Device, 'id'>): DmdRecord | null {
  return DMDS.find((dmd) => dmd.id === id) ?? null;
}

/** Everything known of a device's controller, or null for a custom size. */
export function controllerOf({ controller }: Pick<Device, 'controller'>): ControllerRecord | null {
  return controller && CONTROLLERS[controller];
}

/** What a device's video port accepts, or null if that is unknown. */
export function sourceLimitsOf(device: Device): SourceLimits | null {
  const dmd = dmdOf(device);
  return dmd && 'sourceLimits' in dmd ? dmd.sourceLimits : (controllerOf(device)?.sourceLimits ?? null);
}
