import { roundUp } from '../../common/size.js';
import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf } from '../generate/recipe.js';
import type { CaptureReader } from './capture-reader.js';
import type { Measurement } from './measurement.js';
import type { DecodeSettings } from './options.js';

/** A bit is read against its inverse, or else against the level half way between the references. */
export async function measureCodes(
  { description, lattice, given }: PatternPlan,
  reader: CaptureReader,
  { minContrast, minBitContrast, keepEdges }: DecodeSettings,
): Promise<Measurement> {
  const { cell = 1, inverse, references } = given;
  const { workspace, pixels, sampleBytes } = reader;
  const { kernels } = workspace;
  const [light, against] = [reader.allocateCapture(), reader.allocateCapture()];
  const lit = workspace.allocateZeroed(pixels);
  const levels = (share: number): number => Math.ceil(share * reader.fullScale);
  const markLit = (bright: number, dark: number): void =>
    kernels.codeMarkLit(lit, bright, dark, pixels, Math.max(levels(minContrast), 1), sampleBytes);

  if (references) {
    const [white, black] = [await reader.readInto(against), await reader.readInto(light)];
    reader.measureRange(white);
    markLit(white, black);
    if (!inverse) kernels.codeMidLevel(white, black, pixels, sampleBytes);
  }

  const coordinates: Measurement['coordinates'] = {};
  const isGray = description.kind === 'gray-code';
  for (const direction of directionsOf(given)) {
    const bits = codeBits(lattice, direction, cell);
    const [low, high] = [0, 1].map(() => workspace.allocate(2 * roundUp(pixels, 16)));
    for (let bit = bits - 1; bit >= 0; bit--) {
      await reader.readInto(light);
      if (inverse) await reader.readInto(against);
      if (!references) {
        // Between them, the first pattern and its inverse light all that white would.
        if (reader.names.length === 2) [light, against].forEach((capture) => reader.measureRange(capture));
        markLit(light, against);
        markLit(against, light);
      }
      const leastContrast = levels(inverse ? minBitContrast : minBitContrast / 2);
      kernels.codeAddBit(bit < 8 ? low : high, light, against, pixels, leastContrast, sampleBytes);
    }
    const { places } = lattice[AXIS_OF[direction]];
    coordinates[direction] = (target, first, count) =>
      kernels.codeFinish(target, low + 2 * first, high + 2 * first, count, bits, isGray, keepEdges, cell, places);
  }
  return { coordinates, lit };
}
