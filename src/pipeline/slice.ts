import { COPY_WORD_BYTES, isInSharedMemory } from '../common/shared-memory.js';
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

/** Pulls the rows from `first` to before `end` through the plan, into a frame's planes. Says if any mirror is on. */
export type PlaneWriter = (data: Uint8Array, first: number, end: number) => boolean;

export function planeWriter(plan: Plan, corners: Rows[], layout: PlaneLayout): PlaneWriter {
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

  const spare = workspace.allocate(bandPlaneBytes);
  /** The same bytes, moved if need be so that they lie within their words as they will at `byteOffset`. */
  const alignedFor = (view: Uint8Array, byteOffset: number): Uint8Array => {
    const start = spare + (byteOffset % COPY_WORD_BYTES);
    if (start === spare) return view;
    workspace.bytes.set(view, start);
    return workspace.bytes.subarray(start, start + view.length);
  };

  return (data, first, end) => {
    const isShared = isInSharedMemory(data);
    let isLit = false;
    const wholeBand = viewsOf(bandRows);
    for (let top = first; top < end; top += bandRows) {
      const rows = Math.min(bandRows, end - top);
      for (let y = 0; y < rows; y++) {
        for (let corner = 0; corner < slicers.length; corner++) {
          slicers[corner](top + y, band + corner * cornerBytes + y * rowBytes);
        }
      }
      const views = rows === bandRows ? wholeBand : viewsOf(rows);
      for (let plane = 0; plane < views.length; plane++) {
        isLit ||= orSamples(planesInBand[plane], rows * rowBytes, 1) !== 0;
        const at = (plane * height + top) * rowBytes;
        data.set(isShared ? alignedFor(views[plane], data.byteOffset + at) : views[plane], at);
      }
    }
    return isLit;
  };
}
