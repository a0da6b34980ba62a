import { checkSize } from '../../common/size.js';
import { checkArgument, holding, NUMBER, orNull, record } from '../../common/json-shape.js';
import type { Frame } from '../../pipeline/frame.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { Correspondence } from './decode-captures.js';
import type { DecodeKernels } from '../../wasm/pattern-kernels.js';

const SIZE = { width: NUMBER, height: NUMBER };
const COORDINATES = orNull(holding('a Float32Array', ArrayBuffer.isView));
const DECODED = record({ ...SIZE, columns: COORDINATES, rows: COORDINATES, projector: record(SIZE) });

/** Draws decoded coordinates as rgb24: red rises with the column, green with the row, and invalid pixels are black. */
export async function correspondencePicture(decoded: Correspondence): Promise<Frame> {
  const { width, height, columns, rows, projector } = checkArgument('decoded', DECODED, decoded);
  checkSize(decoded);
  return withFullWorkspace<DecodeKernels, Frame>((workspace) => {
    const pixels = width * height;
    const [xs, ys] = [columns ?? rows, rows ?? columns].map((each) => workspace.put(each as Float32Array));
    const target = workspace.allocate(pixels * 3);
    const scale = (length: number): number => 255 / Math.max(length - 1, 1);
    const scales = [columns ? scale(projector.width) : 0, rows ? scale(projector.height) : 0] as const;
    workspace.kernels.decodedToPicture(target, xs, ys, pixels * 4, ...scales);
    return { data: workspace.take(target, pixels * 3), width, height, format: 'rgb24' };
  });
}
