// Limits on text files, which are checked before any memory is spent on parsing them.
import { MicromirrorError } from '../../common/errors.js';

/** The largest file of a kind. */
export interface SizeLimit {
  /** Starts a sentence, such as "A script". */
  readonly kind: string;
  readonly megabytes: number;
}

export const TABLE_LIMIT: SizeLimit = { kind: 'A table', megabytes: 64 };

export function checkTextSize(byteLength: number, { kind, megabytes }: SizeLimit): void {
  if (byteLength <= megabytes * 2 ** 20) return;
  throw new MicromirrorError(
    'TOO_LARGE',
    `${kind} may be ${megabytes} MB, and this is larger. Check that it is the right file, or shorten it.`,
  );
}

/** How often a mark occurs in a text or its bytes. It stops counting once it is past `most`. */
export function countOf<Mark>(text: { indexOf(mark: Mark, from?: number): number }, mark: Mark, most: number): number {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0 && count <= most; at = text.indexOf(mark, at + 1)) count++;
  return count;
}
