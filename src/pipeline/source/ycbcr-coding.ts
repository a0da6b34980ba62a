// What a YCbCr frame's codes mean. The options win over what the frame says of itself.
import { LUMA_WEIGHTS, type Frame } from '../frame.js';
import { isHdr } from '../options.js';
import type { Plan } from '../plan.js';

/** Luma's black as an 8-bit code, and the 8-bit codes of RGB that one 8-bit code of each component adds. */
export type YcbcrCoding = Readonly<
  Record<'black' | 'lumaGain' | 'crToRed' | 'cbToGreen' | 'crToGreen' | 'cbToBlue', number>
>;

export function ycbcrCoding({ options }: Plan, frame: Frame, sampleBytes: number): YcbcrCoding {
  const usualMatrix = isHdr(options) ? 'bt2020' : frame.height >= 720 ? 'bt709' : 'bt601';
  const [red, green, blue] = LUMA_WEIGHTS[options.matrix ?? frame.matrix ?? usualMatrix];
  const isFull = (options.range ?? frame.range) === 'full';
  const fullSpan = sampleBytes === 1 ? 255 : 1023 / 4;
  const chromaGain = 255 / (isFull ? fullSpan : 224);
  const [crToRed, cbToBlue] = [2 * (1 - red) * chromaGain, 2 * (1 - blue) * chromaGain];
  return {
    black: isFull ? 0 : 16,
    lumaGain: 255 / (isFull ? fullSpan : 219),
    crToRed,
    cbToGreen: (-cbToBlue * blue) / green,
    crToGreen: (-crToRed * red) / green,
    cbToBlue,
  };
}

/** Where the first sample of halved chroma lies, in pixels from the centre of the first pixel. */
export function chromaOrigin({ options }: Plan, frame: Frame): { x: number; y: number } {
  const siting = options.chromaSiting ?? frame.chromaSiting;
  return { x: siting === 'center' ? 0.5 : 0, y: siting === 'top-left' ? 0 : 0.5 };
}
