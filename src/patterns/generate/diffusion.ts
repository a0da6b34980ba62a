// Floyd-Steinberg carries its error forward, which moves a 1-bit picture back. A fringe is drawn ahead to make up for it.
import { formatSize, type Size } from '../../common/size.js';
import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { FileWorkspace } from '../../wasm/file-kernels.js';
import { createWorkspace } from '../../wasm/workspace.js';
import type { Axis, Lattice } from './lattice.js';
import type { PatternSettings } from './options.js';

/** How far the picture moves, in mirrors: along the lines that are scanned, and from one line to the next. */
const SHIFT_ALONG = 0.19;
const SHIFT_ACROSS = 0.35;

/** How a wave is diffused. */
export interface Diffusion {
  /** The shift across the scan also varies with the grey level, so the scan follows the wave. */
  readonly scansColumns: boolean;
  /** How far the diffusion moves the wave back along its direction, in mirror pitches. */
  readonly shift: number;
}

export function isDiffusedToOneBit({ depth, dither }: PatternSettings): boolean {
  return depth === 1 && dither === 'floyd-steinberg';
}

/** For a wave whose direction is `radians` from the lattice's x axis. */
export function diffusionOf({ x, y }: Lattice, radians: number): Diffusion {
  const travel = (step: (axis: Axis) => number): number =>
    step(x) * x.unit * Math.cos(radians) + step(y) * y.unit * Math.sin(radians);
  const perColumn = travel((axis) => axis.placeStep);
  const perRow = travel((axis) => (axis.firstPlace(2) - axis.firstPlace(0)) / 2);
  const scansColumns = Math.abs(perRow) > Math.abs(perColumn);
  const [along, across] = scansColumns ? [perRow, perColumn] : [perColumn, perRow];
  return { scansColumns, shift: SHIFT_ALONG * along + SHIFT_ACROSS * across };
}

/** Returns a function that diffuses a frame to black and white, column by column. Each result overwrites the last. */
export async function createColumnDiffuser({ width, height }: Size): Promise<(frame: Frame) => Frame> {
  const device = formatSize({ width: height, height: width });
  const engine = await createEngine({
    device,
    mode: 'pattern',
    dither: 'floyd-steinberg',
    rotate: 90,
    flip: 'horizontal',
  });
  const workspace = await createWorkspace<FileWorkspace['kernels']>();
  return (frame) => {
    const { data, rowBytes } = engine.convert(frame);
    workspace.reset();
    const [bits, columns, rows] = [
      workspace.put(data),
      workspace.allocate(width * height),
      workspace.allocate(width * height),
    ];
    workspace.kernels.expandFileSamples(bits, rowBytes, columns, height, width, 1, 255);
    workspace.kernels.copyFilePixels(columns, height, 1, rows, 1, width, width, height, 1);
    return { data: workspace.bytes.subarray(rows, rows + width * height), width, height, format: 'gray' };
  };
}
