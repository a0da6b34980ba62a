// An array of NumPy or MATLAB as pictures: which axis is which, and the way to one page.
import { unsupported, type SeekableFile } from '../../common/bytes.js';
import { checkSize, formatSize, type Size } from '../../common/size.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { ImageUse } from './image-use.js';
import { formatShape } from './npy.js';
import { numberReader, type NumberPage, type NumberType } from './numbers.js';
import { withNotices, type ImagePages } from './pixels.js';

/** How much of an interleaved stack is gathered in one pass over the file, and how much is read at a time. */
const GATHERED_BYTES = 64 * 2 ** 20;
const READ_BYTES = 4 * 2 ** 20;

export interface StoredArray {
  readonly type: NumberType;
  readonly declaredType?: NumberType;
  readonly shape: readonly number[];
  readonly bigEndian: boolean;
  /** The first axis varies fastest. */
  readonly fortranOrder: boolean;
  /** Where the program that wrote it usually puts a stack's count. Only planes, which we write, have no channels. */
  readonly convention: 'numpy' | 'matlab' | 'planes';
  /** The elements alone. It is called once, when the first is needed. */
  elements(): SeekableFile | Promise<SeekableFile>;
}

interface Stack extends Size {
  readonly pageCount: number;
  readonly channels: number;
  readonly isCountLast: boolean;
  readonly notice?: string;
}

function stackAlong(axes: readonly number[], channels: number, isCountLast: boolean): Stack {
  const [pageCount, height, width] = isCountLast ? [axes[2], axes[0], axes[1]] : axes;
  return { pageCount, width, height, channels, isCountLast };
}

/** How far from square a picture is. */
function elongation({ width, height }: Size): number {
  return Math.max(width / height, height / width);
}

/** Keeps to the convention, unless only the other reading gives what is expected or pictures of a likely shape. */
function greyStack({ shape, convention }: StoredArray, { size, pageCount }: ImageUse): Stack {
  const [usual, other] = [true, false].map((isUsual) => stackAlong(shape, 1, isUsual === (convention === 'matlab')));
  const fits = (stack: Stack): boolean =>
    stack.pageCount === pageCount || (size !== undefined && formatSize(stack) === formatSize(size));
  const isLikelier = elongation(usual) > 4 && elongation(other) <= 2 && other.pageCount < usual.pageCount;
  if (convention === 'planes' || fits(usual) || !(fits(other) || isLikelier)) return usual;
  const [end, usualEnd] = other.isCountLast ? ['last', 'first'] : ['first', 'last'];
  const notice =
    `The array of shape ${formatShape(shape)} is taken as ${other.pageCount} pictures of ${formatSize(other)}, ` +
    `along its ${end} axis. To leave no doubt, put the count ${usualEnd}.`;
  return { ...other, notice };
}

function colorStack({ shape, convention, type, declaredType = type }: StoredArray, use: ImageUse): Stack | undefined {
  const isMatlab = convention === 'matlab';
  const channels = shape[isMatlab ? 2 : shape.length - 1];
  const isBool = declaredType.kind === 'bool';
  const isColor = isMatlab ? channels === 3 && (!isBool || shape.length === 4) : [3, 4].includes(channels);
  if (convention === 'planes' || !(isColor || channels === 1)) return undefined;
  if (shape.length === 4) return stackAlong(isMatlab ? [shape[0], shape[1], shape[3]] : shape, channels, isMatlab);
  const notice =
    `The array of shape ${formatShape(shape)} is taken as one colour picture. ` +
    `If it is ${channels} grey ones, give it the shape ` +
    `${formatShape(isMatlab ? [shape[0], shape[1], 1, channels] : [channels, shape[0], shape[1], 1])}.`;
  const isInDoubt = isColor && (isMatlab || isBool) && use.mode === 'pattern' && use.isMono !== false;
  return { ...stackAlong([1, ...shape], channels, false), ...(isInDoubt && { notice }) };
}

function stackOf(array: StoredArray, use: ImageUse): Stack {
  const { shape, convention } = array;
  if (shape.length === 2 && !shape.includes(0)) return stackAlong([1, ...shape], 1, false);
  const hasPictures = (shape.length === 3 || shape.length === 4) && !shape.includes(0);
  const stack = hasPictures && (colorStack(array, use) ?? (shape.length === 3 && greyStack(array, use)));
  if (stack) return stack;
  throw unsupported(
    `The array has the shape ${formatShape(shape)}. A picture is (height, width) or (height, width, channels) with ` +
      (convention === 'matlab'
        ? '1 or 3 channels, and a stack has its count behind.'
        : '1, 3 or 4 channels, and a stack has its count in front.'),
  );
}

/** From channel by channel and column by column to reading order. */
function transpose(workspace: FileWorkspace, stored: Pointer, stack: Stack, itemBytes: number): Pointer {
  const { width, height, channels } = stack;
  const columnBytes = height * itemBytes;
  const step = channels * itemBytes;
  const target = workspace.allocate(width * height * step);
  for (let channel = 0; channel < channels; channel++) {
    const from = stored + channel * width * columnBytes;
    const to = target + channel * itemBytes;
    workspace.kernels.copyFilePixels(from, columnBytes, itemBytes, to, step, width * step, width, height, itemBytes);
  }
  return target;
}

/** Where the pages are interleaved element by element, taking any means a pass over the whole file. */
async function gatherPages(
  source: SeekableFile,
  { pageCount, width, height, channels }: Stack,
  itemBytes: number,
  [first, count]: [number, number],
): Promise<Uint8Array[]> {
  const pageBytes = width * height * channels * itemBytes;
  const pages = Array.from({ length: count }, () => new Uint8Array(pageBytes));
  const step = pageCount * itemBytes;
  const partBytes = Math.ceil(READ_BYTES / step) * itemBytes;
  for (let at = 0; at < pageBytes; at += partBytes) {
    const byteLength = Math.min(partBytes, pageBytes - at);
    await withFileKernels((workspace) => {
      const part = workspace.put(source.read(at * pageCount, byteLength * pageCount));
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

function pageReader(array: StoredArray, stack: Stack): (page: number) => Promise<Uint8Array> {
  const { width, height, channels, pageCount } = stack;
  const { type, bigEndian, fortranOrder } = array;
  const pageBytes = width * height * channels * type.bytes;
  const groupLength = Math.ceil(GATHERED_BYTES / Math.max(pageBytes, 4096));
  let opening: ReturnType<StoredArray['elements']> | undefined;
  let group: { first: number; pages: Promise<Uint8Array[]> } | undefined;

  async function storedPage(page: number): Promise<Uint8Array> {
    const source = await (opening ??= array.elements());
    if (pageCount === 1 || fortranOrder === stack.isCountLast) return source.read(page * pageBytes, pageBytes);
    const first = page - (page % groupLength);
    if (group?.first !== first) {
      group = {
        first,
        pages: gatherPages(source, stack, type.bytes, [first, Math.min(groupLength, pageCount - first)]),
      };
    }
    return (await group.pages)[page - first];
  }

  return async (page) => {
    const bytes = await storedPage(page);
    if (!bigEndian && !fortranOrder) return bytes.slice();
    return withFileKernels((workspace) => {
      const stored = workspace.put(bytes);
      if (bigEndian) workspace.kernels.swapFileBytes(stored, pageBytes, type.bytes);
      return workspace.take(fortranOrder ? transpose(workspace, stored, stack, type.bytes) : stored, pageBytes);
    });
  };
}

/** The pictures of each array in turn. `notice` goes with the first. */
export function openArrays(arrays: readonly StoredArray[], use: ImageUse, notice?: string): ImagePages {
  let pageCount = 0;
  const parts = arrays.map((array) => {
    const stack = stackOf(array, use);
    checkSize(stack);
    pageCount += stack.pageCount;
    return { array, stack, first: pageCount - stack.pageCount };
  });
  // Only the array in use keeps its elements, which may have been decompressed.
  let current = { ...parts[0], read: pageReader(parts[0].array, parts[0].stack) };
  let position = 0;

  function pageAt(index: number): NumberPage & Stack {
    while (parts[position].first > index) position--;
    while (parts[position + 1]?.first <= index) position++;
    const part = parts[position];
    if (current.array !== part.array) current = { ...part, read: pageReader(part.array, part.stack) };
    const { array, stack, first, read } = current;
    return { ...stack, type: array.type, declaredType: array.declaredType, read: () => read(index - first) };
  }

  const frameOf = numberReader(pageCount, pageAt, use);
  return {
    width: parts[0].stack.width,
    height: parts[0].stack.height,
    pageCount,
    async readPage(index) {
      const page = pageAt(index);
      return withNotices(await frameOf(page), page.notice, notice);
    },
  };
}
