// Moves a frame's samples about without changing them.
import { joinBytes } from '../common/bytes.js';
import type { Size } from '../common/size.js';
import { takeFrame, turnUpright, uprightSize } from '../formats/images/pixels.js';
import { frameBytes, type Frame } from '../pipeline/frame.js';
import {
  dataPlanes,
  frameByteLength,
  pixelLayout,
  type PixelFormat,
  type PlanarLayout,
} from '../pipeline/pixel-formats.js';
import { withFileKernels } from '../wasm/file-kernels.js';

/** Builds packed pixels. Each channel's samples start at its byte of `starts`, and lie `stepBytes` apart. */
export function gatherChannels(frame: Frame, starts: number[], stepBytes: number, format: PixelFormat): Promise<Frame> {
  const count = frame.width * frame.height;
  const pixelBytes = frameByteLength(format, 1, 1);
  const sampleBytes = pixelBytes / starts.length;
  return withFileKernels((workspace) => {
    const { copyFilePixels } = workspace.kernels;
    const [source, target] = [workspace.put(frame.data), workspace.allocate(count * pixelBytes)];
    starts.forEach((start, i) => {
      copyFilePixels(source + start, stepBytes, 0, target + i * sampleBytes, pixelBytes, 0, count, 1, sampleBytes);
    });
    return takeFrame(workspace, target, frame, format);
  });
}

/** Repeats each sample of a chroma plane over the pixels that share it. */
function spread(plane: Frame, { width, height }: Size, { chromaStepX, chromaStepY }: PlanarLayout): Promise<Frame> {
  const bytes = frameByteLength(plane.format, 1, 1);
  return withFileKernels((workspace) => {
    const [source, target] = [workspace.put(plane.data), workspace.allocate(width * height * bytes)];
    const [stepX, stepY] = [chromaStepX * bytes, chromaStepY * width * bytes];
    for (let y = 0; y < chromaStepY; y++) {
      for (let x = 0; x < chromaStepX; x++) {
        const [columns, rows] = [Math.ceil((width - x) / chromaStepX), Math.ceil((height - y) / chromaStepY)];
        const first = target + (y * width + x) * bytes;
        workspace.kernels.copyFilePixels(source, bytes, plane.width * bytes, first, stepX, stepY, columns, rows, bytes);
      }
    }
    return takeFrame(workspace, target, { width, height }, plane.format);
  });
}

/** Applies an EXIF orientation to each plane of a YCbCr frame with no padding. */
export async function turnPlanes(frame: Frame, orientation: number): Promise<Frame> {
  if (orientation === 1) return frame;
  const layout = pixelLayout(frame.format) as PlanarLayout;
  const isDeep = layout.sampleBytes === 2;
  // No format has its chroma halved only from top to bottom, which is what 4:2:2 becomes on its side.
  const needsFullChroma = layout.chromaStepX !== layout.chromaStepY && orientation >= 5;
  const turned: Uint8Array[] = [];
  for (const { offset, rows, rowBytes } of dataPlanes(frame.format, frame.width, frame.height)) {
    const isChroma = offset > 0;
    const format = isDeep || (isChroma && layout.pairedChroma) ? 'gray16le' : 'gray';
    const data = frameBytes(frame).subarray(offset, offset + rows * rowBytes);
    const plane: Frame = { data, width: rowBytes / frameByteLength(format, 1, 1), height: rows, format };
    const whole = isChroma && needsFullChroma ? await spread(plane, frame, layout) : plane;
    turned.push(frameBytes(await turnUpright(whole, orientation)));
  }
  const format = needsFullChroma ? (isDeep ? 'yuv444p10le' : 'yuv444p') : frame.format;
  return { ...frame, ...uprightSize(frame, orientation), format, data: joinBytes(turned) };
}
