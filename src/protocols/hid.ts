/**
 * The USB framing of the DLPC350 and DLPC900. A message is cut into reports, and only the first has the header:
 *
 *     flags | sequence | u16 length of the body | body
 *
 * A request's body is a u16 command and its data. A reply's is data alone.
 */
import { bit, optional, u16, u8 } from './fields.js';
import { layout } from './layout.js';

export const REPORT_BYTES = 64;
/** The controllers' buffer, for a command with its data. */
export const MAX_BODY_BYTES = 512;
export const OPCODE_BYTES = 2;

const HEADER = layout({
  read: bit(0, 7),
  wantsReply: bit(0, 6),
  error: bit(0, 5),
  sequence: optional(u8(1)),
  length: u16(2),
});

export interface HidMessage {
  readonly read?: boolean;
  readonly wantsReply?: boolean;
  readonly error?: boolean;
  readonly sequence?: number;
  readonly body: Uint8Array;
}

export function toReports({ body, ...flags }: HidMessage): Uint8Array[] {
  const count = Math.ceil((HEADER.length + body.length) / REPORT_BYTES);
  const bytes = new Uint8Array(count * REPORT_BYTES);
  bytes.set(HEADER.encode({ ...flags, length: body.length }));
  bytes.set(body, HEADER.length);
  return Array.from({ length: count }, (_, i) => bytes.slice(i * REPORT_BYTES, (i + 1) * REPORT_BYTES));
}

export function requestBody(opcode: number, parameters: Uint8Array): Uint8Array {
  const body = new Uint8Array(OPCODE_BYTES + parameters.length);
  body.set([opcode & 0xff, opcode >> 8]);
  body.set(parameters, OPCODE_BYTES);
  return body;
}

export function splitRequest(body: Uint8Array): { opcode: number; parameters: Uint8Array } {
  return { opcode: u16(0).read(body), parameters: body.subarray(OPCODE_BYTES) };
}

/** Joins reports into messages. A short report counts as padded with zeros. */
export class HidAssembler {
  private message?: HidMessage;
  private filled = 0;

  /** Returns the message that this report completes. One longer than the buffer ends at once, with `error` set. */
  add(report: Uint8Array): HidMessage | undefined {
    let start = 0;
    if (!this.message) {
      const { length, ...flags } = HEADER.decode(report);
      if (length > MAX_BODY_BYTES) return { ...flags, error: true, body: new Uint8Array() };
      this.message = { ...flags, body: new Uint8Array(length) };
      this.filled = 0;
      start = HEADER.length;
    }
    const { message } = this;
    const count = Math.min(REPORT_BYTES - start, message.body.length - this.filled);
    message.body.set(report.subarray(start, start + count), this.filled);
    this.filled += count;
    if (this.filled < message.body.length) return undefined;
    this.message = undefined;
    return message;
  }
}
