// Shrinks luma and chroma each at its own size, and makes RGB only of the pixels that are left.
import { clamp, type Rectangle, type Size } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import { hasWovenChroma, type Frame } from '../frame.js';
import type { Plan } from '../plan.js';
import { lineBytesOf } from '../rows.js';
import { chromaOrigin, ycbcrCoding } from '../source/ycbcr-coding.js';
import { chromaStepOf, ycbcrPlanes } from '../source/ycbcr-planes.js';
import { arranged, eyeSize, orientedSize, turnOf } from './orient.js';
import { downFirstScaler, MAX_REDUCTION_DOWN_FIRST, withBlackBars } from './scale-down-first.js';
import { gridTaps, scaledShape, type Scalable } from './scale.js';
import { NO_TAPS, tapsAt, type Filter, type TapsAt } from './taps.js';
import { reductionOf } from './to-mirrors.js';

/** How chroma lies along one side of the picture: position p among the pixels is `p / step + offset` among its samples. */
interface ChromaAxis {
  /** The first sample that the crop needs, and their number. */
  readonly first: number;
  readonly length: number;
  readonly step: number;
  readonly offset: number;
}

function chromaAxis(start: number, pixels: number, step: number, origin: number, isReversed: boolean): ChromaAxis {
  const first = Math.floor(start / step);
  const length = Math.ceil((start + pixels) / step) - first;
  const offset = (start - 0.5 - (step === 1 ? 0 : origin)) / step + 0.5 - first;
  return { first, length, step, offset: isReversed ? length - pixels / step - offset : offset };
}

/** Chroma has taps wherever luma has. Beyond its outermost samples it keeps their values. */
function chromaTaps(filter: Filter, { length, step, offset }: ChromaAxis): TapsAt {
  return (center, footprint, pixels) => {
    if (tapsAt('nearest', center, footprint, pixels).weights.length === 0) return NO_TAPS;
    const ownFootprint = step === 1 ? footprint : Math.max(footprint / step, 1);
    return tapsAt(filter, step === 1 ? center : clamp(center / step + offset, 0.5, length - 0.5), ownFootprint, length);
  };
}

/** In the layout that assembly/pipeline/scaled-ycbcr.ts describes. Inverting the picture only changes signs. */
function putWeights(plan: Plan, frame: Frame, sampleBytes: number): Pointer {
  const { black, lumaGain, crToRed, cbToGreen, crToGreen, cbToBlue } = ycbcrCoding(plan, frame, sampleBytes);
  const sign = plan.options.invert ? -1 : 1;
  const weights = [lumaGain, crToRed, lumaGain, cbToBlue, lumaGain, cbToGreen, 0, crToGreen];
  // Moving the zero by half a byte rounds the sums.
  const zeroCode = plan.options.invert ? 255 : 0;
  const zero = 64 * black + (64 * zeroCode - sign * (sampleBytes === 1 ? 32 : 0)) / lumaGain;
  return plan.workspace.put(Int16Array.from([...weights.map((weight) => sign * weight * 2 ** 13), zero], Math.round));
}

/** Whether the frame is YCbCr to be shrunk, with its chroma on one grid: in both fields, and for both eyes. */
export function shrinksYcbcr({ options }: Plan, frame: Frame, pixelAspect: number): boolean {
  const step = chromaStepOf(frame);
  if (!step || options.mode !== 'video' || options.filter === 'nearest') return false;
  if (step.height === 2 && hasWovenChroma(frame, false)) return false;
  const eye = eyeSize(options, frame);
  const isSplitEvenly = (side: keyof Size): boolean => eye[side] === frame[side] || eye[side] % step[side] === 0;
  const { width, height } = reductionOf(options, orientedSize(options, frame), pixelAspect);
  return (
    isSplitEvenly('width') && isSplitEvenly('height') && width * height > 1.01 && height <= MAX_REDUCTION_DOWN_FIRST
  );
}

/** A frame for which `shrinksYcbcr` holds, oriented. Scaling it gives RGB. */
export function scalableYcbcr(plan: Plan, frame: Frame): Scalable {
  const { options } = plan;
  const { planes, step, sampleBytes } = ycbcrPlanes(plan, frame);
  const luma = arranged(plan, planes[0], options.crop);

  const crop = options.crop ?? { x: 0, y: 0, ...eyeSize(options, frame) };
  const origin = chromaOrigin(plan, frame);
  const { isTransposed, isReversed, isUpsideDown } = turnOf(options);
  const x = chromaAxis(crop.x, crop.width, step.width, origin.x, isTransposed ? isUpsideDown : isReversed);
  const y = chromaAxis(crop.y, crop.height, step.height, origin.y, isTransposed ? isReversed : isUpsideDown);
  const chromaCrop: Rectangle = { x: x.first, y: y.first, width: x.length, height: y.length };
  const chroma = planes.slice(1).map((plane) => arranged(plan, plane, chromaCrop));
  const [across, down] = isTransposed ? [y, x] : [x, y];
  const weights = putWeights(plan, frame, sampleBytes);

  return {
    width: luma.width,
    height: luma.height,
    scaledTo(picture, lattice, filter) {
      const shape = scaledShape(lattice, 3, sampleBytes);
      const ofLuma: TapsAt = (center, footprint, pixels) => tapsAt(filter, center, footprint, pixels);
      const taps = gridTaps(luma, picture, lattice, ofLuma, ofLuma);
      const colorTaps = gridTaps(luma, picture, lattice, chromaTaps(filter, across), chromaTaps(filter, down));
      const scaleLuma = downFirstScaler(plan, luma, taps, shape);
      const [scaleCb, scaleCr] = chroma.map((plane) => downFirstScaler(plan, plane, colorTaps, shape));
      const { mixYcbcrLines } = plan.kernels;
      const lineBytes = lineBytesOf(shape);
      return withBlackBars(plan, shape, taps, (row, target) =>
        mixYcbcrLines(scaleLuma(row), scaleCb(row), scaleCr(row), weights, target, lineBytes, shape.width, sampleBytes),
      );
    },
  };
}
