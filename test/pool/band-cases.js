// Random frames and options for the tests of one frame on several workers.
import fc from 'fast-check';
import { frameByteLength, PIXEL_FORMATS } from '../../src/pipeline/pixel-formats.ts';
import { randomBytes } from '../support/environment.js';

export function inSharedMemory(bytes, offset = 0) {
  const copy = new Uint8Array(new SharedArrayBuffer(offset + bytes.length), offset);
  copy.set(bytes);
  return copy;
}

/** A result in a form that is quick to compare. */
export const outcomeOf = ({ data, planes, ...report }) => ({
  ...report,
  planeCount: planes?.length,
  data: Buffer.from(data).toString('hex'),
});

const often = (usual, ...others) => fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, fc.constantFrom(...others));

/** Noise, or flat stripes of few values, so that what a pattern loses may show in only one band, or only in two. */
function pixels(length, seed, values) {
  const noise = randomBytes(length, seed);
  return values ? noise.map((_, i) => values[Math.floor((i * values.length) / length)]) : noise;
}

export const frames = fc
  .record({
    format: fc.oneof(fc.constantFrom(...PIXEL_FORMATS), fc.constantFrom('gray', 'gray16le', 'rgb24')),
    width: fc.constantFrom(12, 36, 70),
    height: fc.constantFrom(24, 72, 180),
    fieldOrder: often(undefined, 'top-first'),
    notices: often(undefined, ['From the reader.']),
    seed: fc.nat(1000),
    values: fc.option(fc.array(fc.constantFrom(0, 0, 1, 3, 16, 17, 128, 255), { minLength: 1, maxLength: 3 }), {
      freq: 3,
    }),
  })
  .map(({ seed, values, ...frame }) => ({
    ...frame,
    data: pixels(frameByteLength(frame.format, frame.width, frame.height), seed, values),
  }));

const LAMP = { width: 36, height: 72, data: randomBytes(36 * 72, 5) };
const CALIBRATION = {
  ...{ format: 'micromirror-calibration', version: 1, device: '36x72', camera: { width: 36, height: 72 } },
  mirrorToCamera: [0.9, 0.05, 1, 0, 0.8, 3, 0, 0, 1],
};

export const optionSets = fc
  .record({
    device: fc.constantFrom('36x72', '21x49', '19x67-diamond'),
    mode: fc.constantFrom('video', 'pattern'),
    depth: fc.constantFrom(1, 1, 2, 4, 8),
    color: fc.constantFrom('rgb', 'mono'),
    fit: fc.constantFrom('contain', 'cover', 'stretch', 'center'),
    filter: often(undefined, 'nearest', 'bilinear', 'lanczos', 'area'),
    dither: often(undefined, 'none', 'ordered', 'blue-noise', 'floyd-steinberg'),
    pixelShift: often('off', 'four-way'),
    rotate: often(0, 90, 180, 270),
    flip: often('none', 'vertical', 'both'),
    invert: often(false, true),
    rowAlign: often(1, 4),
    more: fc.constantFrom(
      ...[{}, {}, {}, { scaleIn: 'light' }, { labb: 0.5 }, { caic: 'brightness' }, { agc: true }, { degamma: 'pq' }],
      ...[{ keystonePitch: 15, throwRatio: 1.4 }, { crop: { x: 1, y: 3, width: 9, height: 17 } }],
      ...[{ stereo: 'top-and-bottom' }, { mode: 'pattern', depth: 1, threshold: 2, dither: 'none' }],
      { device: '19x67-diamond', grid: 'rotated', pixelShift: 'off' },
      { device: '36x72', illumination: LAMP, illuminationLevel: 0.4 },
      { device: '36x72', calibration: CALIBRATION, fit: undefined, filter: undefined, rotate: 0, flip: 'none' },
    ),
  })
  .map(({ more, ...options }) => ({ ...options, ...more }));
