import { roundUp, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { joinBytes, latin1Bytes, viewOf } from '../../common/bytes.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import { putFrame, writableLayout } from './pixels.js';

const PIXELS_PER_METRE = 2835;

export function bmpRowBytes(width: number, depth: number): number {
  return roundUp(width * depth, 32) / 8;
}

/** All that comes before uncompressed, bottom-up rows. A palette rises from black, as some boards show the index. */
export function bmpHeader({ width, height }: Size, depth: 1 | 8 | 24): Uint8Array {
  const colors = depth === 24 ? 0 : 2 ** depth;
  const header = new Uint8Array(54 + colors * 4);
  const view = viewOf(header);
  const pixelBytes = bmpRowBytes(width, depth) * height;
  header.set(latin1Bytes('BM'));
  view.setUint32(2, header.length + pixelBytes, true);
  view.setUint32(10, header.length, true);
  view.setUint32(14, 40, true);
  view.setInt32(18, width, true);
  view.setInt32(22, height, true);
  view.setUint16(26, 1, true);
  view.setUint16(28, depth, true);
  view.setUint32(34, pixelBytes, true);
  view.setUint32(38, PIXELS_PER_METRE, true);
  view.setUint32(42, PIXELS_PER_METRE, true);
  view.setUint32(46, colors, true);
  for (let i = 0; i < colors; i++) header.fill((i * 255) / (colors - 1), 54 + i * 4, 57 + i * 4);
  return header;
}

/** Writes an uncompressed BMP: 24-bit from an rgb24 or bgr24 frame, 8-bit with a grey ramp from a gray one. */
export async function encodeBmp(frame: Frame): Promise<Uint8Array<ArrayBuffer>> {
  const { samples, order } = writableLayout(frame, 'BMP', ['gray', 'rgb24', 'bgr24']);
  const { width, height } = frame;
  const depth = samples === 1 ? 8 : 24;
  const rowBytes = bmpRowBytes(width, depth);
  return withFileKernels((workspace) => {
    const { copyFilePixels } = workspace.kernels;
    const stride = width * samples;
    const lastRow = putFrame(workspace, frame) + (height - 1) * stride;
    const rows = workspace.allocateZeroed(rowBytes * height);
    [...order].reverse().forEach((sample, position) => {
      copyFilePixels(lastRow + sample, samples, -stride, rows + position, samples, rowBytes, width, height, 1);
    });
    return joinBytes([bmpHeader(frame, depth), workspace.bytes.subarray(rows, rows + rowBytes * height)]);
  });
}
