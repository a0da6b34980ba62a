// Which patterns a board's files hold, and how they play.
import { MicromirrorError } from '../../common/errors.js';
import type { Sequence, SequenceStep } from '../sequence.js';
import type { FrameReader, StoredPattern } from './pictures.js';

export interface Contents {
  readonly patterns: readonly StoredPattern[];
  readonly defaults: Sequence['defaults'];
  /** In the order shown, each with the index of its pattern. */
  readonly steps: readonly (readonly [pattern: number, step: SequenceStep])[];
}

export function inOrder(
  patterns: readonly StoredPattern[],
  steps: readonly SequenceStep[],
  defaults: Sequence['defaults'],
): Contents {
  return { patterns, defaults, steps: steps.map((step, i) => [i, step]) };
}

/** The image that a table refers to. `user` names the entry, for the error if it is missing. */
export function imageAt(images: readonly FrameReader[], index: number | undefined, user: string): FrameReader {
  if (index !== undefined && index < images.length) return images[index];
  const wanted = index === undefined ? 'an image beyond its own list' : `image ${index}`;
  throw new MicromirrorError(
    'MANIFEST_MISMATCH',
    `${user} shows ${wanted}, but there are ${images.length}. Give them all.`,
  );
}
