// Takes a picture in a calibrated camera's coordinates to the mirrors that light those places.
import { MicromirrorError } from '../../common/errors.js';
import { clamp, formatSize, type Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { HALF_DIAGONAL, rowShift } from '../../devices/mirror-grid.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowBytesOf, rowShape, spanOf, storedRows, type Rows } from '../rows.js';
import { cameraWindow } from './aim-options.js';
import { cameraPoint, type Calibration } from './calibration.js';
import { CORNER_OFFSETS } from './subframes.js';
import type { MirrorCodes } from './to-mirrors.js';

/** Each side of the array is followed in this many straight pieces, since distortion bends it. */
const OUTLINE_PIECES = 32;
/** A mask may pass the array's edge by this much without a warning. */
const OUTLINE_SLACK_PIXELS = 1;

const offArray = (part: string): string =>
  `${part} lies off the array, where no mirror can light it. Move the target into the projected field, or check ` +
  '`cameraCrop` and the calibration.';
export const ALL_OFF_ARRAY = offArray('The whole mask');

export function checkPictureSize(options: ResolvedOptions, picture: Size): void {
  const window = cameraWindow(options);
  const binning = options.cameraBinning ?? 1;
  // Cameras differ in what they do with a last bin that is not full.
  const fits = (side: keyof Size): boolean => Math.abs(picture[side] - window[side] / binning) < 1;
  if (fits('width') && fits('height')) return;
  const expected = formatSize({
    width: Math.floor(window.width / binning),
    height: Math.floor(window.height / binning),
  });
  throw new MicromirrorError(
    'SIZE_MISMATCH',
    `The picture is ${formatSize(picture)}, but the calibrated camera's is ${expected}` +
      (options.cameraCrop || options.cameraBinning
        ? ' with this crop and binning. Give `cameraCrop` in calibrated pixels, before `cameraBinning`.'
        : '. If the camera was cropped or binned since, give `cameraCrop` and `cameraBinning`.'),
  );
}

/** The model as assembly/pipeline/aim.ts reads it. */
function packModel(options: ResolvedOptions): Float64Array {
  const { mirrorToCamera, distortion } = options.calibration as Calibration;
  const { x, y } = cameraWindow(options);
  return Float64Array.from([
    ...mirrorToCamera,
    ...(distortion ? [...distortion.center, ...distortion.halfSize] : [0, 0, 1, 1]),
    ...[x, y, options.cameraBinning ?? 1],
    ...(distortion?.x.flatMap((term, i) => [term, distortion.y[i]]) ?? []),
  ]);
}

function gathered(plan: Plan, whole: Rows): Rows[] {
  const { options, workspace, kernels } = plan;
  const { width, height, channels, sampleBytes } = whole;
  const device = getDevice(options.device);
  const isDiamond = device.grid === 'diamond';
  const pitches = isDiamond ? { x: 2 * HALF_DIAGONAL, y: HALF_DIAGONAL } : { x: 1, y: 1 };
  const shape = rowShape(device, channels, sampleBytes);
  const [rowBytes, tableRowBytes] = [rowBytesOf(whole), 4 * shape.lineSamples];
  const model = workspace.put(packModel(options));
  const degree = options.calibration?.distortion?.degree ?? -1;
  const first = whole.read(0);
  // Mirrors outside the picture read the spare row below it, which is kept black.
  plan.onStart(() => workspace.bytes.fill(0, first + height * rowBytes, first + (height + 1) * rowBytes));

  return (options.pixelShift === 'four-way' ? CORNER_OFFSETS : [{ x: 0, y: 0 }]).map((corner) => {
    const table = workspace.allocate(tableRowBytes * device.height);
    for (let row = 0; row < device.height; row++) {
      const x = corner.x / pitches.x + (isDiamond ? rowShift(row, options.diamondShift) / 2 : 0);
      const [y, offsets] = [row + corner.y / pitches.y, table + row * tableRowBytes];
      kernels.locateAimRow(model, degree, x, y, width, height, sampleBytes, rowBytes, offsets, shape.lineSamples);
    }
    return computedRows(plan, shape, (row, target) => {
      for (let channel = 0; channel < channels; channel++) {
        const [from, to] = [first + channel * lineBytesOf(whole), target + channel * lineBytesOf(shape)];
        kernels.gatherSamples(from, table + row * tableRowBytes, to, shape.width, sampleBytes);
      }
    });
  });
}

/** The array's edge in the picture, as a closed line. */
function outlineOf(options: ResolvedOptions): number[][] {
  const { width, height, grid } = getDevice(options.device);
  const [right, top, bottom] = grid === 'diamond' ? [width, -1, height] : [width - 0.5, -0.5, height - 0.5];
  const [xs, ys] = [
    [-0.5, right, right, -0.5, -0.5, right],
    [top, top, bottom, bottom, top, top],
  ];
  const window = cameraWindow(options);
  return Array.from({ length: 4 * OUTLINE_PIECES + 1 }, (_, i) => {
    const [side, share] = [Math.floor(i / OUTLINE_PIECES), (i / OUTLINE_PIECES) % 1];
    const [x, y] = [xs, ys].map((ends) => ends[side] + share * (ends[side + 1] - ends[side]));
    const [u, v] = cameraPoint(options.calibration as Calibration, x, y);
    return [u - window.x, v - window.y].map((each) => (each + 0.5) / (options.cameraBinning ?? 1) - 0.5);
  });
}

/** For each row of the picture, the first pixel that the array reaches and the one after the last. */
function reachedSpans(options: ResolvedOptions, { width, height }: Size): number[][] {
  const spans = Array.from({ length: height }, () => [Infinity, -Infinity]);
  const outline = outlineOf(options);
  outline.slice(1).forEach(([x1, y1], i) => {
    const [x0, y0] = outline[i];
    const last = Math.min(Math.max(y0, y1) + OUTLINE_SLACK_PIXELS, height - 1);
    for (let y = Math.max(Math.ceil(Math.min(y0, y1) - OUTLINE_SLACK_PIXELS), 0); y <= last; y++) {
      for (const near of [y - OUTLINE_SLACK_PIXELS, y + OUTLINE_SLACK_PIXELS]) {
        const x = x0 + (x1 - x0) * clamp((near - y0) / (y1 - y0) || 0, 0, 1);
        spans[y] = [Math.min(spans[y][0], x - OUTLINE_SLACK_PIXELS), Math.max(spans[y][1], x + OUTLINE_SLACK_PIXELS)];
      }
    }
  });
  return spans.map(([from, to]) => (from > to ? [0, 0] : [from, to].map((x) => clamp(Math.ceil(x), 0, width))));
}

function warnOfUnreached(plan: Plan, whole: Rows): void {
  const { options, kernels } = plan;
  const { width, channels, sampleBytes } = whole;
  const spans = reachedSpans(options, whole);
  const uninverted = plan.workspace.allocate(rowBytesOf(whole));
  // Codes below the lowest plane light nothing wherever they are.
  const leastLit = 2 ** ((sampleBytes === 1 ? 8 : 14) - (options.dither === 'none' ? options.depth : 8));
  const isLit = (y: number, ...ranges: number[]): boolean => {
    if (options.invert) kernels.invertCodes(whole.read(y), uninverted, spanOf(whole), sampleBytes);
    let bits = 0;
    for (let channel = 0; channel < channels; channel++) {
      const line = (options.invert ? uninverted : whole.read(y)) + channel * lineBytesOf(whole);
      for (let i = 0; i < ranges.length; i += 2) {
        const count = ranges[i + 1] - ranges[i];
        if (count > 0) bits |= kernels.orSamples(line + ranges[i] * sampleBytes, count, sampleBytes);
      }
    }
    return bits >= leastLit;
  };
  plan.onStart(({ notices }) => {
    if (!spans.some(([from, to], y) => isLit(y, 0, from, to, width))) return;
    notices.push(spans.some(([from, to], y) => isLit(y, from, to)) ? offArray('Part of the mask') : ALL_OFF_ARRAY);
  });
}

/** Stands in for `toMirrors` where there is a calibration. */
export function aimed(plan: Plan, source: Rows): MirrorCodes {
  checkPictureSize(plan.options, source);
  const whole = storedRows(plan, source);
  warnOfUnreached(plan, whole);
  return { corners: gathered(plan, whole), litShare: 1 };
}
