// A file of named variables, as MATLAB and numpy.savez write, holds its pictures in one of them.
import { unsupported } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { openArrays, type StoredArray } from './array-pages.js';
import type { ImageUse } from './image-use.js';
import type { ImagePages } from './pixels.js';

/** A compressed array is held whole in memory. */
const MAX_UNPACKED_BYTES = 2 ** 31 - 2;
const LISTED_NAMES = 6;

export interface Variable {
  readonly name: string;
  readonly array?: StoredArray;
  /** What it is instead, if it may hold pictures that we cannot read, such as "a cell array". */
  readonly unread?: string;
}

export function checkUnpackedLength(byteLength: number): void {
  if (byteLength <= MAX_UNPACKED_BYTES) return;
  throw new MicromirrorError('TOO_LARGE', 'A compressed array may hold 2 GB. Save it uncompressed, or in parts.');
}

function listed(variables: readonly Variable[]): string {
  const names = variables.map(({ name, array, unread }) => {
    const detail = unread ?? array?.shape.join('x');
    return detail ? `${name} (${detail})` : name;
  });
  return names.slice(0, LISTED_NAMES).join(', ') + (names.length > LISTED_NAMES ? ' and more' : '');
}

function longAxisCount({ array }: Variable): number {
  return array?.shape.includes(0) ? 0 : (array?.shape.filter((length) => length > 1).length ?? 0);
}

/** Numbers, lists and text are passed over. A single row or column is a picture only where there is nothing else. */
export function openVariables(variables: readonly Variable[], use: ImageUse, cure: string): ImagePages {
  const unread = variables.filter((variable) => variable.unread);
  let candidates = variables.filter((variable) => longAxisCount(variable) > 1);
  if (candidates.length + unread.length === 0) {
    candidates = variables.filter((variable) => longAxisCount(variable) === 1 && variable.array?.shape.length === 2);
  }
  if (candidates.length === 0) {
    const found = variables.length > 0 ? `, only ${listed(variables)}` : '';
    throw unsupported(`It holds no plain array of pictures${found}. ${cure}`);
  }
  // numpy.savez(file, *frames) numbers its arrays.
  if (candidates.length > 1 && !candidates.every(({ name }, i) => name === `arr_${i}`)) {
    throw unsupported(`It holds several arrays that could be the pictures: ${listed(candidates)}. ${cure}`);
  }
  const notice = unread.length > 0 ? `${candidates[0].name} is read, and not ${listed(unread)}. ${cure}` : undefined;
  return openArrays(
    candidates.flatMap(({ array }) => array ?? []),
    use,
    notice,
  );
}
