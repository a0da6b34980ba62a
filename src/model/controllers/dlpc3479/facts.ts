import type { Dlpc347xController } from '../../../devices/controllers/dlpc347x.js';
import { controllerOf } from '../../../devices/records.js';
import type { Board } from '../../board.js';

/** The record of the board's controller: a DLPC3470, a DLPC3478 or a DLPC3479. */
export function factsOf({ device }: Board): Dlpc347xController {
  return controllerOf(device) as Dlpc347xController;
}
