// A message is the line "micromirror VERSION HEADER_BYTES DATA_BYTES", a JSON header, and the bytes of its arrays.
import { MicromirrorError, messageOf } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { invalidOption } from '../../common/option-table.js';
import { roundUp } from '../../common/size.js';
import type { Pipe } from './pipe.js';
import { WireArray } from './wire-array.js';

export const PROTOCOL_VERSION = 1;
export const MAX_DATA_BYTES = 2 ** 31;
const MAX_HEADER_BYTES = 2 ** 24;
/** A request's memory is kept for the next up to this size, since fresh memory is slower to fill than a pipe is. */
const KEPT_BYTES = 2 ** 28;
const ARRAY_ALIGN = 8;
const LINE_FEED = 10;
const MAX_LINE_BYTES = 128;
const FIRST_LINE = /micromirror (\d+) (\d+) (\d+)\r?\n$/;

export interface Message {
  readonly header: Uint8Array;
  /** Holds until the next message is read. */
  readonly data: Uint8Array;
}

function refusalOf(version: number, headerBytes: number, dataBytes: number): MicromirrorError | undefined {
  if (version !== PROTOCOL_VERSION) {
    return new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The request is of protocol version ${version}, and this release speaks ${PROTOCOL_VERSION}. Update the older side.`,
    );
  }
  if (headerBytes <= MAX_HEADER_BYTES && dataBytes <= MAX_DATA_BYTES) return undefined;
  return new MicromirrorError(
    'TOO_LARGE',
    `The request has ${headerBytes} bytes of header and ${dataBytes} of data, and the limits are 16 MiB and 2 GiB. ` +
      'Split it, or save the arrays and name their files.',
  );
}

/** Takes messages from a pipe. After one that it refuses, it finds the start of the next. */
export class MessageReader {
  readonly #pipe: Pipe;
  readonly #chunk = Buffer.alloc(65536);
  #unread = this.#chunk.subarray(0, 0);
  #kept = new Uint8Array(0);
  /** Whether the body of a refused request may still be coming. Its stated size is not trusted. */
  #isSkipping = false;

  constructor(pipe: Pipe) {
    this.#pipe = pipe;
  }

  /** Undefined at the end of the input. Throws for a message that cannot be taken. */
  next(): Message | undefined {
    for (let line = this.#lineEnd(); line !== ''; line = this.#lineEnd()) {
      const figures = FIRST_LINE.exec(line)?.slice(1).map(Number);
      if (figures) return this.#body(figures[0], figures[1], figures[2]);
      if (this.#isSkipping || line.trim() === '') continue;
      throw invalidOption(`A request starts with the line "micromirror ${PROTOCOL_VERSION} HEADER_BYTES DATA_BYTES".`);
    }
    return undefined;
  }

  #body(version: number, headerBytes: number, dataBytes: number): Message {
    const refusal = refusalOf(version, headerBytes, dataBytes);
    this.#isSkipping = refusal !== undefined;
    if (refusal) throw refusal;
    const memory = dataBytes <= this.#kept.length ? this.#kept : new Uint8Array(dataBytes);
    if (memory.length <= KEPT_BYTES) this.#kept = memory;
    return { header: this.#fill(new Uint8Array(headerBytes)), data: this.#fill(memory.subarray(0, dataBytes)) };
  }

  /** Reads a line of any length, and returns its last bytes. Empty at the end of the input. */
  #lineEnd(): string {
    let line = '';
    while (!line.endsWith('\n')) {
      if (this.#unread.length === 0) this.#unread = this.#chunk.subarray(0, this.#pipe.read(this.#chunk));
      if (this.#unread.length === 0) break;
      const end = this.#unread.indexOf(LINE_FEED) + 1 || this.#unread.length;
      line = (line + this.#unread.toString('latin1', Math.max(0, end - MAX_LINE_BYTES), end)).slice(-MAX_LINE_BYTES);
      this.#unread = this.#unread.subarray(end);
    }
    return line;
  }

  #fill(target: Uint8Array): Uint8Array {
    let filled = this.#unread.copy(target);
    this.#unread = this.#unread.subarray(filled);
    while (filled < target.length) {
      const count = this.#pipe.read(target.subarray(filled));
      if (count === 0) throw new MicromirrorError('TRUNCATED', 'The input ended inside a request. Check its sizes.');
      filled += count;
    }
    return target;
  }
}

export function parseHeader({ header }: Message): Record<string, unknown> {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(header));
  } catch (error) {
    throw invalidOption(`The request's header is not JSON in UTF-8: ${messageOf(error)}.`);
  }
  if (!isJsonObject(json)) throw invalidOption('A header is a JSON object, such as {"call": "version"}.');
  return json;
}

/** The parts of a message, to be written in turn. Each `WireArray` in `header` goes into the data. */
export function encodeMessage(header: object): Uint8Array[] {
  const parts: Uint8Array[] = [];
  let dataBytes = 0;
  const json = JSON.stringify(header, (_, value: unknown) => {
    if (!(value instanceof WireArray)) return value;
    const { dtype, shape, bytes } = value;
    const offset = roundUp(dataBytes, ARRAY_ALIGN);
    parts.push(new Uint8Array(offset - dataBytes), bytes);
    dataBytes = offset + bytes.length;
    return { dtype, shape, offset };
  });
  return [Buffer.from(`micromirror ${PROTOCOL_VERSION} ${Buffer.byteLength(json)} ${dataBytes}\n${json}`), ...parts];
}
