import { MicromirrorError } from '../common/errors.js';
import { checkSize, roundUp } from '../common/size.js';
import type { PipelineKernels } from '../wasm/pipeline-kernels.js';
import { withWorkspace, type Workspace } from '../wasm/workspace.js';
import type { Frame } from './frame.js';
import { listsPlanes, planesByteLength, splitPlanes, type Plane, type PlaneData } from './planes.js';

function checkPlaneData(frame: PlaneData): void {
  if (!ArrayBuffer.isView(frame?.data) || !listsPlanes(frame) || !(frame.rowBytes * 8 >= frame.width)) {
    throw new MicromirrorError('INVALID_FRAME', 'Expected the result of a conversion: its data with its plane layout.');
  }
  checkSize(frame);
  if (frame.data.byteLength !== planesByteLength(frame)) {
    throw new MicromirrorError(
      'INVALID_FRAME',
      `The data is ${frame.data.byteLength} bytes, but its planes take ${planesByteLength(frame)}. ` +
        'Check that the data and the layout belong together.',
    );
  }
}

function unsliceSubframe(workspace: Workspace<PipelineKernels>, layout: PlaneData, planes: Plane[]): Frame {
  const { width, height, rowBytes } = layout;
  const { unsliceLine, interleaveRgb } = workspace.kernels;
  const channels = planes[0].channel === 'mono' ? 1 : 3;
  const [planeBytes, lineBytes] = [rowBytes * height, roundUp(width, 128)];
  const isMsbFirst = Number(layout.bitOrder === 'msb');
  workspace.reset();
  const source = workspace.allocateZeroed(channels * 8 * planeBytes);
  const lines = workspace.allocate(channels * lineBytes);
  const pixels = workspace.allocate(channels * width * height);
  for (const { channel, bit, data } of planes) {
    workspace.write(source + (8 * Math.max('rgb'.indexOf(channel), 0) + bit) * planeBytes, data);
  }
  for (let y = 0; y < height; y++) {
    const row = pixels + y * width * channels;
    for (let channel = 0; channel < channels; channel++) {
      const line = channels === 1 ? row : lines + channel * lineBytes;
      unsliceLine(source + 8 * channel * planeBytes + y * rowBytes, planeBytes, width, isMsbFirst, line);
    }
    if (channels === 3) interleaveRgb(lines, lineBytes, row, width);
  }
  return {
    data: workspace.take(pixels, channels * width * height),
    width,
    height,
    format: channels === 1 ? 'gray' : 'rgb24',
  };
}

/** The inverse of slicing: for each subframe, a `gray` or `rgb24` frame of each mirror's level, 0 to 2^depth - 1. */
export async function unslice(frame: PlaneData): Promise<Frame[]> {
  checkPlaneData(frame);
  const planes = splitPlanes(frame, frame.data);
  const subframes = [...new Set(planes.map(({ subframe }) => subframe))];
  return withWorkspace((workspace: Workspace<PipelineKernels>) =>
    subframes.map((each) =>
      unsliceSubframe(
        workspace,
        frame,
        planes.filter(({ subframe }) => subframe === each),
      ),
    ),
  );
}
