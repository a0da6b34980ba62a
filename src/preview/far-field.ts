// The far field of a plane of mirrors is its Fourier transform. Frequencies are in cycles per mirror pitch.
import { invalidOption } from '../common/option-table.js';
import { getDevice } from '../devices/devices.js';
import { HALF_DIAGONAL, rowShift } from '../devices/mirror-grid.js';
import { frameBytes, type Frame } from '../pipeline/frame.js';
import type { ResolvedOptions } from '../pipeline/options.js';
import type { PlaneData } from '../pipeline/planes.js';
import { unslice } from '../pipeline/unslice.js';

export const DEFAULT_FAR_FIELD_SIDE = 512;
export const MAX_FAR_FIELD_SIDE = 2048;
/** The ring that marks the field. */
const PINHOLE_RADIUS = 1 / 32;
/** From white, the zero order, down to black. */
const DECADES = 6;
const RING_COLOR = [0, 220, 120];

/** Across and down. */
export type Frequency = readonly [number, number];

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.max(1, Math.ceil(Math.log2(least)));
}

/** The picture's pixel for each bin of a transform, or -1 beyond half a cycle. */
function pixelsOfBins(length: number, spacing: number, side: number): Int32Array {
  return Int32Array.from({ length }, (_, bin) => {
    const frequency = (bin < length / 2 ? bin : bin - length) / (length * spacing);
    const pixel = Math.round((frequency + 0.5) * side);
    return pixel >= 0 && pixel < side ? pixel : -1;
  });
}

/** The greatest intensity within each pixel, so that no order falls between two. */
async function intensities(mirrors: Frame, options: ResolvedOptions, side: number): Promise<Float64Array> {
  const { default: Fft } = await import('fft.js');
  const { width, height } = mirrors;
  const isOn = frameBytes(mirrors);
  // A diamond's mirrors are every other point of a finer square grid.
  const isDiamond = getDevice(options.device).grid === 'diamond';
  const [step, spacing] = isDiamond ? [2, HALF_DIAGONAL] : [1, 1];
  const [across, down] = [width * step, height].map((length) => powerOfTwoFrom(Math.max(length, side / spacing)));
  const [xs, ys] = [across, down].map((length) => pixelsOfBins(length, spacing, side));

  const [rowFft, columnFft] = [new Fft(across), new Fft(down)];
  const line = new Float64Array(2 * Math.max(across, down));
  const spectrum = new Float64Array(line.length);
  const rows = Array.from({ length: height }, (_, row) => {
    const first = isDiamond ? rowShift(row, options.diamondShift) : 0;
    line.fill(0);
    for (let column = 0; column < width; column++) line[2 * (first + column * step)] = isOn[row * width + column];
    rowFft.transform(spectrum, line);
    return new Float32Array(spectrum.subarray(0, 2 * across));
  });
  const picture = new Float64Array(side * side);
  line.fill(0);
  xs.forEach((x, bin) => {
    if (x < 0) return;
    for (let row = 0; row < height; row++) {
      line[2 * row] = rows[row][2 * bin];
      line[2 * row + 1] = rows[row][2 * bin + 1];
    }
    columnFft.transform(spectrum, line);
    ys.forEach((y, i) => {
      if (y >= 0)
        picture[y * side + x] = Math.max(picture[y * side + x], spectrum[2 * i] ** 2 + spectrum[2 * i + 1] ** 2);
    });
  });
  return picture;
}

function drawRing(data: Uint8Array, side: number, [across, down]: Frequency): void {
  for (let step = 0; step < side; step++) {
    const angle = (2 * Math.PI * step) / side;
    const x = Math.round((across + PINHOLE_RADIUS * Math.cos(angle) + 0.5) * side);
    const y = Math.round((down + PINHOLE_RADIUS * Math.sin(angle) + 0.5) * side);
    if (Math.min(x, y) >= 0 && Math.max(x, y) < side) data.set(RING_COLOR, 3 * (y * side + x));
  }
}

/** Draws from -0.5 to 0.5 each way, on a logarithmic scale, with the zero order in the middle and a ring at `pinhole`. */
export async function drawFarField(
  result: PlaneData,
  options: ResolvedOptions,
  side: number,
  pinhole?: Frequency,
): Promise<Frame> {
  if (result.planes.length > 1) {
    throw invalidOption(
      `\`farField\` is for frames of one plane, such as holograms, and these have ${result.planes.length}.`,
    );
  }
  const [mirrors] = await unslice(result);
  const light = await intensities(mirrors, options, side);
  const peak = light.reduce((most, each) => Math.max(most, each), Number.MIN_VALUE);
  const data = new Uint8Array(3 * light.length);
  light.forEach((each, i) => {
    data.fill(Math.round(255 * Math.max(0, 1 + Math.log10(each / peak) / DECADES)), 3 * i, 3 * i + 3);
  });
  if (pinhole) drawRing(data, side, pinhole);
  return { data, width: side, height: side, format: 'rgb24' };
}
