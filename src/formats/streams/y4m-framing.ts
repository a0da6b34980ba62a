// The I tag, which says how frames are interlaced and for how long they are shown.
import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';
import type { Frame } from '../../pipeline/frame.js';

export interface Framing {
  readonly interlacing: Pick<Frame, 'fieldOrder' | 'interlacedChroma'>;
  /** How many times the frame is shown. */
  readonly showings: number;
  /** The length of a showing, in frames of the stream's rate. A repeated field adds a half. */
  readonly periods: number;
}

/** The framing of a stream that is not mixed. Its own tag says whether it is interlaced. */
export const PLAIN_FRAMING: Framing = { interlacing: {}, showings: 1, periods: 1 };

export function fieldOrderOf(letter: string): Pick<Frame, 'fieldOrder'> {
  return letter === 't' ? { fieldOrder: 'top-first' } : letter === 'b' ? { fieldOrder: 'bottom-first' } : {};
}

/**
 * Reads a frame's tag in a mixed stream. Three letters follow the I:
 *
 * 1. Presentation: `t` or `b` for the first field, in capitals if it is repeated; or `1`, `2` or `3` whole showings.
 * 2. Whether the fields were taken at one moment (`p`) or at two (`i`).
 * 3. Whether chroma was subsampled over the frame (`p`) or over each field (`i`).
 */
export function parseFraming(tag: string | undefined): Framing {
  if (tag === undefined) return PLAIN_FRAMING;
  if (!/^I[tTbB123p?][pi?]{0,2}$/.test(tag)) {
    throw new MicromirrorError(
      'CORRUPT_FILE',
      `A Y4M frame has ${describeValue(tag)} where its interlacing belongs, such as Itii or I1pp. Write the stream again.`,
    );
  }
  const [, presentation, sampling, chroma] = tag;
  const order = sampling === 'p' ? {} : fieldOrderOf(presentation.toLowerCase());
  const isChromaUnusual = chroma === (order.fieldOrder ? 'p' : 'i');
  return {
    interlacing: { ...order, ...(isChromaUnusual && { interlacedChroma: chroma === 'i' }) },
    showings: Number(presentation) || 1,
    periods: presentation === 'T' || presentation === 'B' ? 1.5 : 1,
  };
}
