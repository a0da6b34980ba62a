import type { Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { DrawKernels } from '../../wasm/pattern-kernels.js';
import { createFullWorkspace } from '../../wasm/full-workspace.js';
import type { Pointer, Workspace } from '../../wasm/workspace.js';
import type { Axis, Lattice } from './lattice.js';
import type { Drawing } from './recipe.js';

type Canvas = [target: Pointer, width: number, height: number, x: Pointer, y: Pointer];

/** The frame is a view that the next drawing overwrites, so it is only for handing to the engine. */
export type Painter = (drawing: Drawing) => Frame;

/** An axis as the kernels read it, and its table of terms. */
function placeAxis(workspace: Workspace<DrawKernels>, axis: Axis, rows: number): { axis: Pointer; terms: Pointer } {
  const terms = workspace.allocate(axis.places * 4);
  const words = Uint32Array.from({ length: rows + 1 }, (_, i) =>
    i === 0 ? axis.placeStep * 4 : terms + axis.firstPlace(i - 1) * 4,
  );
  return { axis: workspace.put(words), terms };
}

/** Sinusoids are rounded to `cosineBits`. */
export async function createPainter({ width, height }: Size, lattice: Lattice, cosineBits: number): Promise<Painter> {
  const workspace = await createFullWorkspace<DrawKernels>();
  const placed = { x: placeAxis(workspace, lattice.x, height), y: placeAxis(workspace, lattice.y, height) };
  const target = workspace.allocate(width * height * 2);
  const canvas: Canvas = [target, width, height, placed.x.axis, placed.y.axis];
  const { kernels } = workspace;

  return (drawing) => {
    if (drawing.shape === 'frame') return drawing.draw();
    for (const name of ['x', 'y'] as const) {
      const terms = new Uint32Array(workspace.bytes.buffer, placed[name].terms, lattice[name].places);
      for (let place = 0; place < terms.length; place++) terms[place] = drawing[name](place);
    }
    if (drawing.shape === 'cosine') {
      kernels.patternCosine(...canvas, cosineBits);
      return { data: workspace.bytes.subarray(target, target + width * height * 2), width, height, format: 'gray16le' };
    }
    const { limit, invert = false } = drawing;
    if (drawing.shape === 'below') kernels.patternBelow(...canvas, limit, invert);
    else kernels.patternRandom(...canvas, limit, invert, drawing.seed, drawing.mask);
    return { data: workspace.bytes.subarray(target, target + width * height), width, height, format: 'gray' };
  };
}
