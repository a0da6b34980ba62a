import { checkArgument, NUMBER, NUMBERS } from '../common/json-shape.js';
import { hexBytes } from '../formats/boards/bytes.js';
import { checkTransport, type Transport } from './transport.js';

/** One thing that a driver did. A read holds the bytes that it got. */
export type Transfer =
  | { readonly kind: 'write' | 'read'; readonly bytes: Uint8Array }
  | { readonly kind: 'wait'; readonly durationUs: number };

/** A transport that keeps what passes through it. */
export interface Recorder extends Transport {
  readonly transfers: readonly Transfer[];
  /** A line for each transfer: `W` and the bytes in hexadecimal, `R` and a count, or `wait` and microseconds. */
  lines(): string[];
}

function describe(transfer: Transfer): string {
  if (transfer.kind === 'wait') return `wait ${transfer.durationUs}`;
  return transfer.kind === 'write' ? `W ${hexBytes(transfer.bytes)}` : `R ${transfer.bytes.length}`;
}

/** Records the traffic to another transport; with none it is a dry run, in which reads give zeros and waits take no time. */
export function createRecorder(inner?: Transport): Recorder {
  if (inner !== undefined && inner !== null) checkTransport(inner);
  const transfers: Transfer[] = [];
  return {
    transfers,
    dryRun: inner ? inner.dryRun : true,
    lines: () => transfers.map(describe),
    async write(bytes) {
      transfers.push({ kind: 'write', bytes: Uint8Array.from(checkArgument('bytes', NUMBERS, bytes)) });
      await inner?.write(bytes);
    },
    async read(length) {
      checkArgument('length', NUMBER, length);
      const bytes = (await inner?.read(length)) ?? new Uint8Array(length);
      transfers.push({ kind: 'read', bytes: Uint8Array.from(bytes) });
      return bytes;
    },
    async wait(durationUs) {
      checkArgument('durationUs', NUMBER, durationUs);
      transfers.push({ kind: 'wait', durationUs });
      await inner?.wait(durationUs);
    },
    reconnect: async () => inner?.reconnect?.(),
    close: async () => inner?.close?.(),
  };
}
