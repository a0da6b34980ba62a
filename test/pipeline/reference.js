// Plain, slow, floating-point twins of the kernels. A picture is { width, height, channels: [Float64Array] }.
import { expect } from 'vitest';
import { createEngine } from '../../src/pipeline/engine.js';
import { randomBytes } from '../support/environment.js';

/** Around the 4, 8, 16, 32 and 128 pixels that kernels take at a time. */
export const WIDTHS = [1, 2, 3, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 65, 127, 128, 129, 257];

/** Options under which a code is its own level. */
export const PLAIN = { degamma: 'none', dither: 'none' };

export const clamp = (value, min = 0, max = 255) => Math.min(Math.max(value, min), max);
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function draw(width, height, pixelAt) {
  const pixels = Array.from({ length: width * height }, (_, i) => [pixelAt(i % width, Math.floor(i / width))].flat());
  return { width, height, channels: pixels[0].map((_, c) => Float64Array.from(pixels, (pixel) => pixel[c])) };
}

export const pixelOf = (picture, x, y) => picture.channels.map((channel) => channel[y * picture.width + x]);

export function noise(width, height, seed = 1, channels = 3) {
  const values = (c) => Float64Array.from(randomBytes(width * height, seed * 3 + c));
  return { width, height, channels: Array.from({ length: channels }, (_, c) => values(c)) };
}

/** An 8-bit frame, or with `deep` a 16-bit one in which fractions of a code survive. */
export function frameOf({ width, height, channels }, deep = false) {
  const count = channels.length;
  const data = (deep ? Uint16Array : Uint8Array).from({ length: width * height * count }, (_, i) =>
    Math.round(channels[i % count][Math.floor(i / count)] * (deep ? 257 : 1)),
  );
  return { data, width, height, format: (count === 1 ? ['gray', 'gray16le'] : ['rgb24', 'rgb48le'])[Number(deep)] };
}

/** Reads a subframe's levels back bit by bit. */
export function levelsOf({ width, height, rowBytes, bitOrder, planes }, subframe = 0) {
  const channels = {};
  for (const { channel, bit, data } of planes.filter((plane) => plane.subframe === subframe)) {
    const levels = (channels[channel] ??= new Float64Array(width * height));
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const shift = bitOrder === 'msb' ? 7 - (x % 8) : x % 8;
        levels[y * width + x] += ((data[y * rowBytes + (x >> 3)] >> shift) & 1) << bit;
      }
    }
  }
  return { width, height, channels: Object.values(channels) };
}

/** Converts for an array of the frame's own size, unless `options` name a device. */
export async function convert(frame, options = {}, frameOptions = {}) {
  const engine = await createEngine({ device: `${frame.width}x${frame.height}`, ...options });
  return engine.convert(frame, frameOptions);
}

export const levels = async (frame, options, frameOptions) =>
  levelsOf(await convert(frame, { ...PLAIN, ...options }, frameOptions));

export function expectClose(actual, wanted, tolerance) {
  expect([actual.width, actual.height, actual.channels.length]).toEqual([
    wanted.width,
    wanted.height,
    wanted.channels.length,
  ]);
  actual.channels.forEach((channel, c) => {
    const at = channel.findIndex((value, i) => !(Math.abs(value - wanted.channels[c][i]) <= tolerance));
    const where = `channel ${c} at ${at % actual.width},${Math.floor(at / actual.width)} of ${actual.width}x${actual.height}`;
    expect(at, `${where}: ${channel[at]} for ${wanted.channels[c][at]}`).toBe(-1);
  });
}

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const KERNELS = {
  bilinear: (x) => Math.max(1 - x, 0),
  bicubic: (x) => (x < 1 ? 1.5 * x ** 3 - 2.5 * x ** 2 + 1 : x < 2 ? -0.5 * x ** 3 + 2.5 * x ** 2 - 4 * x + 2 : 0),
  lanczos: (x) => (x < 3 ? sinc(x) * sinc(x / 3) : 0),
};

function axisWeights(filter, center, footprint, length) {
  const weights = Array.from({ length }, (_, i) => {
    if (filter === 'nearest') return Number(i === Math.floor(center + 1e-9));
    if (filter !== 'area') return KERNELS[filter](Math.abs(i + 0.5 - center) / Math.max(footprint, 1));
    return Math.max(Math.min(i + 1, center + footprint / 2) - Math.max(i, center - footprint / 2), 0);
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight, i) => [i, weight / total]).filter(([, weight]) => weight !== 0);
}

/** The filtered value at a point of the picture, for an output pixel that covers `across` x `down` of its pixels. */
export function sample(picture, filter, x, y, across, down, limit = clamp) {
  if (x < -1e-9 || y < -1e-9 || x >= picture.width - 1e-9 || y >= picture.height - 1e-9) {
    return picture.channels.map(() => 0);
  }
  const columns = axisWeights(filter, x, across, picture.width);
  const rows = axisWeights(filter, y, down, picture.height);
  return picture.channels.map((channel) => {
    let sum = 0;
    for (const [j, wy] of rows) for (const [i, wx] of columns) sum += channel[j * picture.width + i] * wx * wy;
    return limit(sum);
  });
}

/** `picture` stretched over `place`, on a black canvas. */
export function resize(picture, filter, width, height, place = { x: 0, y: 0, width, height }) {
  const [across, down] = [picture.width / place.width, picture.height / place.height];
  return draw(width, height, (x, y) =>
    sample(picture, filter, (x + 0.5 - place.x) * across, (y + 0.5 - place.y) * down, across, down),
  );
}

export const mapPixels = (picture, change) =>
  draw(picture.width, picture.height, (x, y) => change(pixelOf(picture, x, y), x, y));

/** A picture rotated clockwise, flipped and inverted, as the options of those names ask. */
export function orient(picture, { rotate, flip, invert }) {
  const turn = (p) => draw(p.height, p.width, (x, y) => pixelOf(p, y, p.height - 1 - x));
  let turned = picture;
  for (let degrees = 0; degrees < rotate; degrees += 90) turned = turn(turned);
  return mapPixels(turned, (_, x, y) => {
    const column = flip === 'horizontal' || flip === 'both' ? turned.width - 1 - x : x;
    const row = flip === 'vertical' || flip === 'both' ? turned.height - 1 - y : y;
    return pixelOf(turned, column, row).map((value) => (invert ? 255 - value : value));
  });
}
