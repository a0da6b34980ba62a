import { diagonal, multiply } from '../../common/matrix3.js';
import type { Rectangle, Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { rotatedGridPixel, rotatedGridSize } from '../../devices/mirror-grid.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import type { Rows } from '../rows.js';
import { placePicture } from './fit.js';
import { arrayToPicture, keystoneQuad, type Quad } from './keystone.js';
import { diamondLattice, squareLattice, type Lattice } from './lattice.js';
import { lightTaps } from './light-taps.js';
import { scaled, type Scalable } from './scale.js';
import { CORNER_OFFSETS, splitCorners } from './subframes.js';
import { warpOf } from './warp.js';

/** A bilinear warp that shrinks by more than this would alias, so the picture is filtered down first. */
const LEAST_WARP_SCALE = 0.75;
/** The same for light, anywhere in the picture. Beats that are fainter than those on codes would still show. */
const LEAST_WARP_SCALE_IN_LIGHT = 0.9;

export interface MirrorCodes {
  /** A code per mirror: one picture, or with pixel shift one for each of `SUBFRAME_CORNERS`. */
  readonly corners: Rows[];
  /** The share of the mirrors that show the picture rather than black bars. */
  readonly litShare: number;
}

/** Whether the geometry is to work on linear light. `nearest` mixes no pixels, so it gives the same on codes. */
export function scalesInLight({ scaleIn, filter }: ResolvedOptions): boolean {
  return scaleIn === 'light' && filter !== 'nearest';
}

/** An upright diamond array has a lattice per subframe. Every other canvas is square, and is split later. */
function latticesOf(options: ResolvedOptions): Lattice[] {
  const device = getDevice(options.device);
  const isShifted = options.pixelShift === 'four-way';
  if (device.grid === 'diamond' && options.grid === 'upright') {
    const offsets = isShifted ? CORNER_OFFSETS : [{ x: 0, y: 0 }];
    return offsets.map((offset) => diamondLattice(device, options.diamondShift, offset, isShifted ? 0.5 : 1));
  }
  const { width, height } = options.grid === 'rotated' ? rotatedGridSize(device, options.diamondShift) : device;
  return [squareLattice(isShifted ? { width: 2 * width, height: 2 * height } : { width, height })];
}

/** The resolution at which to hold the picture before it is warped into `quad`. */
function unwarpedSize(quad: Quad, { extent, footprint }: Lattice, options: ResolvedOptions): Size {
  const edge = (i: number): number => {
    const [from, to] = [quad[i], quad[(i + 1) % 4]];
    return Math.hypot((to.x - from.x) * extent.width, (to.y - from.y) * extent.height);
  };
  const isLight = scalesInLight(options);
  const length = (side: keyof Size, first: number): number => {
    const [a, b, c, d] = [0, 2, 1, 3].map((i) => edge((first + i) % 4));
    // Perspective squeezes a side most at the end where the picture is narrowest.
    const warped = isLight ? Math.min(a, b) * Math.max(Math.min(c, d) / Math.max(c, d), 0.5) : (a + b) / 2;
    const least = isLight ? LEAST_WARP_SCALE_IN_LIGHT : LEAST_WARP_SCALE;
    const isMild = options.filter === 'nearest' || warped >= least * extent[side];
    return Math.max(Math.round((isMild ? extent[side] : warped) / footprint[side]), 1);
  };
  return { width: length('width', 0), height: length('height', 1) };
}

function sampled(plan: Plan, source: Rows | Scalable, picture: Rectangle, lattice: Lattice): Rows {
  const { filter } = plan.options;
  if ('scaledTo' in source) return source.scaledTo(picture, lattice, filter);
  return scaled(plan, source, picture, lattice, scalesInLight(plan.options) ? lightTaps(filter) : filter);
}

function keystoned(plan: Plan, source: Rows | Scalable, picture: Rectangle, lattices: Lattice[], quad: Quad): Rows[] {
  const { filter } = plan.options;
  const { extent } = lattices[0];
  const size = unwarpedSize(quad, lattices[0], plan.options);
  const warp = warpOf(plan, sampled(plan, source, picture, squareLattice(size, extent)), filter === 'nearest');
  const toUnit = diagonal([1 / extent.width, 1 / extent.height, 1]);
  const toSource = multiply(diagonal([size.width, size.height, 1]), multiply(arrayToPicture(quad), toUnit));
  return lattices.map((lattice) => warp(lattice, toSource));
}

/** Picks each mirror's own pixel from a picture of the 45-degree grid. */
function fromRotatedGrid(plan: Plan, canvas: Rows): Rows {
  const device = getDevice(plan.options.device);
  const { width } = device;
  // Measured in columns, with a row half as long as a column, that grid is a linear map.
  const oddRowX = rotatedGridPixel(width, { column: 0, row: 1 }, plan.options.diamondShift).y - 0.5;
  const lattice = { ...squareLattice(device), firstX: [0, oddRowX], firstY: 0, step: { width: 1, height: 0.5 } };
  return warpOf(plan, canvas, true)(lattice, [-1, 1, width - 0.5, 1, 1, 0.5, 0, 0, 1]);
}

function litShareOf(picture: Rectangle, extent: Size, quad: Quad | undefined): number {
  const area = quad?.reduce((sum, a, i) => sum + (a.x * quad[(i + 1) % 4].y - a.y * quad[(i + 1) % 4].x) / 2, 0) ?? 1;
  return Math.min(picture.width / extent.width, 1) * Math.min(picture.height / extent.height, 1) * area;
}

/** How many pixels of a picture fall, across and down, to each point at which the mirrors sample it. */
export function reductionOf(options: ResolvedOptions, source: Size, pixelAspect: number): Size {
  const [lattice] = latticesOf(options);
  const picture = placePicture(options, source, pixelAspect, lattice);
  const along = (side: keyof Size): number => (source[side] / picture[side]) * lattice.footprint[side];
  return { width: along('width'), height: along('height') };
}

/** Whether any mirror would show a mix of pixels, which is so unless the picture is only moved. */
export function resamples(options: ResolvedOptions, source: Size, pixelAspect: number): boolean {
  const { width, height } = reductionOf(options, source, pixelAspect);
  return width !== 1 || height !== 1 || latticesOf(options)[0].firstX.length > 1 || keystoneQuad(options) !== undefined;
}

/** Fits the picture to the array: scaling, keystone, the diamond grid and pixel shift. */
export function toMirrors(plan: Plan, source: Rows | Scalable, pixelAspect: number): MirrorCodes {
  const { options } = plan;
  const lattices = latticesOf(options);
  const picture = placePicture(options, source, pixelAspect, lattices[0]);
  const quad = keystoneQuad(options);
  let corners = quad
    ? keystoned(plan, source, picture, lattices, quad)
    : lattices.map((lattice) => sampled(plan, source, picture, lattice));
  if (options.pixelShift === 'four-way' && corners.length === 1) corners = splitCorners(plan, corners[0]);
  if (options.grid === 'rotated') corners = corners.map((canvas) => fromRotatedGrid(plan, canvas));
  return { corners, litShare: litShareOf(picture, lattices[0].extent, quad) };
}
