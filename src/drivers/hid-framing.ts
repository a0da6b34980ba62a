import { HidAssembler, REPORT_BYTES, requestBody, toReports, type HidMessage } from '../protocols/hid.js';
import type { Framing, Request } from './channel.js';
import { boardError, type Transport } from './transport.js';

/** How many replies to earlier requests may be passed over before the link counts as out of step. */
const MAX_STALE_REPLIES = 16;

/**
 * Sends messages as 64-byte reports. Writes are numbered and acknowledged. Reads go unnumbered, as in TI's DLPC350
 * library, unless `matchesReplies` is set: then each reply must repeat its request's number.
 */
export function hidFraming(transport: Transport, { matchesReplies = false } = {}): Framing {
  let count = 0;
  /** A controller repeats the numbers. A stand-in for one may leave them all at 0. */
  let repeatsNumbers: boolean | undefined;

  async function send({ opcode, parameters }: Request, flags: Omit<HidMessage, 'body'>): Promise<void> {
    for (const report of toReports({ ...flags, body: requestBody(opcode, parameters) })) await transport.write(report);
  }

  async function nextMessage(): Promise<HidMessage> {
    const assembler = new HidAssembler();
    let reply: HidMessage | undefined;
    while (!reply) reply = assembler.add(await transport.read(REPORT_BYTES));
    return reply;
  }

  /** Passes over replies that an interrupted program, or a request that timed out, left behind. */
  async function replyTo({ label }: Request, sequence: number): Promise<HidMessage> {
    for (let stale = 0; stale <= MAX_STALE_REPLIES; stale++) {
      const reply = await nextMessage();
      if (!matchesReplies || transport.dryRun) return reply;
      if (reply.sequence !== 0) repeatsNumbers = true;
      if (reply.sequence === sequence || !repeatsNumbers) return reply;
    }
    throw boardError(
      `No reply to ${label} had its sequence byte, ${sequence}. Close other programs that use the board, and try again.`,
    );
  }

  async function ask(request: Request): Promise<HidMessage> {
    // Other programs leave reads at 0, so that number would match what they left behind.
    if (matchesReplies && count % 256 === 0) count++;
    const sequence = matchesReplies ? count++ % 256 : 0;
    await send(request, { read: true, wantsReply: true, sequence });
    return replyTo(request, sequence);
  }

  function bodyOf({ error, body }: HidMessage, { label }: Request): Uint8Array {
    if (!error) return body;
    throw boardError(`The controller refused ${label}. Check its values, and that the controller's mode allows it.`);
  }

  return {
    async write(request) {
      const sequence = count++ % 256;
      await send(request, { wantsReply: !request.unacknowledged, sequence });
      if (!request.unacknowledged) bodyOf(await replyTo(request, sequence), request);
    },
    async read(request) {
      let reply = await ask(request);
      if (matchesReplies && !transport.dryRun && repeatsNumbers === undefined) {
        // The first reply has no number. Asking again tells one that was left behind from a stand-in's.
        reply = await ask(request);
        repeatsNumbers ??= false;
      }
      const body = bodyOf(reply, request);
      if (body.length > 0 || transport.dryRun) return body;
      throw boardError(`The controller's reply to ${request.label} was empty. Check that its mode allows the command.`);
    },
  };
}
