import { checkSize, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Pointer } from '../../wasm/workspace.js';
import { unsupported, type SeekableFile } from '../../common/bytes.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import { formatShape, readNpyHeader, requireNpyData, type NpyHeader } from './npy.js';
import { applyPalette, BLACK, imagePixelFormat, quantizeFloats, takeFrame, WHITE, type ImagePages } from './pixels.js';

const IMAGE_TYPES = ['bool', 'uint8', 'uint16', 'float16', 'float32', 'float64'];
/** How much of a Fortran-order stack is gathered in one pass over the file, and how much is read at a time. */
const GATHERED_BYTES = 64 * 2 ** 20;
const READ_BYTES = 4 * 2 ** 20;

interface NpyStack extends NpyHeader, Size {
  readonly pageCount: number;
  readonly channels: number;
  readonly pageBytes: number;
}

function stackOf(header: NpyHeader, mayHaveChannels: boolean): NpyStack {
  const { dtype, shape } = header;
  if (!IMAGE_TYPES.includes(dtype)) {
    throw unsupported(
      `This NPY holds ${dtype}, which does not say what white is. ` +
        'Convert it with astype to bool, uint8 or uint16, or to floats from 0 to 1.',
    );
  }
  const hasChannels = mayHaveChannels && shape.length > 2 && [1, 3, 4].includes(shape[shape.length - 1]);
  const axes = hasChannels ? shape.slice(0, -1) : shape;
  if (axes.length < 2 || axes.length > 3 || axes.includes(0)) {
    throw unsupported(
      `This NPY has the shape ${formatShape(shape)}. A picture is (height, width) or (height, width, channels) ` +
        'with 1, 3 or 4 channels, and a stack has its count in front.',
    );
  }
  const [pageCount, height, width] = axes.length === 2 ? [1, ...axes] : axes;
  checkSize({ width, height });
  const channels = hasChannels ? shape[shape.length - 1] : 1;
  return { ...header, pageCount, width, height, channels, pageBytes: width * height * channels * header.itemBytes };
}

/** From channel by channel and column by column to reading order. */
function transpose(workspace: FileWorkspace, stored: Pointer, stack: NpyStack): Pointer {
  const { width, height, channels, itemBytes } = stack;
  const target = workspace.allocate(stack.pageBytes);
  const columnBytes = height * itemBytes;
  const step = channels * itemBytes;
  for (let channel = 0; channel < channels; channel++) {
    const from = stored + channel * width * columnBytes;
    const to = target + channel * itemBytes;
    workspace.kernels.copyFilePixels(from, columnBytes, itemBytes, to, step, width * step, width, height, itemBytes);
  }
  return target;
}

function decodePage(workspace: FileWorkspace, bytes: Uint8Array, stack: NpyStack): Frame {
  const { dtype, channels, itemBytes, width, height } = stack;
  const count = width * height * channels;
  let samples = workspace.put(bytes);
  if (stack.bigEndian) workspace.kernels.swapFileBytes(samples, bytes.length, itemBytes);
  if (stack.fortranOrder) samples = transpose(workspace, samples, stack);
  if (dtype.startsWith('float')) samples = quantizeFloats(workspace, samples, count, itemBytes);
  const format = imagePixelFormat(channels, Math.min(itemBytes, 2));
  if (dtype !== 'bool') return takeFrame(workspace, samples, stack, format);
  // Any byte but 0 is true: arrays that come from Pillow hold 255.
  const palette = Array.from({ length: 256 }, (_, byte) => (byte ? WHITE : BLACK));
  return { ...applyPalette(workspace, samples, { width: width * channels, height }, palette, 'NPY'), width, format };
}

/** In Fortran order the pages are interleaved element by element, so taking any means a pass over the whole file. */
async function gatherPages(source: SeekableFile, stack: NpyStack, first: number, count: number): Promise<Uint8Array[]> {
  const { pageCount, pageBytes, itemBytes } = stack;
  const pages = Array.from({ length: count }, () => new Uint8Array(pageBytes));
  const step = pageCount * itemBytes;
  const partBytes = Math.ceil(READ_BYTES / step) * itemBytes;
  for (let at = 0; at < pageBytes; at += partBytes) {
    const byteLength = Math.min(partBytes, pageBytes - at);
    await withFileKernels((workspace) => {
      const part = workspace.put(source.read(stack.dataAt + at * pageCount, byteLength * pageCount));
      const target = workspace.allocate(byteLength);
      pages.forEach((page, i) => {
        const from = part + (first + i) * itemBytes;
        workspace.kernels.copyFilePixels(from, step, 0, target, itemBytes, 0, byteLength / itemBytes, 1, itemBytes);
        page.set(workspace.bytes.subarray(target, target + byteLength), at);
      });
    });
  }
  return pages;
}

/** An array as one picture or a stack of them. Integers keep their values; bool and floats take the whole range. */
export function openNpy(source: SeekableFile, { mayHaveChannels = true } = {}): ImagePages {
  const stack = stackOf(readNpyHeader(source), mayHaveChannels);
  requireNpyData(source, stack);
  const { width, height, pageCount, pageBytes } = stack;
  const groupLength = Math.ceil(GATHERED_BYTES / Math.max(pageBytes, 4096));
  let group: { first: number; pages: Promise<Uint8Array[]> } | undefined;

  async function storedPage(page: number): Promise<Uint8Array> {
    if (!stack.fortranOrder || pageCount === 1) return source.read(stack.dataAt + page * pageBytes, pageBytes);
    const first = page - (page % groupLength);
    if (group?.first !== first) {
      group = { first, pages: gatherPages(source, stack, first, Math.min(groupLength, pageCount - first)) };
    }
    return (await group.pages)[page - first];
  }

  async function readPage(page: number): Promise<Frame> {
    const bytes = await storedPage(page);
    return withFileKernels((workspace) => decodePage(workspace, bytes, stack));
  }
  return { width, height, pageCount, readPage };
}
