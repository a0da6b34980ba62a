import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf } from '../generate/recipe.js';
import type { CaptureReader } from './capture-reader.js';
import type { Measurement } from './measurement.js';

/** A bit is read against its inverse, or else against the level half way between the references. */
export async function measureCodes(
  { description, lattice, given }: PatternPlan,
  reader: CaptureReader,
): Promise<Measurement> {
  const { cell = 1, inverse, references } = given;
  const { kernels } = reader.workspace;
  const { bytes } = reader;
  const [light, against, strongest] = [0, 0, 0].map((value) => reader.allocate(value));
  const weakest = reader.allocate(Infinity);
  const contrast = references ? reader.allocate(0) : strongest;
  if (references) kernels.codeReferences(await reader.readInto(against), await reader.readInto(contrast), bytes);

  const coordinates: Measurement['coordinates'] = {};
  const isGray = description.kind === 'gray-code';
  for (const direction of directionsOf(given)) {
    const codes = reader.allocate(0);
    for (let bit = codeBits(lattice, direction, cell); bit > 0; bit--) {
      await reader.readInto(light);
      if (inverse) await reader.readInto(against);
      kernels.codeAddBit(codes, weakest, strongest, light, against, bytes, inverse ? 1 : 2, isGray);
    }
    kernels.codeFinish(codes, bytes, cell, lattice[AXIS_OF[direction]].places);
    coordinates[direction] = codes;
  }
  return { coordinates, contrast, bitContrast: weakest };
}
