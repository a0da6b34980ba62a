import { checkSize, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Pointer } from '../../wasm/workspace.js';
import { bmpRowBytes } from './bmp-encode.js';
import { corrupt, latin1, requireBytes, sourceOf, truncated, unsupported, viewOf } from '../../common/bytes.js';
import { refuseTrailingPicture } from './detect.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import { applyPalette, paletteNotice, takeFrame, withNotices, type PaletteEntry } from './pixels.js';

const FILE_HEADER_BYTES = 14;
const OS2_HEADER_BYTES = 12;
/** The depths that go with each compression: none, RLE8, RLE4, bit fields, and bit fields with alpha. */
const DEPTHS: Record<number, number[]> = { 0: [1, 2, 4, 8, 16, 24, 32], 1: [8], 2: [4], 3: [16, 32], 6: [16, 32] };
const MASKS_AT = 54;

interface BmpHeader extends Size {
  readonly headerBytes: number;
  readonly pixelsAt: number;
  readonly topDown: boolean;
  readonly depth: number;
  readonly compression: number;
  readonly colorCount: number;
}

/** Where the picture's top row is, and the signed step to the row below. */
interface Rows {
  readonly top: Pointer;
  readonly stride: number;
}

export function readBmpHeader(bytes: Uint8Array): BmpHeader {
  requireBytes('BMP', bytes, FILE_HEADER_BYTES + OS2_HEADER_BYTES, 'its header');
  const view = viewOf(bytes);
  const headerBytes = view.getUint32(FILE_HEADER_BYTES, true);
  const isOs2 = headerBytes === OS2_HEADER_BYTES;
  if (latin1(bytes, 0, 2) !== 'BM' || (!isOs2 && headerBytes < 16) || headerBytes > 124) {
    throw corrupt('BMP', 'it does not start as one');
  }
  const headerEnd = FILE_HEADER_BYTES + headerBytes;
  requireBytes('BMP', bytes, headerEnd, 'its header');
  const optional = (at: number): number => (at + 4 <= headerEnd ? view.getUint32(at, true) : 0);
  const signedHeight = isOs2 ? view.getUint16(20, true) : view.getInt32(22, true);
  const header = {
    headerBytes,
    pixelsAt: view.getUint32(10, true),
    width: isOs2 ? view.getUint16(18, true) : view.getInt32(18, true),
    height: Math.abs(signedHeight),
    topDown: signedHeight < 0,
    depth: view.getUint16(isOs2 ? 24 : 28, true),
    compression: optional(30),
    colorCount: optional(46),
  };
  checkSize(header);
  if (!DEPTHS[header.compression]?.includes(header.depth)) {
    throw unsupported(
      `A BMP of ${header.depth} bits a pixel with compression ${header.compression} cannot be read. ` +
        'Save it as an uncompressed BMP or a PNG.',
    );
  }
  if (header.pixelsAt < headerEnd) throw corrupt('BMP', 'its pixels start inside its header');
  return header;
}

function readPalette(bytes: Uint8Array, { headerBytes, pixelsAt, depth, colorCount }: BmpHeader): PaletteEntry[] {
  const start = FILE_HEADER_BYTES + headerBytes;
  const entryBytes = headerBytes === OS2_HEADER_BYTES ? 3 : 4;
  const length = Math.min(colorCount || Infinity, 2 ** depth, Math.floor((pixelsAt - start) / entryBytes));
  return Array.from({ length }, (_, i) => {
    const [blue, green, red] = bytes.subarray(start + i * entryBytes);
    return [red, green, blue, 255];
  });
}

/** The bits of red, green, blue and, if there is any, alpha. */
function readMasks(bytes: Uint8Array, { headerBytes, pixelsAt, depth, compression }: BmpHeader): number[] {
  if (compression === 0) return depth === 16 ? [0x7c00, 0x03e0, 0x001f] : [0xff0000, 0x00ff00, 0x0000ff];
  const length = compression === 6 || headerBytes >= 56 ? 4 : 3;
  if (MASKS_AT + length * 4 > pixelsAt) throw corrupt('BMP', 'its colour masks are missing');
  const masks = Array.from({ length }, (_, i) => viewOf(bytes).getUint32(MASKS_AT + i * 4, true) % 2 ** depth);
  return masks[3] ? masks : masks.slice(0, 3);
}

function rowsAt(start: Pointer, rowBytes: number, { height, topDown }: BmpHeader): Rows {
  return topDown ? { top: start, stride: rowBytes } : { top: start + (height - 1) * rowBytes, stride: -rowBytes };
}

function decodeRuns(workspace: FileWorkspace, bytes: Uint8Array, header: BmpHeader): Rows {
  const { width, height, depth, pixelsAt } = header;
  const runs = workspace.put(bytes.subarray(pixelsAt));
  const indices = workspace.allocateZeroed(width * height);
  if (!workspace.kernels.decodeBmpRuns(runs, runs + bytes.length - pixelsAt, indices, width, height, depth)) {
    throw truncated('BMP', bytes.length, 'its compressed pixels');
  }
  return rowsAt(indices, width, header);
}

function directFrame(workspace: FileWorkspace, rows: Rows, header: BmpHeader, masks: number[]): Frame {
  const { width, height, depth } = header;
  const samples = masks.length;
  const pixels = workspace.allocate(width * height * samples);
  const unions = masks.map((mask, i) =>
    workspace.kernels.unpackBmpFields(rows.top, rows.stride, depth / 8, pixels + i, samples, width, height, mask),
  );
  // Some programs declare alpha and leave it all zero. Viewers show such files as opaque.
  if (unions[3] === 0) return directFrame(workspace, rows, header, masks.slice(0, 3));
  return takeFrame(workspace, pixels, header, samples === 4 ? 'rgba' : 'rgb24');
}

/** A file with a palette of greys gives gray, one with alpha rgba, and any other rgb24. */
export async function decodeBmp(bytes: Uint8Array): Promise<Frame> {
  const header = readBmpHeader(bytes);
  const { width, height, depth, pixelsAt } = header;
  const hasRuns = header.compression === 1 || header.compression === 2;
  const rowBytes = bmpRowBytes(width, depth);
  // Some writers leave out the last row's padding.
  const end = pixelsAt + (hasRuns ? 2 : rowBytes * (height - 1) + Math.ceil((width * depth) / 8));
  requireBytes('BMP', bytes, end, 'its pixels');
  const statedBytes = viewOf(bytes).getUint32(2, true);
  if (statedBytes >= end) refuseTrailingPicture('BMP', sourceOf(bytes), statedBytes);
  return withFileKernels((workspace) => {
    const rows = hasRuns
      ? decodeRuns(workspace, bytes, header)
      : rowsAt(workspace.put(bytes.subarray(pixelsAt, end)), rowBytes, header);
    if (depth > 8) return directFrame(workspace, rows, header, readMasks(bytes, header));
    const indices = workspace.allocate(width * height);
    workspace.kernels.expandFileSamples(rows.top, rows.stride, indices, width, height, hasRuns ? 8 : depth, 1);
    const palette = readPalette(bytes, header);
    return withNotices(applyPalette(workspace, indices, header, palette, 'BMP'), paletteNotice(palette));
  });
}
