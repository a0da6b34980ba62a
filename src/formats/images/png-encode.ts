import type { Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { viewOf } from '../../common/bytes.js';
import { deflateRuns } from './deflate.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import { putFrame, writableLayout } from './pixels.js';
import { joinPngChunks, PNG_COLOR_TYPES } from './png-chunks.js';

/** Wraps rows that are already filtered. */
export async function pngFile(
  filtered: Uint8Array,
  { width, height, depth, samples }: Size & { depth: number; samples: number },
): Promise<Uint8Array<ArrayBuffer>> {
  const header = new Uint8Array(13);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  header.set([depth, PNG_COLOR_TYPES[samples - 1]], 8);
  return joinPngChunks({ IHDR: header, IDAT: await deflateRuns(filtered), IEND: new Uint8Array(0) });
}

/** Writes a grey or RGB frame of 8 or 16 bits, with or without alpha, as a PNG that holds exactly its values. */
export async function encodePng(frame: Frame): Promise<Uint8Array<ArrayBuffer>> {
  const { samples, sampleBytes } = writableLayout(frame, 'PNG');
  const { width, height } = frame;
  const pixelBytes = samples * sampleBytes;
  const rowBytes = width * pixelBytes;
  const filtered = await withFileKernels((workspace) => {
    const pixels = putFrame(workspace, frame);
    if (sampleBytes === 2) workspace.kernels.swapFileBytes(pixels, rowBytes * height, 2);
    const rows = workspace.allocate((rowBytes + 1) * height);
    workspace.kernels.filterPngRows(pixels, rows, workspace.allocateZeroed(rowBytes), rowBytes, height, pixelBytes);
    return workspace.take(rows, (rowBytes + 1) * height);
  });
  return pngFile(filtered, { width, height, depth: sampleBytes * 8, samples });
}
