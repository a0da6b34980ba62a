// Behind the pinhole, the 16 mirrors of a block have 16 evenly spaced phases. Two opposite mirrors together give 1, 0
// or -1 times one phase, so a block has 3^8 fields (Goorden, Bertolotti and Mosk, 2014).
import type { Pointer } from '../../wasm/workspace.js';
import type { Lattice } from '../generate/lattice.js';
import { invalidField } from './fields.js';
import type { HologramDescription } from './options.js';
import { allocateField, peakOf, type PlacedField, type Surface } from './surface.js';

const SIDE = 4;
const FIELD_COUNT = 3 ** 8;
/** The target's peak, in mirrors: about the most that a block gives at every phase. */
const PEAK = 5;
/** The kernel takes fields four at a time: their real parts, their imaginary parts, their states. */
const GROUP_WORDS = 12;

/** A quarter turn from column to column, and a sixteenth from row to row. A diamond's 16 phases are distinct too. */
export function superpixelCarrier({ x, y }: Lattice): HologramDescription['carrier'] {
  return [1 / (SIDE * x.placeStep * x.unit), 1 / (SIDE * SIDE * y.unit)];
}

/** Every field of a block with the state that gives it with the fewest mirrors, as `drawSuperpixels` reads them. */
export function superpixelTable({ x }: Lattice): Uint32Array {
  let fields = [{ real: 0, imaginary: 0, state: 0 }];
  for (let row = 0; row < SIDE; row++) {
    for (const column of [0, 1]) {
      const angle = 2 * Math.PI * ((column + x.firstPlace(row) / x.placeStep) / SIDE + row / SIDE ** 2);
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      const mirror = 1 << (SIDE * row + column);
      fields = fields.flatMap(({ real, imaginary, state }) => [
        { real, imaginary, state },
        { real: real + cosine, imaginary: imaginary + sine, state: state | mirror },
        { real: real - cosine, imaginary: imaginary - sine, state: state | (mirror << 2) },
      ]);
    }
  }
  fields.sort((a, b) => a.real - b.real);
  const groupCount = Math.ceil(FIELD_COUNT / 4);
  const words = new Uint32Array(groupCount * GROUP_WORDS);
  const floats = new Float32Array(words.buffer);
  for (let i = 0; i < 4 * groupCount; i++) {
    const { real, imaginary, state } = fields[Math.min(i, FIELD_COUNT - 1)];
    const at = (i >> 2) * GROUP_WORDS + (i & 3);
    floats[at] = real;
    floats[at + 4] = imaginary;
    words[at + 8] = state;
  }
  return words;
}

/** Writes a byte per mirror, 255 for on. Mirrors beyond the last whole block are off. */
export function drawSuperpixels(surface: Surface, field: PlacedField, table: Uint32Array, target: Pointer): void {
  const { workspace, width, height } = surface;
  const { kernels } = workspace;
  const count = Math.floor(width / SIDE) * Math.floor(height / SIDE);
  const blocks = allocateField(workspace, count, true);
  kernels.averageSuperpixels(field.at, field.isDouble, width, height, blocks.at);
  const peak = peakOf(workspace, blocks, count);
  if (peak === 0) throw invalidField('The field averages to zero over every block of 4 x 4 mirrors. Use `method` lee.');
  workspace.bytes.fill(0, target, target + width * height);
  kernels.drawSuperpixels(
    blocks.at,
    PEAK / peak,
    workspace.put(table),
    table.length / GROUP_WORDS,
    target,
    width,
    height,
  );
}
