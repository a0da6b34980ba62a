import type { Chipset } from '../devices/chipsets.js';
import type { Device } from '../devices/devices.js';
import type { Clock } from './clock.js';
import type { SumPool } from './light/mirror-sums.js';
import type { Log } from './log.js';
import type { Signals } from './signals.js';

/** What every part needs. */
export interface Bench {
  readonly device: Device;
  readonly chipset: Chipset;
  readonly clock: Clock;
  readonly log: Log;
  readonly signals: Signals;
  readonly sums: SumPool;
}
