import type { Size } from '../../common/size.js';
import type { Frame } from '../frame.js';
import { dataPlanes, pixelLayout, type DataPlane } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import { computedRows, rowShape, viewRows, type Rows } from '../rows.js';
import { rowWindow } from './window.js';

export interface YcbcrPlanes {
  /** Y, Cb and Cr, each a picture of one channel at its own size. Ten bits are held as deep codes. */
  readonly planes: readonly Rows[];
  /** The pixels to a sample of chroma. */
  readonly step: Size;
  readonly sampleBytes: 1 | 2;
}

/** The pixels to a sample of chroma, or undefined if the frame is not YCbCr. */
export function chromaStepOf({ format }: Frame): Size | undefined {
  const layout = pixelLayout(format);
  if (layout.kind === 'planar') return { width: layout.chromaStepX, height: layout.chromaStepY };
  return layout.kind === 'packed422' ? { width: 2, height: 1 } : undefined;
}

function planeRows(plan: Plan, plane: DataPlane, sampleBytes: 1 | 2): Rows {
  const window = rowWindow(plan, plane);
  const shape = rowShape({ width: plane.rowBytes / sampleBytes, height: plane.rows }, 1, sampleBytes);
  if (sampleBytes === 1) return viewRows(shape, (y) => window(y, y));
  return computedRows(plan, shape, (y, target) => plan.kernels.deepenTenBits(window(y, y), target, shape.width));
}

/** Every other byte of each row, from byte `first`. */
function alternateBytes(plan: Plan, source: Rows, first: number, width = source.width / 2): Rows {
  return computedRows(plan, rowShape({ width, height: source.height }, 1, 1), (y, target) =>
    plan.kernels.pickAlternate(source.read(y) + first, target, width, 1),
  );
}

/** Takes a YCbCr frame of any layout apart. */
export function ycbcrPlanes(plan: Plan, frame: Frame): YcbcrPlanes {
  const layout = pixelLayout(frame.format);
  const step = chromaStepOf(frame) as Size;
  const sampleBytes = layout.kind === 'planar' ? layout.sampleBytes : 1;
  const stored = dataPlanes(frame.format, frame.width, frame.height, frame.stride);
  // Each component reads through a window of its own, since they move down the frame at different rates.
  const rowsOf = (plane: number): Rows => planeRows(plan, stored[plane], sampleBytes);
  const component = (index: number): Rows => {
    if (layout.kind === 'packed422') {
      if (index === 0) return alternateBytes(plan, rowsOf(0), Number(!layout.lumaFirst), frame.width);
      return alternateBytes(plan, alternateBytes(plan, rowsOf(0), Number(layout.lumaFirst)), index - 1);
    }
    return index > 0 && stored.length === 2 ? alternateBytes(plan, rowsOf(1), index - 1) : rowsOf(index);
  };
  return { planes: [0, 1, 2].map(component), step, sampleBytes };
}
