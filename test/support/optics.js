// Plain optics for the tests of holograms and even light. A field is real and imaginary parts in turn.
import { getDevice, mirrorToPosition } from '../../src/index.ts';

/** Each mirror's centre in pitches, from that of the first mirror of an unshifted row. */
export function centresOf(id, diamondShift = 'right') {
  const device = getDevice(id);
  const origin = mirrorToPosition(device, { column: 0, row: 0 });
  return Array.from({ length: device.width * device.height }, (_, i) => {
    const mirror = { column: i % device.width, row: Math.floor(i / device.width) };
    const { x, y } = mirrorToPosition(device, mirror, diamondShift);
    return [x - origin.x, y - origin.y];
  });
}

/** `valueAt` takes a position from the array's middle, and gives an amplitude and a phase. */
export function fieldOf(id, valueAt, diamondShift) {
  const { width, height } = getDevice(id);
  const centres = centresOf(id, diamondShift);
  const middle = [0, 1].map((axis) => centres.reduce((sum, each) => sum + each[axis], 0) / centres.length);
  const data = Float64Array.from(
    centres.flatMap(([x, y]) => {
      const [amplitude, phase = 0] = valueAt(x - middle[0], y - middle[1]);
      return [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
    }),
  );
  return { width, height, data };
}

/** A 0 or 1 for each mirror of a result's first plane. */
export function mirrorsOf({ width, height, rowBytes, bitOrder, data }) {
  return Uint8Array.from({ length: width * height }, (_, i) => {
    const [column, row] = [i % width, Math.floor(i / width)];
    return (data[row * rowBytes + (column >> 3)] >> (bitOrder === 'msb' ? 7 - (column & 7) : column & 7)) & 1;
  });
}

export function plainLee({ data }, centres, [across, down]) {
  const magnitudes = centres.map((_, i) => Math.hypot(data[2 * i], data[2 * i + 1]));
  const peak = magnitudes.reduce((a, b) => Math.max(a, b));
  return Uint8Array.from(centres, ([x, y], i) => {
    const phase = 2 * Math.PI * (across * x + down * y) - Math.atan2(data[2 * i + 1], data[2 * i]);
    return Math.cos(phase) > Math.sqrt(1 - (magnitudes[i] / peak) ** 2);
  });
}

/** One term of the Fourier transform, by its definition, of a field or of real values. */
export function transformAt(values, centres, across, down) {
  const isComplex = values.length > centres.length;
  let [real, imaginary] = [0, 0];
  for (let i = 0; i < centres.length; i++) {
    const a = isComplex ? values[2 * i] : values[i];
    const b = isComplex ? values[2 * i + 1] : 0;
    if (a === 0 && b === 0) continue;
    const angle = -2 * Math.PI * (across * centres[i][0] + down * centres[i][1]);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    real += a * cos - b * sin;
    imaginary += a * sin + b * cos;
  }
  return [real, imaginary];
}

/** Of the light through a pinhole of radius 1/32 at minus the carrier. All of `field` must pass such a pinhole. */
export function fidelity(field, mirrors, centres, [across, down]) {
  const steps = [0, 1].map((axis) => 1 / (centres.at(-1)[axis] + 1));
  let [real, imaginary, wanted, made] = [0, 0, 0, 0];
  for (let u = -Math.floor(1 / 32 / steps[0]) * steps[0]; u < 1 / 32; u += steps[0]) {
    for (let v = -Math.floor(1 / 32 / steps[1]) * steps[1]; v < 1 / 32; v += steps[1]) {
      if (Math.hypot(u, v) >= 1 / 32) continue;
      const [a, b] = transformAt(field.data, centres, u, v);
      const [c, d] = transformAt(mirrors, centres, u - across, v - down);
      real += a * c + b * d;
      imaginary += a * d - b * c;
      wanted += a * a + b * b;
      made += c * c + d * d;
    }
  }
  return (real ** 2 + imaginary ** 2) / (wanted * made);
}

/** A Gaussian blur of values on a square grid. Within four sigmas of an edge it has no meaning. */
export function blurred(values, width, sigma) {
  const reach = Math.ceil(4 * sigma);
  const taps = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-((i - reach) ** 2) / (2 * sigma ** 2)));
  const total = taps.reduce((a, b) => a + b);
  return [1, width].reduce((from, step) => {
    const to = new Float64Array(from.length);
    for (let i = reach * step; i < from.length - reach * step; i++) {
      for (let tap = 0; tap < taps.length; tap++) to[i] += (taps[tap] / total) * from[i + (tap - reach) * step];
    }
    return to;
  }, Float64Array.from(values));
}
