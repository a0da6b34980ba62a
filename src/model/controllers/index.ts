import type { ControllerId } from '../../devices/devices.js';
import { createDlpc2607Driver } from '../../drivers/dlpc2607.js';
import { createDlpc900Driver } from '../../drivers/dlpc900.js';
import type { Transport } from '../../drivers/transport.js';
import type { Board } from '../board.js';
import type { Controller } from '../controller.js';

/** A controller's model, and what a simulated host must know to talk to it. */
export interface ControllerModel {
  /** A program models one chip, so the others' code is not loaded. */
  readonly load: () => Promise<new (board: Board) => Controller>;
  /** Finds the command in the bytes of a write. */
  readonly opcodeOf: (bytes: Uint8Array) => number | undefined;
  /** Switches to the video port, for a controller that starts on something else. */
  readonly selectVideo: ((transport: Transport) => Promise<unknown>) | null;
}

const DLPC2607_READ = 0x15;

const DLPC347X: ControllerModel = {
  load: async () => (await import('./dlpc3479/controller.js')).Dlpc3479,
  opcodeOf: (bytes) => bytes[0],
  selectVideo: null,
};

function hidOpcodeOf(report: Uint8Array): number {
  return report[4] + 256 * report[5];
}

async function selectDlpc900Video(transport: Transport): Promise<void> {
  const { write } = createDlpc900Driver(transport);
  await write('displayMode', { mode: 'video' });
  await write('receiver', { input: 'hdmi' });
}

const MODELS: Readonly<Record<ControllerId, ControllerModel>> = {
  dlpc2607: {
    load: async () => (await import('./dlpc2607/controller.js')).Dlpc2607,
    opcodeOf: (bytes) => bytes[bytes[0] === DLPC2607_READ ? 1 : 0],
    selectVideo: (transport) => createDlpc2607Driver(transport).write('source', { source: 'parallel' }),
  },
  dlpc3479: DLPC347X,
  dlpc350: {
    load: async () => (await import('./dlpc350/controller.js')).Dlpc350,
    opcodeOf: hidOpcodeOf,
    selectVideo: null,
  },
  dlpc8445: {
    load: async () => (await import('./dlpc8445/controller.js')).Dlpc8445,
    opcodeOf: (bytes) => bytes[1],
    selectVideo: null,
  },
  dlpc3470: DLPC347X,
  dlpc3478: DLPC347X,
  dlpc900: {
    load: async () => (await import('./dlpc900/controller.js')).Dlpc900,
    opcodeOf: hidOpcodeOf,
    selectVideo: selectDlpc900Video,
  },
};

export function controllerModelOf({ chipset }: Board): ControllerModel {
  return MODELS[chipset.controller];
}

export async function createController(board: Board): Promise<Controller> {
  const Class = await controllerModelOf(board).load();
  return new Class(board);
}
