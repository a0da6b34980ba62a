import { clamp, roundUp } from '../common/size.js';
import type { Pointer } from '../wasm/workspace.js';
import { subframeCorners } from './geometry/subframes.js';
import { levelDepth } from './light/to-levels.js';
import type { Plan } from './plan.js';
import type { PlaneLayout } from './planes.js';
import type { Rows } from './rows.js';

/** Planes are made a band at a time and copied out while the band is still in cache. */
const BAND_BYTES = 192 * 1024;

/** Ones for the pixels that exist in a row's last block of 128. */
function tailMask({ width, bitOrder }: PlaneLayout): Uint8Array {
  return Uint8Array.from({ length: 16 }, (_, byte) => {
    const bits = clamp((width % 128) - 8 * byte, 0, 8);
    return bitOrder === 'msb' ? 0xff00 >> bits : (1 << bits) - 1;
  });
}

/** Returns a function that pulls every row through the plan, fills a buffer with planes and says if any mirror is on. */
export function planeWriter(plan: Plan, corners: Rows[], layout: PlaneLayout): (data: Uint8Array) => boolean {
  const { workspace, options } = plan;
  const { sliceRgbRow, orSamples } = plan.kernels;
  const { width, height, rowBytes } = layout;
  const { channels, lineSamples } = corners[0];
  const bandRows = clamp(Math.floor(BAND_BYTES / (rowBytes * channels * 8)), 1, height);
  // An odd number of cache lines apart, the planes do not compete for the same sets of the cache.
  const bandPlaneBytes = roundUp(bandRows * rowBytes + 16, 128) + 64;
  const cornerBytes = channels * 8 * bandPlaneBytes;
  const band = workspace.allocateZeroed(corners.length * cornerBytes);
  const mask = workspace.put(tailMask(layout));
  const isMsbFirst = Number(layout.bitOrder === 'msb');

  const cornerOf = subframeCorners(options);
  const droppedBits = levelDepth(options) - options.depth;
  const planesInBand = layout.planes.map(({ subframe, channel, bit }) => {
    const line = channels === 1 ? 0 : 'rgb'.indexOf(channel);
    return band + cornerOf[subframe] * cornerBytes + (8 * line + bit + droppedBits) * bandPlaneBytes;
  });

  const sliceRow = droppedBits === 7 ? plan.kernels.sliceTopBits : plan.kernels.sliceRow;
  const slicers = corners.map(
    ({ read, readRgb24 }) =>
      (y: number, target: Pointer) =>
        readRgb24
          ? sliceRgbRow(readRgb24(y), width, isMsbFirst, mask, target, bandPlaneBytes)
          : sliceRow(read(y), lineSamples, channels, width, isMsbFirst, mask, target, bandPlaneBytes),
  );
  const viewsOf = (rows: number): Uint8Array[] =>
    planesInBand.map((start) => workspace.bytes.subarray(start, start + rows * rowBytes));

  return (data) => {
    let isLit = false;
    const wholeBand = viewsOf(bandRows);
    for (let top = 0; top < height; top += bandRows) {
      const rows = Math.min(bandRows, height - top);
      for (let y = 0; y < rows; y++) {
        for (let corner = 0; corner < slicers.length; corner++) {
          slicers[corner](top + y, band + corner * cornerBytes + y * rowBytes);
        }
      }
      const views = rows === bandRows ? wholeBand : viewsOf(rows);
      for (let plane = 0; plane < views.length; plane++) {
        isLit ||= orSamples(planesInBand[plane], rows * rowBytes, 1) !== 0;
        data.set(views[plane], (plane * height + top) * rowBytes);
      }
    }
    return isLit;
  };
}
