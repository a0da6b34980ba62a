import { inFile } from '../common/errors.js';
import { describeValue, invalidOption } from '../common/option-table.js';
import {
  formatOpcode,
  type CommandTable,
  type Direction,
  type ReadName,
  type ReplyLayout,
  type RequestLayout,
  type WriteLayout,
  type WriteName,
} from '../protocols/commands.js';
import type { InputOf, Layout, ValuesOf } from '../protocols/layout.js';
import { boardError, type Transport } from './transport.js';

/** One command on its way to a controller. */
export interface Request {
  /** Its name and opcode, for messages. */
  readonly label: string;
  readonly opcode: number;
  readonly parameters: Uint8Array;
  readonly unacknowledged: boolean;
}

/** How a family of controllers frames its commands. */
export interface Framing {
  write(request: Request): Promise<void>;
  read(request: Request, replyLength: number): Promise<Uint8Array>;
}

/** The values may be left out where no field is required. */
type Arguments<L> = Record<never, never> extends InputOf<L> ? [values?: InputOf<L>] : [values: InputOf<L>];

/** Every command of a controller, by name, with its values typed and checked. */
export interface Channel<Table> {
  write<Name extends WriteName<Table>>(name: Name, ...values: Arguments<WriteLayout<Table, Name>>): Promise<void>;
  read<Name extends ReadName<Table>>(
    name: Name,
    ...request: Arguments<RequestLayout<Table, Name>>
  ): Promise<ValuesOf<ReplyLayout<Table, Name>>>;
}

/** A command and its reply are several transfers, so calls that overlap must take turns. */
export function createQueue(): <Result>(task: () => Promise<Result>) => Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => undefined);
    return result;
  };
}

export function encodeRequest(table: CommandTable, direction: Direction, name: string, values: unknown = {}): Request {
  const form = Object.hasOwn(table, name) ? table[name][direction] : undefined;
  if (!form) {
    const known = Object.keys(table).filter((each) => table[each][direction]);
    throw invalidOption(
      `This controller has no command ${describeValue(name)} to ${direction}. It has: ${known.join(', ')}.`,
    );
  }
  const label = `${name} (${formatOpcode(form.opcode)})`;
  try {
    const parameters = form.parameters.encode(values as never);
    return { label, opcode: form.opcode, parameters, unacknowledged: table[name].unacknowledged === true };
  } catch (error) {
    throw inFile(label, error);
  }
}

export function createChannel<Table extends CommandTable>(table: Table, framing: Framing): Channel<Table> {
  const inTurn = createQueue();
  return {
    async write(name: string, values?: unknown) {
      const request = encodeRequest(table, 'write', name, values);
      await inTurn(() => framing.write(request));
    },
    async read(name: string, values?: unknown) {
      const request = encodeRequest(table, 'read', name, values);
      const reply = table[name].read?.reply as Layout<never>;
      return reply.decode(await inTurn(() => framing.read(request, reply.length)));
    },
  };
}

/** An opcode and its parameters, as one I2C transfer. */
export function i2cWrite(
  transport: Transport,
  { opcode, parameters }: Pick<Request, 'opcode' | 'parameters'>,
): Promise<void> {
  return transport.write(Uint8Array.of(opcode, ...parameters));
}

export async function i2cRead(transport: Transport, label: string, length: number): Promise<Uint8Array> {
  const bytes = await transport.read(length);
  if (bytes.length === length) return bytes;
  throw boardError(
    `${label} was answered with ${bytes.length} bytes, not ${length}. Check the wiring and the address.`,
  );
}

/** The names of the flags that are set. */
export function flagsSet(values: object): string[] {
  return Object.entries(values)
    .filter(([, value]) => value === true)
    .map(([name]) => name);
}
