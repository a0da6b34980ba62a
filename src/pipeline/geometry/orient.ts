import { MicromirrorError } from '../../common/errors.js';
import { formatSize, type Rectangle, type Size } from '../../common/size.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import {
  computedRows,
  lineBytesOf,
  rowBytesOf,
  rowShape,
  spanOf,
  storedRows,
  viewRows,
  whenChanged,
  withSampleBytes,
  type Rows,
} from '../rows.js';

/** One eye's half of a 3D picture. The left eye's is the left or the top half. */
function eyeHalf(plan: Plan, source: Rows): Rows {
  const { stereo } = plan.options;
  if (stereo !== 'side-by-side' && stereo !== 'top-and-bottom') return source;
  const side = stereo === 'side-by-side' ? 'width' : 'height';
  const half = source[side] / 2;
  if (!Number.isInteger(half)) {
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `A ${stereo} picture needs an even ${side}, and this one is ${formatSize(source)}. ` +
        'Check `stereo`, or trim the picture by one pixel.',
    );
  }
  let start = 0;
  plan.onStart((job) => (start = job.eye === 'right' ? half : 0));
  return viewRows({ ...source, [side]: half }, (y) =>
    side === 'width' ? source.read(y) + start * source.sampleBytes : source.read(y + start),
  );
}

function cropped(source: Rows, { x, y, width, height }: Rectangle): Rows {
  if (x + width > source.width || y + height > source.height) {
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `\`crop\` ${x},${y},${width},${height} reaches outside the ${formatSize(source)} picture. ` +
        'Give x, y, width and height within it.',
    );
  }
  return viewRows({ ...source, width, height }, (row) => source.read(row + y) + x * source.sampleBytes);
}

function transposed(plan: Plan, source: Rows): Rows {
  const whole = storedRows(plan, withSampleBytes(plan, source, 2));
  const shape = rowShape({ width: source.height, height: source.width }, source.channels, 2);
  const rowBytes = rowBytesOf(shape);
  const band = plan.workspace.allocate(8 * rowBytes);
  const bandAt = whenChanged(plan, (top) => {
    for (let channel = 0; channel < shape.channels; channel++) {
      const columns = whole.read(0) + channel * lineBytesOf(whole) + 2 * top;
      const lines = band + channel * lineBytesOf(shape);
      plan.kernels.transposeColumns(columns, rowBytesOf(whole), lines, rowBytes, whole.height);
    }
    return band;
  });
  const deep = viewRows(shape, (y) => bandAt(y & ~7) + (y & 7) * rowBytes);
  return withSampleBytes(plan, deep, source.sampleBytes);
}

function reversed(plan: Plan, source: Rows): Rows {
  const { width, channels, sampleBytes } = source;
  const lineBytes = lineBytesOf(source);
  return computedRows(plan, source, (y, target) => {
    const row = source.read(y);
    for (let offset = 0; offset < channels * lineBytes; offset += lineBytes) {
      plan.kernels.reverseLine(row + offset, target + offset, width, sampleBytes);
    }
  });
}

function upsideDown(source: Rows): Rows {
  return viewRows(source, (y) => source.read(source.height - 1 - y));
}

function inverted(plan: Plan, source: Rows): Rows {
  const count = spanOf(source);
  return computedRows(plan, source, (y, target) =>
    plan.kernels.invertCodes(source.read(y), target, count, source.sampleBytes),
  );
}

/** A rotation and a flip, as the steps that make them, in the order in which they are taken. */
export function turnOf({
  rotate,
  flip,
}: ResolvedOptions): Record<'isTransposed' | 'isReversed' | 'isUpsideDown', boolean> {
  return {
    isTransposed: rotate === 90 || rotate === 270,
    isReversed: (rotate === 90 || rotate === 180) !== (flip === 'horizontal' || flip === 'both'),
    isUpsideDown: (rotate === 180 || rotate === 270) !== (flip === 'vertical' || flip === 'both'),
  };
}

/** The size of one eye's picture, which for most sources is the whole frame. */
export function eyeSize({ stereo }: ResolvedOptions, { width, height }: Size): Size {
  return {
    width: stereo === 'side-by-side' ? width / 2 : width,
    height: stereo === 'top-and-bottom' ? height / 2 : height,
  };
}

/** The size that `oriented` gives to a frame. */
export function orientedSize(options: ResolvedOptions, frame: Size): Size {
  const { width, height } = options.crop ?? eyeSize(options, frame);
  return turnOf(options).isTransposed ? { width: height, height: width } : { width, height };
}

/** Picks the eye, then crops, rotates and flips. */
export function arranged(plan: Plan, source: Rows, crop: Rectangle | null): Rows {
  const { isTransposed, isReversed, isUpsideDown } = turnOf(plan.options);
  let rows = eyeHalf(plan, source);
  if (crop) rows = cropped(rows, crop);
  if (isTransposed) rows = transposed(plan, rows);
  if (isReversed) rows = reversed(plan, rows);
  return isUpsideDown ? upsideDown(rows) : rows;
}

/** Arranges a picture as the options ask, and then inverts it. */
export function oriented(plan: Plan, source: Rows): Rows {
  const rows = arranged(plan, source, plan.options.crop);
  return plan.options.invert ? inverted(plan, rows) : rows;
}
