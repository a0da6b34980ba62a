import { messageOf } from '../../common/errors.js';
import { checkOptions, integer, required, type OptionsOf } from '../../common/option-table.js';
import { DEFAULT_TIMEOUT_MS, TIMEOUT_OPTIONS, withDeadline } from '../../drivers/deadline.js';
import { I2C_ADDRESS_OPTIONS } from '../../drivers/bridge/transport.js';
import { boardError, closedError, sleep, type Transport } from '../../drivers/transport.js';
import { formatOpcode } from '../../protocols/commands.js';
import { DEFAULT_I2C_ADDRESS } from '../../protocols/dlpc347x.js';
import { loadOptionalPeer } from './optional-peer.js';

/** The part of i2c-bus 5 that we use. It takes Buffers only, and opens the device file at the first transfer. */
interface I2cModule {
  openPromisified(busNumber: number): Promise<I2cBus>;
}

interface I2cBus {
  i2cWrite(address: number, length: number, bytes: Buffer): Promise<{ bytesWritten: number }>;
  i2cRead(address: number, length: number, into: Buffer): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
}

export const I2C_OPTIONS = {
  /** There is no default, since writing to a guessed bus could harm another chip. */
  i2cBus: integer(0, 2 ** 20, 'the N of /dev/i2c-N that the board is on'),
  ...I2C_ADDRESS_OPTIONS,
  ...TIMEOUT_OPTIONS,
};

/** Where `openI2cTransport` finds the controller. */
export type I2cOptions = OptionsOf<typeof I2C_OPTIONS> & { i2cBus: number };

const CURES: Readonly<Record<string, string>> = {
  ENOENT: 'Check `i2cBus`, and that the i2c-dev module is loaded.',
  EACCES: 'Join the group that owns the device file.',
  EBUSY: 'A kernel driver holds that address; unbind it first.',
};

/** Opens a DLPC347x or DLPC2607 on a Linux I2C bus, through the optional package i2c-bus. */
export async function openI2cTransport(options: I2cOptions): Promise<Transport & { close(): Promise<void> }> {
  const given = checkOptions(I2C_OPTIONS, options);
  const { i2cBus, i2cAddress: address = DEFAULT_I2C_ADDRESS, timeoutMs = DEFAULT_TIMEOUT_MS } = given;
  const busNumber = required(i2cBus, 'i2cBus', '1 for /dev/i2c-1');
  const i2c = await loadOptionalPeer<I2cModule>('i2c-bus', 'I2C');
  let bus: I2cBus | undefined = await i2c.openPromisified(busNumber);
  const where = `${formatOpcode(address)} on /dev/i2c-${busNumber}`;

  async function transfer(length: number, task: (open: I2cBus) => Promise<number>): Promise<void> {
    if (!bus) throw closedError('I2C');
    const moving = task(bus).catch((cause: NodeJS.ErrnoException) => {
      const cure = CURES[cause.code ?? ''] ?? "Check the board's power, the wiring and `i2cAddress`.";
      throw boardError(`A transfer with ${where} failed (${messageOf(cause)}). ${cure}`, cause);
    });
    const moved = await withDeadline(moving, timeoutMs);
    if (moved !== length)
      throw boardError(`A transfer with ${where} moved ${moved} of ${length} bytes. Check the wiring.`);
  }

  return {
    wait: sleep,
    write: (bytes) =>
      transfer(
        bytes.length,
        async (open) => (await open.i2cWrite(address, bytes.length, Buffer.from(bytes))).bytesWritten,
      ),
    async read(length) {
      const into = Buffer.alloc(length);
      await transfer(length, async (open) => (await open.i2cRead(address, length, into)).bytesRead);
      return Uint8Array.from(into);
    },
    async close() {
      const closing = bus;
      bus = undefined;
      if (closing) await withDeadline(closing.close(), timeoutMs).catch(() => undefined);
    },
  };
}
