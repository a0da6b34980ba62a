import { COPY_WORD_BYTES, isInSharedMemory } from '../common/shared-memory.js';
import { clamp, roundUp } from '../common/size.js';
import type { Pointer } from '../wasm/workspace.js';
import { subframeCorners } from './geometry/subframes.js';
import { levelDepth } from './light/to-levels.js';
import type { Plan } from './plan.js';
import type { PlaneLayout } from './planes.js';
import { RUN_ROWS, type Rows } from './rows.js';

/** Planes are made a band at a time and copied out while the band is still in cache. */
const BAND_BYTES = 192 * 1024;

/** Ones for the pixels that exist in a row's last block of 128. */
function tailMask({ width, bitOrder }: PlaneLayout): Uint8Array {
  return Uint8Array.from({ length: 16 }, (_, byte) => {
    const bits = clamp((width % 128) - 8 * byte, 0, 8);
    return bitOrder === 'msb' ? 0xff00 >> bits : (1 << bits) - 1;
  });
}

/** Returns a function that slices rows into planes `planeBytes` apart: up to a run of them, if `source` has runs. */
function runSlicer(
  plan: Plan,
  source: Rows,
  layout: PlaneLayout,
  droppedBits: number,
  planeBytes: number,
): (y: number, rowCount: number, target: Pointer) => void {
  const { kernels } = plan;
  const { read, runs, channels, lineSamples } = source;
  const { width, rowBytes } = layout;
  const mask = plan.workspace.put(tailMask(layout));
  const isMsbFirst = Number(layout.bitOrder === 'msb');
  const sliceLines = droppedBits === 7 ? kernels.sliceTopBits : kernels.sliceRow;
  const slice = (pixels: Pointer, count: number, target: Pointer): void =>
    runs && channels === 3
      ? kernels.sliceRgbRow(pixels, count, isMsbFirst, mask, target, planeBytes)
      : sliceLines(pixels, lineSamples, channels, count, isMsbFirst, mask, target, planeBytes);
  if (!runs) return (y, _, target) => slice(read(y), width, target);
  // With no padding on either side, a run is one long row, and needs no mask at its end.
  const isOneRow = runs.stride === channels * width && 8 * rowBytes === width;
  return (y, rowCount, target) => {
    const run = runs.read(y, rowCount);
    if (isOneRow) slice(run, roundUp(rowCount * width, 128), target);
    else for (let row = 0; row < rowCount; row++) slice(run + row * runs.stride, width, target + row * rowBytes);
    runs.onSliced?.(target, planeBytes, rowCount * rowBytes);
  };
}

/** Pulls the rows from `first` to before `end` through the plan, into a frame's planes. Says if any mirror is on. */
export type PlaneWriter = (data: Uint8Array, first: number, end: number) => boolean;

export function planeWriter(plan: Plan, corners: Rows[], layout: PlaneLayout): PlaneWriter {
  const { workspace, options } = plan;
  const { orSamples } = plan.kernels;
  const { height, rowBytes } = layout;
  const { channels } = corners[0];
  const bandRows = clamp(RUN_ROWS * Math.floor(BAND_BYTES / (RUN_ROWS * rowBytes * channels * 8)), 1, height);
  // An odd number of cache lines apart, the planes do not compete for the same sets of the cache.
  const bandPlaneBytes = roundUp(bandRows * rowBytes + 16, 128) + 64;
  const cornerBytes = channels * 8 * bandPlaneBytes;
  const band = workspace.allocateZeroed(corners.length * cornerBytes);

  const cornerOf = subframeCorners(options);
  const droppedBits = levelDepth(options) - options.depth;
  const planesInBand = layout.planes.map(({ subframe, channel, bit }) => {
    const line = channels === 1 ? 0 : 'rgb'.indexOf(channel);
    return band + cornerOf[subframe] * cornerBytes + (8 * line + bit + droppedBits) * bandPlaneBytes;
  });

  const slicers = corners.map((rows) => runSlicer(plan, rows, layout, droppedBits, bandPlaneBytes));
  // Subframes take turns a row at a time, since they read the same rows of the picture.
  const runRows = corners[0].runs ? RUN_ROWS : 1;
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
      for (let y = 0; y < rows; y += runRows) {
        for (let corner = 0; corner < slicers.length; corner++) {
          slicers[corner](top + y, Math.min(runRows, rows - y), band + corner * cornerBytes + y * rowBytes);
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
