import { checkArgument, LIST } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOption, choice, invalidOption } from '../../common/option-table.js';
import { checkSize, formatSize } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { listsPlanes, planesByteLength, type PlaneData, type PlaneLayout } from '../../pipeline/planes.js';
import type { Pointer } from '../../wasm/workspace.js';
import { bmpHeader, bmpRowBytes } from '../images/bmp-encode.js';
import { asBytes, joinBytes, sourceOf, type FileBytes } from '../../common/bytes.js';
import { decodeImage } from '../images/decode-image.js';
import { openNpyPlanes } from '../images/npy-image.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import { npyHeader } from '../images/npy.js';
import { pngFile } from '../images/png-encode.js';
import { decodeTiffPlanes, encodeTiffPlanes } from './tiff-planes.js';

export const PLANE_FORMATS = ['raw', 'png', 'bmp', 'tiff', 'npy'] as const;
/** The kinds of file that a frame's planes can be written as. */
export type PlaneFormat = (typeof PLANE_FORMATS)[number];
export const PLANE_EXTENSIONS: Record<PlaneFormat, string> = {
  raw: 'bin',
  png: 'png',
  bmp: 'bmp',
  tiff: 'tif',
  npy: 'npy',
};

export function hasFilePerPlane(format: PlaneFormat): boolean {
  return format === 'png' || format === 'bmp';
}

function mismatch(message: string): MicromirrorError {
  return new MicromirrorError('SIZE_MISMATCH', message);
}

function checkArguments(layout: PlaneLayout, format: PlaneFormat): void {
  checkOption('format', choice(PLANE_FORMATS, ''), format);
  if (!listsPlanes(layout)) {
    throw invalidOption("Give planes with their layout, such as an engine's result or a manifest, not a picture.");
  }
  checkSize(layout);
  if (!Number.isInteger(layout.rowBytes) || layout.rowBytes * 8 < layout.width) {
    throw mismatch(`A row of ${layout.width} mirrors does not fit in ${layout.rowBytes} bytes.`);
  }
}

function checkLength(data: Uint8Array, layout: PlaneLayout): void {
  if (data.length === planesByteLength(layout)) return;
  throw mismatch(
    `The data is ${data.length} bytes, but ${layout.planes.length} planes of ${layout.height} rows of ` +
      `${layout.rowBytes} bytes are ${planesByteLength(layout)}.`,
  );
}

/** One plane's rows as image files want them: the leftmost mirror in the top bit, `stride` bytes apart. */
function putRows(
  workspace: FileWorkspace,
  planes: PlaneData,
  index: number,
  stride: number,
  bottomUp = false,
): Pointer {
  const { width, height, rowBytes, bitOrder, data } = planes;
  const plane = workspace.put(data.subarray(index * rowBytes * height, (index + 1) * rowBytes * height));
  const rows = workspace.allocate(stride * height);
  const [first, step] = bottomUp ? [plane + (height - 1) * rowBytes, -rowBytes] : [plane, rowBytes];
  workspace.kernels.copyFileBitRows(first, step, rows, stride, Math.ceil(width / 8), height, bitOrder === 'lsb');
  return rows;
}

async function encodePngPlane(planes: PlaneData, index: number): Promise<Uint8Array> {
  const { width, height } = planes;
  const stride = Math.ceil(width / 8);
  const filtered = await withFileKernels((workspace) => {
    const target = workspace.allocate((stride + 1) * height);
    workspace.kernels.filterPngBitRows(putRows(workspace, planes, index, stride), target, stride, height);
    return workspace.take(target, (stride + 1) * height);
  });
  return pngFile(filtered, { width, height, depth: 1, samples: 1 });
}

function planeRows(planes: PlaneData, index: number, stride: number, bottomUp = false): Promise<Uint8Array> {
  return withFileKernels((workspace) =>
    workspace.take(putRows(workspace, planes, index, stride, bottomUp), stride * planes.height),
  );
}

async function encodeNpyPlanes(planes: PlaneData): Promise<Uint8Array> {
  const { width, height } = planes;
  const count = planes.planes.length;
  const stride = Math.ceil(width / 8);
  const header = npyHeader('bool', [count, height, width]);
  const file = new Uint8Array(header.length + count * height * width);
  file.set(header);
  for (let index = 0; index < count; index++) {
    await withFileKernels((workspace) => {
      const bools = workspace.allocate(width * height);
      workspace.kernels.expandFileSamples(
        putRows(workspace, planes, index, stride),
        stride,
        bools,
        width,
        height,
        1,
        1,
      );
      file.set(workspace.bytes.subarray(bools, bools + width * height), header.length + index * width * height);
    });
  }
  return file;
}

/** Writes a frame's planes as files: a 1-bit PNG or BMP for each plane, or one raw, multi-page TIFF or NPY file. */
export async function encodePlanes(planes: PlaneData, format: PlaneFormat): Promise<Uint8Array[]> {
  checkArguments(planes, format);
  checkLength(asBytes(planes.data), planes);
  const eachPlane = (encode: (index: number) => Promise<Uint8Array>): Promise<Uint8Array[]> =>
    Promise.all(planes.planes.map((_, index) => encode(index)));
  switch (format) {
    case 'raw':
      return [planes.data];
    case 'png':
      return eachPlane((index) => encodePngPlane(planes, index));
    case 'bmp': {
      const stride = bmpRowBytes(planes.width, 1);
      return eachPlane(async (index) =>
        joinBytes([bmpHeader(planes, 1), await planeRows(planes, index, stride, true)]),
      );
    }
    case 'tiff': {
      const pages = await eachPlane((index) => planeRows(planes, index, Math.ceil(planes.width / 8)));
      return [encodeTiffPlanes(joinBytes(pages), planes)];
    }
    case 'npy':
      return [await encodeNpyPlanes(planes)];
  }
}

async function* picturesIn(files: readonly Uint8Array[], format: PlaneFormat): AsyncGenerator<Frame> {
  for (const file of files) {
    if (format === 'tiff') yield* decodeTiffPlanes(file);
    else if (format !== 'npy') yield* await decodeImage(file);
    else {
      const pages = openNpyPlanes(sourceOf(file));
      for (let page = 0; page < pages.pageCount; page++) yield await pages.readPage(page);
    }
  }
}

function packPlane(picture: Frame, { width, height, rowBytes, bitOrder }: PlaneLayout): Promise<Uint8Array> {
  if (picture.format !== 'gray' || picture.width !== width || picture.height !== height) {
    throw mismatch(
      `A plane should be ${formatSize({ width, height })} in black and white, but is ${formatSize(picture)} ` +
        `${picture.format}. Convert the frame again.`,
    );
  }
  return withFileKernels((workspace) => {
    const rows = workspace.allocate(rowBytes * height);
    workspace.kernels.packFileBits(workspace.put(picture.data), rows, rowBytes, width, height, bitOrder === 'msb');
    return workspace.take(rows, rowBytes * height);
  });
}

/** Reads the files of `encodePlanes` back into planes of the given layout, which a manifest provides. */
export async function decodePlanes(
  files: readonly FileBytes[],
  format: PlaneFormat,
  layout: PlaneLayout,
): Promise<PlaneData> {
  checkArguments(layout, format);
  const { width, height, rowBytes, bitOrder, planes } = layout;
  const contents = checkArgument('files', LIST, files).map(asBytes);
  const parts = format === 'raw' ? contents : [];
  if (format !== 'raw') {
    for await (const picture of picturesIn(contents, format)) parts.push(await packPlane(picture, layout));
    if (parts.length !== planes.length) {
      throw mismatch(`There are ${parts.length} planes where ${planes.length} are expected. Convert the frame again.`);
    }
  }
  const data = joinBytes(parts);
  checkLength(data, layout);
  return { width, height, rowBytes, bitOrder, planes, data };
}
