import { checkArgument, NUMBER, record } from '../common/json-shape.js';
import { formatOpcode } from '../protocols/commands.js';
import {
  DLPC2607_COMPOUND_COMMANDS,
  DLPC2607_ID,
  DLPC2607_REGISTERS,
  PARK_US,
  READ_REQUEST,
} from '../protocols/dlpc2607.js';
import { createChannel, i2cRead, i2cWrite, type Channel, type Framing } from './channel.js';
import { boardError, checkTransport, pollUntil, type Transport } from './transport.js';

type Registers = Channel<typeof DLPC2607_REGISTERS>;

/** The host side of a DLPC2607, over I2C. `write` and `read` take its registers. */
export interface Dlpc2607Driver extends Registers {
  /** The commands that the controller's own processor runs. Each call waits until it has. */
  readonly compound: Channel<typeof DLPC2607_COMPOUND_COMMANDS>;
  /** Refuses another controller, and waits until it is initialised. */
  connect(): Promise<void>;
  /** Writes the three current codes, and applies them together. */
  setLedCurrents(codes: { red: number; green: number; blue: number }): Promise<void>;
  /** Parks the DMD, resets the controller, and waits until it takes commands again. */
  reset(): Promise<void>;
}

/** The datasheet's wait for a host that cannot see INIT_DONE. */
const INITIALIZATION_US = 100_000;
const BOOT = { intervalUs: 10_000, timeoutUs: 10_000_000, goal: 'the controller to initialise' };
/** TI's library gives up after the same time. */
const COMPOUND = { intervalUs: 1000, timeoutUs: 2_000_000 };

function registerFraming(transport: Transport): Framing {
  return {
    write: (request) => i2cWrite(transport, request),
    async read({ label, opcode }, replyLength) {
      await transport.write(Uint8Array.of(READ_REQUEST, opcode));
      return i2cRead(transport, label, replyLength);
    },
  };
}

function compoundFraming(transport: Transport, { write, read }: Registers): Framing {
  const data = DLPC2607_REGISTERS.compoundData.write.parameters;
  async function run(label: string, code: number): Promise<void> {
    await write('compoundBusy', { value: 1 });
    await write('compoundCommand', { code });
    const isDone = async (): Promise<boolean> => (await read('compoundBusy')).value === 0;
    await pollUntil(transport, isDone, { ...COMPOUND, goal: `${label} to finish` });
  }
  return {
    async write({ label, opcode, parameters }) {
      await write('compoundData', data.decode(parameters));
      await run(label, opcode);
    },
    async read({ label, opcode }) {
      await run(label, opcode);
      return data.encode(await read('compoundData'));
    },
  };
}

/** Makes a driver for the dlp2000 or the dlp3000. */
export function createDlpc2607Driver(transport: Transport): Dlpc2607Driver {
  checkTransport(transport);
  const registers = createChannel(DLPC2607_REGISTERS, registerFraming(transport));
  const compound = createChannel(DLPC2607_COMPOUND_COMMANDS, compoundFraming(transport, registers));
  const { write, read } = registers;

  async function connect(): Promise<void> {
    const isReady = async (): Promise<boolean> => {
      const { id, initialized } = await read('deviceStatus');
      if (id === DLPC2607_ID || transport.dryRun) return initialized;
      throw boardError(
        `The controller's ID is ${formatOpcode(id)}, but a DLPC2607's is ${formatOpcode(DLPC2607_ID)}. ` +
          'Check the board, the bus and the address.',
      );
    };
    await pollUntil(transport, isReady, BOOT);
  }

  return {
    ...registers,
    compound,
    connect,
    async setLedCurrents(codes) {
      const { red, green, blue } = checkArgument('codes', record({ red: NUMBER, green: NUMBER, blue: NUMBER }), codes);
      await write('redCurrent', { value: red });
      await write('greenCurrent', { value: green });
      await write('blueCurrent', { value: blue });
      await compound.write('applyLedCurrents', { enabled: true });
    },
    async reset() {
      await write('park', { enabled: true });
      await transport.wait(PARK_US);
      await write('reset', { enabled: true });
      await transport.wait(INITIALIZATION_US);
      await connect();
    },
  };
}
