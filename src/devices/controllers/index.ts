import type { ControllerId, VideoController } from './controller.js';
import { DLPC2607 } from './dlpc2607.js';
import { DLPC3470 } from './dlpc3470.js';
import { DLPC3478 } from './dlpc3478.js';
import { DLPC3479 } from './dlpc3479.js';
import type { Dlpc347xController } from './dlpc347x.js';
import { DLPC350, type Dlpc350Controller } from './dlpc350.js';
import { DLPC8445 } from './dlpc8445.js';
import { DLPC900, type Dlpc900Controller } from './dlpc900.js';

/** Everything known of a controller. Testing `family` narrows it to that family's limits. */
export type ControllerRecord = Dlpc350Controller | Dlpc900Controller | Dlpc347xController | VideoController;

export const CONTROLLERS: Readonly<Record<ControllerId, ControllerRecord>> = {
  dlpc3479: DLPC3479,
  dlpc350: DLPC350,
  dlpc2607: DLPC2607,
  dlpc8445: DLPC8445,
  dlpc3470: DLPC3470,
  dlpc3478: DLPC3478,
  dlpc900: DLPC900,
};
