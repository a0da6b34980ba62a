import { MicromirrorError } from '../../common/errors.js';
import { checkOption, integer, type OptionSpec } from '../../common/option-table.js';
import { latin1 } from '../../common/bytes.js';

/** By tag, since arrays from another realm fail `instanceof`. */
export function isBytes(value: unknown): value is Uint8Array {
  return Object.prototype.toString.call(value) === '[object Uint8Array]';
}

export const BYTES: OptionSpec<Uint8Array> = {
  help: '',
  expected: 'a Uint8Array',
  accept: (value) => (isBytes(value) ? value : undefined),
};

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** Bytes as in a TI batch file: `05 FF`. */
export function hexBytes(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => hex(byte, 2)).join(' ');
}

export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return latin1(bytes, offset, offset + signature.length) === signature;
}

export function corruptAt(offset: number, fault: string): MicromirrorError {
  return new MicromirrorError(
    'CORRUPT_FILE',
    `At byte ${offset}, ${fault}. The file is damaged; get or pack it again.`,
  );
}

export function truncatedAt(offset: number, what: string, fileLength: number): MicromirrorError {
  return new MicromirrorError(
    'TRUNCATED',
    `At byte ${offset}, ${what} runs past the end of the data, at byte ${fileLength}. Get or pack the file again.`,
  );
}

/** The `length` bytes from `offset`, or an error that names them as `what`. */
export function bytesAt(bytes: Uint8Array, offset: number, length: number, what: string): Uint8Array {
  checkOption('bytes', BYTES, bytes);
  if (offset + length > bytes.length) throw truncatedAt(offset, `${what} of ${length} bytes`, bytes.length);
  return bytes.subarray(offset, offset + length);
}

/** A number on its way into a field, which must not wrap. */
export function fieldValue(name: string, value: number, min: number, max: number): number {
  return checkOption(name, integer(min, max, ''), value);
}
