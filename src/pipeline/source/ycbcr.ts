import { clamp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import { hasWovenChroma, type Frame } from '../frame.js';
import { dataPlanes, type DataPlane, type PlanarLayout } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowShape, type Rows } from '../rows.js';
import { rowWindow } from './window.js';
import { chromaOrigin, ycbcrCoding } from './ycbcr-coding.js';

/** As `ycbcrToRgb` numbers the ways in which chroma lies along a row. */
const SITING = { everyPixel: 0, left: 1, center: 2 };

/** In the layout that assembly/pipeline/unpack-ycbcr.ts describes. With `isMono`, every channel is luma. */
function putCoefficients(plan: Plan, frame: Frame, sampleBytes: number, isMono: boolean): Pointer {
  const { black, lumaGain, crToRed, cbToGreen, crToGreen, cbToBlue } = ycbcrCoding(plan, frame, sampleBytes);
  const chroma = [0, crToRed, cbToGreen, crToGreen, cbToBlue, 0].map((gain) => (isMono ? 0 : gain * 2 ** 13));
  const luma = [sampleBytes === 1 ? black : 4 * black, lumaGain * 2 ** 14];
  return plan.workspace.put(Int16Array.from([...chroma, ...luma], Math.round));
}

/** Returns a function that leaves a row's chroma as pairs at a given address. */
function chromaRows(
  plan: Plan,
  frame: Frame,
  layout: PlanarLayout,
  planes: DataPlane[],
): (y: number, target: Pointer) => void {
  const { rows, rowBytes, stride } = planes[0];
  const [cbWindow, crWindow] = planes.map((plane) => rowWindow(plan, plane));
  const count = rowBytes / layout.sampleBytes / (layout.pairedChroma ? 2 : 1);
  let isWoven = false;
  plan.onStart((job) => (isWoven = hasWovenChroma(frame, job.field !== undefined) && rows > 1));

  const blend = (upper: number, lower: number, lowerEighths: number, target: Pointer): void => {
    const cb = cbWindow(upper, lower);
    const crOffset = layout.pairedChroma ? 0 : crWindow(upper, lower) - cb;
    plan.kernels.blendChroma(
      cb,
      cb + (lower - upper) * stride,
      crOffset,
      lowerEighths,
      target,
      count,
      layout.sampleBytes,
    );
  };
  if (layout.chromaStepY === 1) return (y, target) => blend(y, y, 0, target);

  const origin = chromaOrigin(plan, frame).y;
  // Chroma row n lies at luma row 2n + origin. In a woven frame the rows of chroma alternate between the fields too.
  return (y, target) => {
    const [first, step] = isWoven ? [y & 1, 2] : [0, 1];
    const last = Math.floor((rows - 1 - first) / step);
    const position = clamp(((y - origin) / 2 - first) / step, 0, last);
    const above = Math.floor(position);
    blend(first + above * step, first + Math.min(above + 1, last) * step, (position - above) * 8, target);
  };
}

interface YcbcrSource {
  readonly sampleBytes: 1 | 2;
  readonly isHalved: boolean;
  readonly luma: (y: number) => Pointer;
  readonly chroma: (y: number, target: Pointer) => void;
}

function toRgb(plan: Plan, frame: Frame, source: YcbcrSource, sampleBytes: 1 | 2, isMono: boolean): Rows {
  const { ycbcrToRgb } = plan.kernels;
  const shape = rowShape(frame, 3, sampleBytes);
  const lineBytes = lineBytesOf(shape);
  const coefficients = putCoefficients(plan, frame, source.sampleBytes, isMono);
  const pairs = plan.workspace.allocate(4 * shape.lineSamples + 64) + 64;
  const { width } = frame;
  const siting = !source.isHalved ? SITING.everyPixel : chromaOrigin(plan, frame).x > 0 ? SITING.center : SITING.left;
  return computedRows(plan, shape, (y, target) => {
    if (!isMono) source.chroma(y, pairs);
    ycbcrToRgb(source.luma(y), source.sampleBytes, pairs, siting, coefficients, target, lineBytes, width, sampleBytes);
  });
}

export function unpackPlanar(plan: Plan, frame: Frame, layout: PlanarLayout, asBytes: boolean, isMono: boolean): Rows {
  const [lumaPlane, ...chromaPlanes] = dataPlanes(frame.format, frame.width, frame.height, frame.stride);
  const lumaWindow = rowWindow(plan, lumaPlane);
  const source: YcbcrSource = {
    sampleBytes: layout.sampleBytes,
    isHalved: layout.chromaStepX === 2,
    luma: (y) => lumaWindow(y, y),
    chroma: chromaRows(plan, frame, layout, chromaPlanes),
  };
  return toRgb(plan, frame, source, asBytes ? 1 : layout.sampleBytes, isMono);
}

export function unpack422(plan: Plan, frame: Frame, lumaFirst: boolean, isMono: boolean): Rows {
  const { kernels } = plan;
  const window = rowWindow(plan, dataPlanes(frame.format, frame.width, frame.height, frame.stride)[0]);
  const shape = rowShape(frame, 3, 1);
  const { width, lineSamples } = shape;
  if (chromaOrigin(plan, frame).x === 0) {
    const coefficients = putCoefficients(plan, frame, 1, isMono);
    if (isMono) {
      return computedRows(plan, { ...shape, channels: 1 }, (y, target) =>
        kernels.unpack422Luma(window(y, y) + Number(!lumaFirst), coefficients, target, width),
      );
    }
    const order = Number(lumaFirst);
    return computedRows(plan, shape, (y, target) =>
      kernels.unpack422(window(y, y), order, coefficients, target, lineSamples, width),
    );
  }

  const line = plan.workspace.allocate(lineSamples);
  const pick = (y: number, isFirstByte: boolean): Pointer => {
    kernels.pickAlternate(window(y, y) + Number(!isFirstByte), line, width + 1, 1);
    return line;
  };
  const source: YcbcrSource = {
    sampleBytes: 1,
    isHalved: true,
    luma: (y) => pick(y, lumaFirst),
    chroma: (y, target) => kernels.blendChroma(pick(y, !lumaFirst), line, 0, 0, target, Math.ceil(width / 2), 1),
  };
  return toRgb(plan, frame, source, 1, isMono);
}
