import { MicromirrorError } from '../../common/errors.js';
import { checkOption, choice, invalidOption } from '../../common/option-table.js';
import { roundUp, type Size } from '../../common/size.js';
import { checkFrame, frameBytes, type Frame } from '../../pipeline/frame.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { Pointer } from '../../wasm/workspace.js';
import { bytesAt, corruptAt, truncatedAt } from './bytes.js';
import {
  IMAGE_CONTROLLERS,
  IMAGE_KINDS,
  readImageHeader,
  writeImageHeader,
  type Compression,
  type ImageController,
  type ImageHeader,
} from './image-header.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';

/** Pixels in a workspace, three bytes each, in the order that the controllers store: B, R, G. */
export interface StoredImage extends Size {
  readonly pixels: Pointer;
  readonly stride: number;
}

const LINE_PERIOD = 4;

/** By the kernel's outcome, from 2 up. */
const RUN_FAULTS = [
  'a run passes the end of row',
  'an end-of-row mark comes before the end of row',
  'the image ends early, in row',
  'there are pixels beyond the last row, in row',
  'there is a copy of the row above in row',
  'there is a run of no pixels in row',
];

function rowBytesOf(controller: ImageController, width: number): number {
  return roundUp(width * 3, IMAGE_KINDS[controller].rowAlignBytes);
}

/** Copies an rgb24 frame in. */
function putImage(workspace: BoardWorkspace, frame: Frame): StoredImage {
  const { width, height, stride = width * 3 } = frame;
  const source = workspace.put(frameBytes(frame));
  const pixels = workspace.allocate(width * 3 * height);
  for (let y = 0; y < height; y++) {
    workspace.kernels.boardReorderChannels(source + y * stride, pixels + y * width * 3, width, true);
  }
  return { pixels, width, height, stride: width * 3 };
}

/** Copies an image with unpadded rows out, as an rgb24 frame. */
export function takeImage(workspace: BoardWorkspace, { pixels, width, height }: StoredImage): Frame {
  const target = workspace.allocate(width * 3 * height);
  workspace.kernels.boardReorderChannels(pixels, target, width * height, false);
  return { data: workspace.take(target, width * 3 * height), width, height, format: 'rgb24' };
}

export function checkCompression(controller: ImageController, compression: unknown): Compression | 'auto' {
  const known = Object.keys(IMAGE_KINDS[controller].compressions) as Compression[];
  return checkOption('compression', choice(['auto', ...known], ''), compression);
}

/** A whole file: header and data. `auto` chooses as TI's tools do. */
export function encodeStoredImage(
  workspace: BoardWorkspace,
  { pixels, width, height, stride }: StoredImage,
  controller: ImageController,
  requested: Compression | 'auto',
): Uint8Array {
  const { kernels } = workspace;
  const { headerBytes, compressions, marksLastRow } = IMAGE_KINDS[controller];
  const rowBytes = rowBytesOf(controller, width);
  const newFile = (compression: Compression, dataBytes: number): Uint8Array =>
    writeImageHeader({ controller, width, height, compression, dataBytes });
  const rowsFile = (compression: Compression, rows: number, beneath?: Uint8Array): Uint8Array => {
    const file = newFile(compression, rows * rowBytes);
    if (beneath && rowBytes > width * 3) file.set(beneath, headerBytes);
    for (let y = 0; y < Math.min(rows, height); y++) {
      const row = pixels + y * stride;
      file.set(workspace.bytes.subarray(row, row + width * 3), headerBytes + y * rowBytes);
    }
    return file;
  };

  if (requested === 'none') return rowsFile('none', height);
  if (requested === 'four-line' || (requested === 'auto' && 'four-line' in compressions && height > LINE_PERIOD)) {
    const unlike = kernels.boardFirstUnlikeRow(pixels, stride, height, LINE_PERIOD);
    if (unlike < 0) return rowsFile('four-line', LINE_PERIOD);
    if (requested === 'four-line') {
      throw new MicromirrorError(
        'INVALID_FRAME',
        `Four-line compression needs an image that repeats every four rows, but row ${unlike} differs from row ` +
          `${unlike - LINE_PERIOD}. Leave \`compression\` out, or use rle.`,
      );
    }
  }
  const isEnhanced = 'erle' in compressions && requested !== 'rle';
  const runs = workspace.allocate((4 * width + 8) * height + 32);
  const length = isEnhanced
    ? kernels.boardEncodeErle(pixels, stride, width, height, runs)
    : kernels.boardEncodeRle(pixels, stride, width, height, runs, marksLastRow);
  const rawBytes = (isEnhanced ? width * 3 : rowBytes) * height;
  if (requested === 'auto' && length >= rawBytes) {
    // TI's DLPC900 library writes the rows over its abandoned codes, which stay in the padding.
    return rowsFile('none', height, isEnhanced ? workspace.bytes.subarray(runs, runs + rawBytes) : undefined);
  }
  const file = newFile(isEnhanced ? 'erle' : 'rle', length);
  file.set(workspace.bytes.subarray(runs, runs + length), headerBytes);
  return file;
}

/** Decodes the run-length codes from `start` on. Returns the image and the bytes that they took. */
export function decodeRuns(
  workspace: BoardWorkspace,
  bytes: Uint8Array,
  start: number,
  { width, height, compression }: Pick<ImageHeader, 'width' | 'height' | 'compression'>,
): [image: StoredImage, usedBytes: number] {
  const length = bytes.length - start;
  // No row takes under three bytes, so a wild height is caught before memory is set aside for it.
  if (length < 3 * height) throw truncatedAt(start, `the code for ${height} rows`, bytes.length);
  const data = workspace.put(bytes.subarray(start));
  const pixels = workspace.allocate(width * 3 * height);
  const report = workspace.allocate(8);
  const outcome = workspace.kernels.boardDecodeRuns(
    data,
    length,
    compression === 'erle',
    pixels,
    width,
    height,
    report,
  );
  const [offset, row] = new Int32Array(workspace.take(report, 8).buffer);
  if (outcome === 1) throw truncatedAt(start + offset, row < height ? `row ${row}` : 'the end mark', bytes.length);
  if (outcome > 1) throw corruptAt(start + offset, `${RUN_FAULTS[outcome - 2]} ${row}`);
  return [{ pixels, width, height, stride: width * 3 }, offset];
}

function decodeRows(workspace: BoardWorkspace, bytes: Uint8Array, header: ImageHeader): [StoredImage, number] {
  const { controller, width, height } = header;
  const rowBytes = rowBytesOf(controller, width);
  const rows = header.compression === 'four-line' ? LINE_PERIOD : height;
  const data = bytesAt(bytes, IMAGE_KINDS[controller].headerBytes, rows * rowBytes, 'the pixel data');
  const pixels = workspace.allocate(width * 3 * height);
  for (let y = 0; y < height; y++) {
    const start = (y % rows) * rowBytes;
    workspace.bytes.set(data.subarray(start, start + width * 3), pixels + y * width * 3);
  }
  return [{ pixels, width, height, stride: width * 3 }, data.length];
}

/** Synchronous, on a workspace of the caller's, which it resets. */
function decodeBoardImageIn(workspace: BoardWorkspace, bytes: Uint8Array): Frame {
  workspace.reset();
  const header = readImageHeader(bytes);
  const { controller, compression, dataBytes, width, height } = header;
  const { headerBytes, hasLooseLength } = IMAGE_KINDS[controller];
  const isRuns = compression === 'rle' || compression === 'erle';
  const [image, usedBytes] = isRuns
    ? decodeRuns(workspace, bytes, headerBytes, header)
    : decodeRows(workspace, bytes, header);
  const isVariant = hasLooseLength && (dataBytes === bytes.length || dataBytes === width * height);
  if (!isVariant) {
    bytesAt(bytes, headerBytes, dataBytes, 'the image data');
    if (dataBytes < usedBytes || dataBytes > usedBytes + headerBytes + 16) {
      throw corruptAt(8, `the header gives ${dataBytes} bytes of data, but the image takes ${usedBytes}`);
    }
  }
  return takeImage(workspace, image);
}

/** Reads a DLPC350 (`Splc`) or DLPC900 (`Spld`) image as an rgb24 frame: green holds planes 0 to 7, then red, then blue. */
export function decodeBoardImage(bytes: Uint8Array): Promise<Frame> {
  return withFullWorkspace((workspace: BoardWorkspace) => decodeBoardImageIn(workspace, bytes));
}

/** Writes an rgb24 frame of 24 planes as a DLPC350 (`Splc`) or DLPC900 (`Spld`) image. */
export async function encodeBoardImage(
  frame: Frame,
  controller: ImageController,
  compression: Compression | 'auto' = 'auto',
): Promise<Uint8Array> {
  checkFrame(frame);
  if (frame.format !== 'rgb24') throw invalidOption(`A board image is made from rgb24 pixels, not ${frame.format}.`);
  checkOption('controller', choice(IMAGE_CONTROLLERS, ''), controller);
  checkCompression(controller, compression);
  return withFullWorkspace((workspace: BoardWorkspace) =>
    encodeStoredImage(workspace, putImage(workspace, frame), controller, compression),
  );
}
