import { clamp, type Size } from '../../common/size.js';
import { squareLattice } from '../geometry/lattice.js';
import { scaled } from '../geometry/scale.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, rowBytesOf, rowShape, storedRows, viewRows, type Rows } from '../rows.js';

const ZONES_ON_LONG_SIDE = 16;
/** The extra gain, at full strength, of a dark pixel in a region that is far dimmer than the frame. */
const MAX_BOOST = 1.5;
const BOOST_ONE = 2 ** 13;
/** A binomial blur over the zones. It spreads a change of gain over a quarter of the picture, where no halo shows. */
const SMOOTHING = [1, 4, 6, 4, 1];

function zoneEdges(length: number, zones: number): number[] {
  return Array.from({ length: zones + 1 }, (_, zone) => Math.round((zone * length) / zones));
}

function smoothed(values: number[], zones: Size): number[] {
  const along = (input: number[], length: number, step: number): number[] =>
    input.map((_, zone) => {
      const at = Math.floor(zone / step) % length;
      let sum = 0;
      for (let i = 0; i < SMOOTHING.length; i++) {
        sum += SMOOTHING[i] * input[zone + (clamp(at + i - 2, 0, length - 1) - at) * step];
      }
      return sum / 16;
    });
  return along(along(values, zones.width, 1), zones.height, zones.width);
}

/** Zero for a zone at or above the frame's average. */
function zoneBoosts(means: number[], zones: Size, strength: number): number[] {
  const average = means.reduce((sum, mean) => sum + mean) / means.length;
  const dimness = smoothed(means, zones).map((mean) => (mean < average ? 1 - mean / average : 0));
  return smoothed(dimness, zones).map((value) => strength * MAX_BOOST * value);
}

/** Each zone's boost, as a small picture that is measured anew for every frame. */
function boostZones(plan: Plan, whole: Rows, channelBytes: number): Rows {
  const { workspace, kernels } = plan;
  const zoneSide = Math.max(Math.max(whole.width, whole.height) / ZONES_ON_LONG_SIDE, 1);
  const [width, height] = [whole.width, whole.height].map((side) => Math.max(Math.round(side / zoneSide), 1));
  const zones = rowShape({ width, height }, 1, 2);
  const [columnEdges, rowEdges] = [zoneEdges(whole.width, width), zoneEdges(whole.height, height)];
  const edges = workspace.put(Uint32Array.from(columnEdges.slice(1).flatMap((end, x) => [columnEdges[x], end])));
  const sums = workspace.allocate(8 * width);
  const boosts = workspace.allocate(rowBytesOf(zones) * height);

  const meansOfRow = (top: number, bottom: number): number[] => {
    const totals = new Float64Array(workspace.bytes.buffer, sums, width).fill(0);
    for (let y = top; y < bottom; y++) {
      kernels.addZoneBrightness(whole.read(y), channelBytes, whole.sampleBytes, edges, width, sums);
    }
    return Array.from(totals, (total, x) => total / (bottom - top) / (columnEdges[x + 1] - columnEdges[x]));
  };
  plan.onStart(() => {
    const means = rowEdges.slice(1).flatMap((bottom, y) => meansOfRow(rowEdges[y], bottom));
    const target = new Int16Array(workspace.bytes.buffer, boosts, zones.lineSamples * height);
    zoneBoosts(means, zones, plan.options.labb).forEach((boost, zone) => {
      target[Math.floor(zone / width) * zones.lineSamples + (zone % width)] = Math.round(boost * BOOST_ONE);
    });
  });
  return viewRows(zones, (y) => boosts + y * rowBytesOf(zones));
}

/**
 * Our own local area brightness boost. It runs before scaling, where there are no black bars to drag the average
 * down and the pixels still lie on one square grid.
 */
export function boosted(plan: Plan, source: Rows): Rows {
  const whole = storedRows(plan, source);
  const { width, height, sampleBytes } = whole;
  const channelBytes = whole.channels === 1 ? 0 : lineBytesOf(whole);
  const zones = boostZones(plan, whole, channelBytes);
  const boosts = scaled(plan, zones, { x: 0, y: 0, width, height }, squareLattice(whole), 'bilinear');
  const { boostRow } = plan.kernels;
  return computedRows(plan, whole, (y, target) =>
    boostRow(whole.read(y), channelBytes, sampleBytes, boosts.read(y), target, width),
  );
}
