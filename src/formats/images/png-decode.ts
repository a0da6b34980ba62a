import type { Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Pointer } from '../../wasm/workspace.js';
import { corrupt, joinBytes, sourceOf, viewOf } from '../../common/bytes.js';
import { inflate } from '../../common/inflate.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import {
  applyPalette,
  imagePixelFormat,
  paletteNotice,
  takeFrame,
  turnUpright,
  withNotices,
  type PaletteEntry,
} from './pixels.js';
import {
  checkPngChunks,
  PNG_PALETTE,
  pngOrientation,
  readPngChunks,
  readPngHeader,
  type PngHeader,
} from './png-chunks.js';

/** The passes of an interlaced picture: first column, first row, column step, row step. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

interface Pass extends Size {
  readonly x: number;
  readonly y: number;
  readonly stepX: number;
  readonly stepY: number;
  readonly rowBytes: number;
}

function passesOf(header: PngHeader): Pass[] {
  return (header.interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .map(([x, y, stepX, stepY]) => {
      const width = Math.ceil((header.width - x) / stepX);
      const height = Math.ceil((header.height - y) / stepY);
      return { x, y, stepX, stepY, width, height, rowBytes: Math.ceil((width * header.samples * header.depth) / 8) };
    })
    .filter(({ width, height }) => width > 0 && height > 0);
}

function filteredByteLength({ rowBytes, height }: Pass): number {
  return (rowBytes + 1) * height;
}

function pixelBytesOf({ samples, depth }: PngHeader): number {
  return samples * Math.ceil(depth / 8);
}

/** What stretches a grey of under 8 bits to 0 to 255. */
function sampleScale({ colorType, depth }: PngHeader): number {
  return colorType === PNG_PALETTE || depth >= 8 ? 1 : 255 / (2 ** depth - 1);
}

function decodePass(workspace: FileWorkspace, filtered: Pointer, pass: Pass, header: PngHeader): Pointer {
  const { kernels } = workspace;
  const { width, height, rowBytes } = pass;
  const rows = workspace.allocate(rowBytes * height);
  const zeroRow = workspace.allocateZeroed(rowBytes);
  if (!kernels.unfilterPngRows(filtered, rows, zeroRow, rowBytes, height, pixelBytesOf(header))) {
    throw corrupt('PNG', 'a row names an unknown filter');
  }
  if (header.depth === 16) kernels.swapFileBytes(rows, rowBytes * height, 2);
  if (header.depth >= 8) return rows;
  const samples = workspace.allocate(width * height);
  kernels.expandFileSamples(rows, rowBytes, samples, width, height, header.depth, sampleScale(header));
  return samples;
}

/** Whole-byte, little-endian samples in reading order. */
function decodeSamples(workspace: FileWorkspace, filtered: Pointer, header: PngHeader): Pointer {
  const passes = passesOf(header);
  if (!header.interlaced) return decodePass(workspace, filtered, passes[0], header);
  const step = pixelBytesOf(header);
  const stride = header.width * step;
  const pixels = workspace.allocate(stride * header.height);
  for (const pass of passes) {
    const { x, y, stepX, stepY, width, height } = pass;
    const source = decodePass(workspace, filtered, pass, header);
    const first = pixels + y * stride + x * step;
    workspace.kernels.copyFilePixels(
      source,
      step,
      width * step,
      first,
      stepX * step,
      stepY * stride,
      width,
      height,
      step,
    );
    filtered += filteredByteLength(pass);
  }
  return pixels;
}

function paletteOf(colors: Uint8Array | undefined, alphas: Uint8Array | undefined): PaletteEntry[] {
  if (!colors || colors.length % 3 !== 0 || colors.length > 768) throw corrupt('PNG', 'it has no valid palette');
  return Array.from({ length: colors.length / 3 }, (_, i) => [
    colors[i * 3],
    colors[i * 3 + 1],
    colors[i * 3 + 2],
    alphas?.[i] ?? 255,
  ]);
}

/** `clearColor` is the one colour that a picture without alpha may name as transparent. */
function directFrame(workspace: FileWorkspace, pixels: Pointer, header: PngHeader, clearColor?: Uint8Array): Frame {
  const { samples, depth } = header;
  const sampleBytes = Math.ceil(depth / 8);
  if (samples % 2 === 0 || clearColor?.length !== samples * 2) {
    return takeFrame(workspace, pixels, header, imagePixelFormat(samples, sampleBytes));
  }
  const values = Array.from({ length: samples }, (_, i) => viewOf(clearColor).getUint16(i * 2) * sampleScale(header));
  const key = workspace.put(depth === 16 ? Uint16Array.from(values) : Uint8Array.from(values));
  const count = header.width * header.height;
  const keyed = workspace.allocate(count * (samples + 1) * sampleBytes);
  workspace.kernels.applyFileColorKey(pixels, keyed, count, key, samples * sampleBytes, sampleBytes);
  return takeFrame(workspace, keyed, header, imagePixelFormat(samples + 1, sampleBytes));
}

/** Stored values, upright: gamma and profiles are not applied. */
export async function decodePng(bytes: Uint8Array, decompress = inflate): Promise<Frame> {
  const header = readPngHeader(bytes);
  const chunks = readPngChunks(bytes);
  await checkPngChunks(chunks);
  const dataOf = (type: string): Uint8Array | undefined => chunks.find((chunk) => chunk.type === type)?.data;

  const neededBytes = passesOf(header).reduce((sum, pass) => sum + filteredByteLength(pass), 0);
  const compressed = joinBytes(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  const filtered = await decompress(compressed, neededBytes).catch((cause: unknown) => {
    throw corrupt('PNG', 'its pixels cannot be decompressed', cause);
  });
  if (filtered.length < neededBytes) {
    throw corrupt('PNG', `it holds ${filtered.length} bytes of pixels where its size needs ${neededBytes}`);
  }

  const frame = await withFileKernels((workspace) => {
    const samples = decodeSamples(workspace, workspace.put(filtered), header);
    if (header.colorType !== PNG_PALETTE) return directFrame(workspace, samples, header, dataOf('tRNS'));
    const palette = paletteOf(dataOf('PLTE'), dataOf('tRNS'));
    return withNotices(applyPalette(workspace, samples, header, palette, 'PNG'), paletteNotice(palette));
  });
  return turnUpright(frame, pngOrientation(sourceOf(bytes)));
}
