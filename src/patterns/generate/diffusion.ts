// 1-bit fringes by Floyd-Steinberg diffusion, which carries its error forward and so moves a picture back.
//
// A fringe is drawn ahead by that much, on a canvas of its own: the square grid that the mirrors really form, which on
// a diamond array lies at 45 degrees. The canvas is turned and mirrored so that the wave runs along its rows, or rises
// to the right. In those directions the shift depends least on the grey level.
import { formatSize } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ConvertResult } from '../../pipeline/planes.js';
import type { FileWorkspace } from '../../wasm/file-kernels.js';
import { createWorkspace } from '../../wasm/workspace.js';
import { latticeOf, placeOf, type Axis } from './lattice.js';
import type { PatternSettings } from './options.js';
import { createPainter } from './painter.js';
import { TURN, type RecipeContext, type SumTerms, type WavePhase } from './recipe.js';

/** How far the diffusion moves a picture, in mirrors. */
export const SHIFT_LEFT = 0.19;
export const SHIFT_UP = 0.35;
/** In turns a mirror. Slopes that differ by less than this differ only by rounding. */
const LEAST_SLOPE = 1e-12;

interface Canvas {
  readonly across: Axis;
  readonly down: Axis;
  diffuse(terms: SumTerms): ConvertResult;
}

export function isDiffusedToOneBit({ depth, dither }: PatternSettings): boolean {
  return depth === 1 && dither === 'floyd-steinberg';
}

async function createCanvas(across: Axis, down: Axis): Promise<Canvas> {
  const device = getDevice(formatSize({ width: across.places, height: down.places }));
  const engine = await createEngine({ device: device.id, mode: 'pattern', dither: 'floyd-steinberg' });
  const paint = await createPainter(device, latticeOf(device, 'native', 'right'), 16);
  return { across, down, diffuse: (terms) => engine.convert(paint({ ...terms, shape: 'cosine' })) };
}

/** Turns of the wave from one place to the next along `axis`, from the steps to the next column and to the next row. */
function slopeOf(turnsAt: WavePhase, axis: Axis, other: Axis): number {
  const cross = (valueAt: WavePhase): number =>
    (valueAt(1, 0) - valueAt(0, 0)) * (other.firstPlace(1) - other.firstPlace(0)) -
    (valueAt(0, 1) - valueAt(0, 0)) * other.placeStep;
  return cross(turnsAt) / cross((column, row) => placeOf(axis, column, row));
}

/** Returns a function that draws a sinusoid in black and white, a pixel per mirror. Each result overwrites the last. */
export async function createFringeDiffuser({
  device,
  lattice,
  given,
}: RecipeContext): Promise<(turnsAt: WavePhase) => Frame> {
  const { width, height } = device;
  const { x, y } = latticeOf(device, lattice.grid === 'native' ? 'native' : 'rotated', given.diamondShift ?? 'right');
  const [upright, turned] = [await createCanvas(x, y), await createCanvas(y, x)];
  const workspace = await createWorkspace<FileWorkspace['kernels']>();
  const { kernels } = workspace;

  return (turnsAt) => {
    const isSteep = Math.abs(slopeOf(turnsAt, y, x)) > Math.abs(slopeOf(turnsAt, x, y)) + LEAST_SLOPE;
    const { across, down, diffuse } = isSteep ? turned : upright;
    const [slopeAcross, slopeDown] = [slopeOf(turnsAt, across, down), slopeOf(turnsAt, down, across)];
    const isMirrored = slopeDown * Math.sign(slopeAcross) > LEAST_SLOPE;
    const line = (place: number): number => (isMirrored ? down.places - 1 - place : place);
    const term = (turns: number): number => Math.round((turns % 1) * TURN);
    const { data, rowBytes } = diffuse({
      x: (place) => term(turnsAt(0, 0) + slopeAcross * (place - SHIFT_LEFT - across.firstPlace(0))),
      y: (place) => term(slopeDown * (line(place - SHIFT_UP) - down.firstPlace(0))),
    });

    workspace.reset();
    const [pixels, mirrors] = [workspace.allocate(across.places * down.places), workspace.allocate(width * height)];
    kernels.expandFileSamples(workspace.put(data), rowBytes, pixels, across.places, down.places, 1, 255);
    const pixelOf = (column: number, row: number): number =>
      pixels + line(placeOf(down, column, row)) * across.places + placeOf(across, column, row);
    for (let row = 0; row < height; row++) {
      const first = pixelOf(0, row);
      kernels.copyFilePixels(first, pixelOf(1, row) - first, 0, mirrors + row * width, 1, 0, width, 1, 1);
    }
    return { data: workspace.bytes.subarray(mirrors, mirrors + width * height), width, height, format: 'gray' };
  };
}
