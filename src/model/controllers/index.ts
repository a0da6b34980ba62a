import { invalidOption } from '../../common/option-table.js';
import type { ControllerId } from '../../devices/devices.js';
import { createDlpc2607Driver } from '../../drivers/dlpc2607.js';
import type { Transport } from '../../drivers/transport.js';
import type { Board } from '../board.js';
import type { Controller } from '../controller.js';
import { Dlpc2607 } from './dlpc2607/controller.js';
import { Dlpc3479 } from './dlpc3479/controller.js';
import { Dlpc350 } from './dlpc350/controller.js';
import { Dlpc8445 } from './dlpc8445/controller.js';

/** A controller's model, and what a simulated host must know to talk to it. */
export interface ControllerModel {
  readonly Class: new (board: Board) => Controller;
  /** Finds the command in the bytes of a write. */
  readonly opcodeOf: (bytes: Uint8Array) => number | undefined;
  /** Switches to the video port, for a controller that starts on its splash screen. */
  readonly selectVideo: ((transport: Transport) => Promise<unknown>) | null;
}

const DLPC2607_READ = 0x15;

const MODELS: Readonly<Record<ControllerId, ControllerModel | null>> = {
  dlpc2607: {
    Class: Dlpc2607,
    opcodeOf: (bytes) => bytes[bytes[0] === DLPC2607_READ ? 1 : 0],
    selectVideo: (transport) => createDlpc2607Driver(transport).write('source', { source: 'parallel' }),
  },
  dlpc3479: { Class: Dlpc3479, opcodeOf: (bytes) => bytes[0], selectVideo: null },
  dlpc350: { Class: Dlpc350, opcodeOf: (bytes) => bytes[4] + 256 * bytes[5], selectVideo: null },
  dlpc8445: { Class: Dlpc8445, opcodeOf: (bytes) => bytes[1], selectVideo: null },
  dlpc3470: null,
  dlpc3478: null,
  dlpc900: null,
};

export function controllerModelOf({ chipset, device }: Board): ControllerModel {
  const model = MODELS[chipset.controller];
  if (!model) throw invalidOption(`There is no model of the ${device.id}'s controller.`);
  return model;
}

export function createController(board: Board): Controller {
  const { Class } = controllerModelOf(board);
  return new Class(board);
}
