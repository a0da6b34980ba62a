import { roundUp } from '../../common/size.js';
import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf } from '../generate/recipe.js';
import type { CaptureReader } from './capture-reader.js';
import { BAND_PIXELS, type Measurement } from './measurement.js';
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
  const addBit = (blocks: number, other: number, count: number): void =>
    kernels.codeAddBit(blocks, light, other, count, levels(inverse ? minBitContrast : minBitContrast / 2), sampleBytes);
  // Captures that stay in memory go through all their bits a band at a time, which keeps the codes in cache.
  const isBanded = references && reader.canLend;
  for (const direction of directionsOf(given)) {
    const bits = codeBits(lattice, direction, cell);
    const { places } = lattice[AXIS_OF[direction]];
    const [low, high] = [0, 1].map(() => workspace.allocate(2 * (isBanded ? BAND_PIXELS : roundUp(pixels, 16))));
    const finish = (target: number, first: number, count: number): void =>
      kernels.codeFinish(target, low + 2 * first, high + 2 * first, count, bits, isGray, keepEdges, cell, places);

    if (isBanded) {
      const lent: Uint8Array[] = [];
      while (lent.length < (inverse ? 2 : 1) * bits) lent.push(await reader.lend());
      coordinates[direction] = (target, first, count) => {
        const [start, end] = [first * sampleBytes, (first + count) * sampleBytes];
        for (let bit = bits - 1, next = 0; bit >= 0; bit--) {
          workspace.bytes.set(lent[next++].subarray(start, end), light);
          if (inverse) workspace.bytes.set(lent[next++].subarray(start, end), against);
          addBit(bit < 8 ? low : high, inverse ? against : against + start, count);
        }
        finish(target, 0, count);
      };
      continue;
    }
    for (let bit = bits - 1; bit >= 0; bit--) {
      await reader.readInto(light);
      if (inverse) await reader.readInto(against);
      if (!references) {
        // Between them, the first pattern and its inverse light all that white would.
        if (reader.names.length === 2) [light, against].forEach((capture) => reader.measureRange(capture));
        markLit(light, against);
        markLit(against, light);
      }
      addBit(bit < 8 ? low : high, against, pixels);
    }
    coordinates[direction] = finish;
  }
  return { coordinates, lit };
}
