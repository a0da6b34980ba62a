import { clamp, type Size } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowBytesOf, storedRows, whenChanged, type Rows } from '../rows.js';
import { boostRange, fillCurves, KNOTS, type BoostRange } from './labb-curves.js';
import { zoneMeans } from './zones.js';

const ZONES_ON_LONG_SIDE = 16;
/** The pixels of a cell, which is this many square, share one curve. */
const CELL_SIDE = 16;
/** A zone's mean is taken from at most this many rows. A prime does not fall in step with stripes. */
const MEAN_ROWS = 37;
/** Each zone's pulls are taken from this many pixels square. */
const PULL_SAMPLES = 6;
/** A pixel is compared with those a tenth of a zone away. */
const REACH_ZONES = 0.1;

/** Evenly spread pixels along one side, each with its zone. They keep `reach` from the ends. */
function samplesAlong(length: number, zones: number, reach: number): [pixel: number, zone: number][] {
  const count = zones * PULL_SAMPLES;
  return Array.from({ length: count }, (_, i) => [
    clamp(Math.floor(((i + 0.5) * length) / count), reach, length - 1 - reach),
    Math.floor(i / PULL_SAMPLES),
  ]);
}

/** For each cell along one side, the zone whose centre is before its own, and its share of the next, over 2^15. */
function cellPlaces(length: number, zones: number): [zone: number, share: number][] {
  return Array.from({ length: Math.ceil(length / CELL_SIDE) }, (_, cell) => {
    const place = clamp(((cell + 0.5) * CELL_SIDE * zones) / length - 0.5, 0, zones - 1);
    return [Math.floor(place), Math.floor((place % 1) * 2 ** 15)];
  });
}

/** Returns a function that fills the grid of assembly/pipeline/labb-grid.ts from the frame, and blurs it. */
function pullGrid(plan: Plan, whole: Rows, channelBytes: number, zones: Size): (range: BoostRange) => Float32Array {
  const { workspace, kernels } = plan;
  const { width, height, sampleBytes } = whole;
  const wanted = Math.ceil((REACH_ZONES * Math.max(width, height)) / ZONES_ON_LONG_SIDE);
  const [across, down] = [width, height].map((side) => Math.min(wanted, (side - 1) >> 1));
  const [columns, rows] = [samplesAlong(width, zones.width, across), samplesAlong(height, zones.height, down)];
  const table = workspace.put(Uint32Array.from(columns.flat()));
  const [count, rowsApart] = [zones.width * zones.height, down * rowBytesOf(whole)];
  const [grid, halfBlurred] = [0, 1].map(() => workspace.allocate(8 * KNOTS * count));
  return ({ first, scale }) => {
    const nodes = new Float32Array(workspace.bytes.buffer, grid, 2 * KNOTS * count).fill(0);
    for (const [y, zoneY] of rows) {
      const [row, target] = [whole.read(y), grid + 8 * KNOTS * zones.width * zoneY];
      kernels.addPulls(row, channelBytes, sampleBytes, rowsApart, across, table, columns.length, first, scale, target);
    }
    kernels.blurZones(grid, halfBlurred, count, zones.width, 1);
    kernels.blurZones(halfBlurred, grid, count, zones.height, zones.width);
    return nodes;
  };
}

/** Returns a function that gives the curves of a row of cells, from those of the zones. */
function cellCurves(plan: Plan, picture: Size, zones: Size, zoneCurves: Pointer): (cellY: number) => Pointer {
  const { workspace, kernels } = plan;
  const [columns, rows] = [cellPlaces(picture.width, zones.width), cellPlaces(picture.height, zones.height)];
  const places = workspace.put(Int16Array.from(columns.flat()));
  const curves = workspace.allocate(KNOTS * columns.length);
  const rowBytes = 2 * KNOTS * zones.width;
  return whenChanged(plan, (cellY) => {
    const [zoneY, share] = rows[cellY];
    const upper = zoneCurves + zoneY * rowBytes;
    kernels.spreadBoosts(upper, share > 0 ? upper + rowBytes : upper, share, places, columns.length, curves);
    return curves;
  });
}

/**
 * Our own local area brightness boost, with a bilateral grid for its gain map. It runs before scaling, where there are
 * no black bars to drag the average down and the pixels still lie on one square grid.
 */
export function boosted(plan: Plan, source: Rows): Rows {
  const { workspace, kernels, options } = plan;
  const whole = storedRows(plan, source);
  const { width, height, sampleBytes } = whole;
  const channelBytes = whole.channels === 1 ? 0 : lineBytesOf(whole);
  const zoneSide = Math.max(Math.max(width, height) / ZONES_ON_LONG_SIDE, 1);
  const [across, down] = [width, height].map((side) => Math.max(Math.round(side / zoneSide), 1));
  const zones = { width: across, height: down };
  const meansOf = zoneMeans(plan, whole, zones, MEAN_ROWS);
  const pullsOf = pullGrid(plan, whole, channelBytes, zones);
  const zoneCurves = workspace.allocate(2 * KNOTS * across * down);
  let range: BoostRange;
  plan.onStart(() => {
    range = boostRange(meansOf(whole.read, channelBytes).map((mean) => (sampleBytes === 1 ? mean : mean / 64)));
    const curves = new Int16Array(workspace.bytes.buffer, zoneCurves, KNOTS * across * down);
    fillCurves(pullsOf(range), range, options.labb, curves);
  });

  const curvesOf = cellCurves(plan, whole, zones, zoneCurves);
  return computedRows(plan, whole, (y, target) => {
    const curves = curvesOf(Math.floor(y / CELL_SIDE));
    kernels.boostRow(whole.read(y), channelBytes, sampleBytes, curves, range.first, range.scale, target, width);
  });
}
