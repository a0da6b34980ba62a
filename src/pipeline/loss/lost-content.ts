import type { Frame } from '../frame.js';
import { keepsCodes } from '../light/to-levels.js';
import { pixelLayout } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import { usedBits } from '../source/packed.js';
import type { Unpacked } from '../source/unpack.js';
import { alphaTest, chromaTest } from './dropped-planes.js';
import { ALPHA_NOTICE, blankCure, blankNotice, colorNotice, greysNotice, lowBitsNotice } from './notices.js';

const FOURTEEN_BITS = 2 ** 14 - 1;

/**
 * Returns a function to call once a frame's planes are made, with whether any mirror is on. It gives the one notice
 * that says what the pattern lost, or undefined.
 */
export function lostContent(
  plan: Plan,
  frame: Frame,
  { stored, survey }: Unpacked,
): (isLit: boolean) => string | undefined {
  const { options } = plan;
  const { depth, dither, invert, threshold } = options;
  const layout = pixelLayout(frame.format);
  const isPacked = layout.kind === 'packed';
  const sampleBits = 8 * stored.sampleBytes;
  const keepsTopBits = dither === 'none' && keepsCodes(options);
  const hasChroma = survey && options.color === 'mono' ? chromaTest(plan, frame) : undefined;
  const alphaVaries = isPacked && layout.hasAlpha ? alphaTest(plan, stored) : undefined;

  /** The bits that the picture uses if none of them reaches a mirror; else 0. */
  const blankBits = (isLit: boolean): number => {
    if (!invert) return isLit ? 0 : (survey?.slicedBits() ?? usedBits(plan, stored, 1));
    if (!keepsTopBits || threshold !== null) return 0;
    const dropped = 2 ** (sampleBits - depth) - 1;
    const bits = usedBits(plan, stored, dropped);
    return bits > dropped || (bits === 1 && depth === 1) ? 0 : bits;
  };

  /** Levels that were not scaled up to fill their samples, such as a camera's 12 bits in 16. */
  const lowBits = (): string | undefined => {
    const most = sampleBits === 16 ? FOURTEEN_BITS : dither === 'none' && depth < 8 ? 2 ** depth - 1 : 0;
    if (!survey || !isPacked || most <= 1 || survey.holdsWholeLevels()) return undefined;
    const bits = survey.usedBits(most);
    return bits > 1 && bits <= most ? lowBitsNotice(depth, sampleBits, bits) : undefined;
  };

  return (isLit) => {
    if (alphaVaries && (invert || !isLit) && usedBits(plan, stored, 0) === 0 && alphaVaries()) return ALPHA_NOTICE;
    const cause = survey?.hasColor() || hasChroma?.() ? colorNotice(isPacked && sampleBits === 8) : lowBits();
    const bits = blankBits(isLit);
    if (bits !== 0) return blankNotice(invert, cause ?? blankCure(depth, bits, threshold));
    return cause ?? (survey?.hasClash() ? greysNotice(depth, sampleBits) : undefined);
  };
}
