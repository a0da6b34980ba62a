/** TI's text batch files (`.bf`). No specification is public: this is what real files hold, and a delay with a unit. */
import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';
import type { SizeLimit } from './size-limits.js';
import { decodeText } from './text.js';

type Action =
  | { readonly kind: 'write'; readonly address: number; readonly bytes: Uint8Array }
  | { readonly kind: 'read'; readonly address: number; readonly length: number }
  | { readonly kind: 'delay'; readonly durationUs: number }
  | { readonly kind: 'echo'; readonly text: string };

export type ScriptStep = Action & { readonly line: number };

const COMMENT = /(#|\/\/|;).*/;
const UNITS_US: Readonly<Record<string, number>> = { us: 1, µs: 1, μs: 1, ms: 1000, s: 1e6 };
const MAX_DELAY_US = 3600e6;
const MAX_READ_BYTES = 0xffff;
export const SCRIPT_LIMIT: SizeLimit = { kind: 'A script', megabytes: 16 };

class Fault extends Error {}

function hexNumber(word: string | undefined, what: string, max: number): number {
  const value = parseInt(/^(?:0x)?([0-9a-f]+)$/i.exec(word ?? '')?.[1] ?? '', 16);
  if (value <= max) return value;
  const range = `hexadecimal, up to ${max.toString(16).toUpperCase()}`;
  throw new Fault(word ? `${describeValue(word)} is not ${what} (${range}).` : `It lacks ${what} (${range}).`);
}

/** A bare number is hexadecimal, like all the others. Real files do not state its unit; milliseconds are assumed. */
function parseDelay(text: string): number {
  const [, number, unit] = /^(\d*\.?\d+) *(us|µs|μs|ms|s)$/.exec(text.toLowerCase()) ?? [];
  const durationUs = unit
    ? Number(number) * UNITS_US[unit]
    : 1000 * hexNumber(text, 'a time such as "500 ms", or a count of milliseconds', MAX_DELAY_US / 1000);
  if (durationUs > MAX_DELAY_US) throw new Fault('A delay may be an hour at most.');
  return durationUs;
}

function parseLine(text: string): Action | undefined {
  const echo = /^echo(?:\s+(.*))?$/i.exec(text.trim());
  if (echo) return { kind: 'echo', text: echo[1] ?? '' };
  const [keyword, ...words] = text.replace(COMMENT, '').match(/[^\s,]+/g) ?? [];
  const byte = (word?: string): number => hexNumber(word, 'a byte', 0xff);
  const address = (): number => hexNumber(words[0], 'an address', 0xff);
  switch (keyword?.toLowerCase()) {
    case undefined:
      return undefined;
    case 'w':
      if (words.length < 2) throw new Fault('A write is an address and at least one byte, such as "W 36 05 00".');
      return { kind: 'write', address: address(), bytes: Uint8Array.from(words.slice(1), byte) };
    case 'r':
      if (words.length !== 2) throw new Fault('A read is an address and a count, such as "R 36 1" after "W 36 D0".');
      return { kind: 'read', address: address(), length: hexNumber(words[1], 'a count', MAX_READ_BYTES) };
    case 'delay':
      return { kind: 'delay', durationUs: parseDelay(words.join(' ')) };
    default:
      throw new Fault(`${describeValue(keyword)} is unknown. A line starts with W, R, delay, echo or #.`);
  }
}

export function parseScript(content: Uint8Array | string): ScriptStep[] {
  return decodeText(content)
    .split('\n')
    .flatMap((text, i) => {
      try {
        const action = parseLine(text);
        return action ? [{ ...action, line: i + 1 }] : [];
      } catch (error) {
        throw error instanceof Fault ? new MicromirrorError('CORRUPT_FILE', `Line ${i + 1}: ${error.message}`) : error;
      }
    });
}
