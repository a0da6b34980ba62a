import type { Direction } from '../protocols/commands.js';
import { BUSY, decodeReplyFrame, encodeRequestFrame, REPLY_HEADER_BYTES } from '../protocols/dlpc8445-frame.js';
import { DLPC8445_COMMANDS } from '../protocols/dlpc8445.js';
import { createChannel, type Channel, type Request } from './channel.js';
import { boardError, checkTransport, pollUntil, type Transport } from './transport.js';

/** The host side of a DLPC8445, over I2C. A command that fails rejects; those that restart it get no reply. */
export type Dlpc8445Driver = Channel<typeof DLPC8445_COMMANDS>;

/** Long enough to erase a whole flash. */
const PATIENCE = { intervalUs: 10_000, timeoutUs: 300_000_000, goal: 'the controller to finish a command' };

/** Makes a driver for the dlp472tp. */
export function createDlpc8445Driver(transport: Transport): Dlpc8445Driver {
  checkTransport(transport);
  async function exchange(
    direction: Direction,
    { label, opcode, parameters }: Request,
    length: number,
  ): Promise<Uint8Array> {
    await transport.write(encodeRequestFrame(direction, opcode, parameters));
    let frame: Uint8Array = new Uint8Array();
    // An error takes one byte of data.
    const isDone = async (): Promise<boolean> =>
      ((frame = await transport.read(REPLY_HEADER_BYTES + Math.max(length, 1)))[0] & BUSY) === 0;
    await pollUntil(transport, isDone, PATIENCE);
    const reply = decodeReplyFrame(frame);
    if (typeof reply === 'string') throw boardError(`The controller refused ${label}: ${reply}.`);
    return reply;
  }

  return createChannel(DLPC8445_COMMANDS, {
    async write(request) {
      if (!request.unacknowledged) await exchange('write', request, 0);
      else await transport.write(encodeRequestFrame('unacknowledged', request.opcode, request.parameters));
    },
    read: (request, length) => exchange('read', request, length),
  });
}
