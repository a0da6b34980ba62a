import { invalidOption } from '../../common/option-table.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { HologramDescription } from './options.js';
import { elementBytes, type PlacedField, type Surface } from './surface.js';

type Carrier = HologramDescription['carrier'];

/** Not simple fractions, which would fold the fringes' harmonics into the pinhole. */
const DEFAULT_CARRIER = [0.19, 0.117];

export function leeCarrier([across, down]: readonly number[] = DEFAULT_CARRIER): Carrier {
  if (across === 0 && down === 0) {
    throw invalidOption('A `carrier` of 0,0 leaves the field on the zero order. Try 0.19,0.117.');
  }
  return [across, down];
}

/** Writes a byte per mirror, 255 for on. */
export function drawLee(
  surface: Surface,
  field: PlacedField,
  peak: number,
  [across, down]: Carrier,
  target: Pointer,
): void {
  const { workspace, width, height, lattice } = surface;
  const { x, y } = lattice;
  const angles = new Float64Array(width).map((_, column) => 2 * Math.PI * across * column * x.placeStep * x.unit);
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) => workspace.put(angles.map(wave)));
  for (let row = 0; row < height; row++) {
    const angle = 2 * Math.PI * (across * x.firstPlace(row) * x.unit + down * row * y.unit);
    const source = field.at + row * width * elementBytes(field.isDouble);
    const [cosine, sine] = [Math.cos(angle) / peak, Math.sin(angle) / peak];
    workspace.kernels.leeRow(source, field.isDouble, target + row * width, width, cosines, sines, cosine, sine);
  }
}
