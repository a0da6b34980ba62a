// A page's pixels lie in blocks: strips of whole rows, or tiles. This puts them together as stored numbers.
import { corrupt, unsupported } from '../../../common/bytes.js';
import { MicromirrorError } from '../../../common/errors.js';
import { checkSize, type Size } from '../../../common/size.js';
import { withFileKernels, type FileWorkspace } from '../../../wasm/file-kernels.js';
import type { Pointer } from '../../../wasm/workspace.js';
import { TAG } from '../tiff-directory.js';
import type { TiffCodec } from './codecs.js';
import { blockPlaces, COMPRESSION, PHOTOMETRIC, type TiffLayout } from './layout.js';

const PREDICTOR = { none: 1, integers: 2, floats: 3 };
const MAX_BLOCK_BYTES = 2 ** 30;

/** Which of a directory's numbers to read. */
export interface Selection {
  readonly slice: number;
  /** Of a planar page, the sample. Otherwise 0. */
  readonly plane: number;
  /** How far past the listed pixels these lie, for a page that has no directory of its own. */
  readonly shiftBytes: number;
}

interface Grid extends Size {
  readonly depth: number;
  readonly samples: number;
  /** The pixels that share a pair of chroma samples, if any do. */
  readonly unit?: Size;
}

export function chromaUnit({ reader, directory, photometric, compression }: TiffLayout): Size | undefined {
  // A JPEG's decoder spreads the chroma itself.
  if (photometric !== PHOTOMETRIC.ycbcr || compression === COMPRESSION.jpeg) return undefined;
  const [width = 2, height = 2] = reader.numbers(directory, TAG.ycbcrSubsampling);
  if (![width, height].every((side) => [1, 2, 4].includes(side))) throw corrupt('TIFF', 'its chroma has no valid size');
  return width * height > 1 ? { width, height } : undefined;
}

function gridOf(layout: TiffLayout): Grid {
  const { reader, directory, width, height } = layout;
  const number = (tag: number, fallback: number): number => reader.number(directory, tag, fallback);
  const size = directory.has(TAG.tileWidth)
    ? { width: number(TAG.tileWidth, 0), height: number(TAG.tileHeight, 0) }
    : { width, height: Math.min(number(TAG.rowsPerStrip, 0) || height, height) };
  checkSize(size);
  const samples = layout.isPlanar ? 1 : layout.samples;
  return { ...size, depth: number(TAG.tileDepth, 1) || 1, samples, unit: chromaUnit(layout) };
}

function storedBytes({ width, samples, unit }: Grid, bits: number, rows: number): number {
  if (!unit) return Math.ceil((width * samples * bits) / 8) * rows;
  return Math.ceil(width / unit.width) * Math.ceil(rows / unit.height) * (unit.width * unit.height + 2);
}

/** From Y, Cb, Cr and 1 to each of red, green and blue. */
function ycbcrMatrix({ reader, directory }: TiffLayout): Float32Array {
  const [red = 0.299, green = 0.587, blue = 0.114] = reader.fractions(directory, TAG.ycbcrCoefficients);
  const [black = 0, white = 255, cbZero = 128, cbTop = 255, crZero = 128, crTop = 255] = reader.fractions(
    directory,
    TAG.referenceBlackWhite,
  );
  const [y, cb, cr] = [
    255 / (white - black),
    (254 * (1 - blue)) / (cbTop - cbZero),
    (254 * (1 - red)) / (crTop - crZero),
  ];
  const rows = [
    [0, cr],
    [(-cb * blue) / green, (-cr * red) / green],
    [cb, 0],
  ];
  const matrix = Float32Array.from(rows.flatMap(([b, r]) => [y, b, r, -y * black - b * cbZero - r * crZero]));
  if (!matrix.every(Number.isFinite)) throw corrupt('TIFF', 'its YCbCr has no range');
  return matrix;
}

export function ycbcrToRgb(
  bytes: Uint8Array,
  layout: TiffLayout,
  { width, height }: Size,
  unit?: Size,
): Promise<Uint8Array> {
  return withFileKernels((workspace) => {
    const [source, matrix] = [workspace.put(bytes), workspace.put(ycbcrMatrix(layout))];
    const target = workspace.allocate(width * height * 3);
    workspace.kernels.convertTiffYcbcr(source, target, width, height, unit?.width ?? 1, unit?.height ?? 1, matrix);
    return workspace.take(target, width * height * 3);
  });
}

/** Each row holds the top bytes of all its floats, then their next bytes, and so on, as differences. */
function undoFloatPredictor(workspace: FileWorkspace, stored: Pointer, grid: Grid, bytes: number): Pointer {
  const { height, samples } = grid;
  const count = grid.width * samples;
  const rowBytes = count * bytes;
  const target = workspace.allocate(rowBytes * height);
  workspace.kernels.undoTiffPredictor(stored, rowBytes, height, samples, 1);
  for (let byte = 0; byte < bytes; byte++) {
    const to = target + bytes - 1 - byte;
    workspace.kernels.copyFilePixels(stored + byte * count, 1, rowBytes, to, bytes, rowBytes, count, height, 1);
  }
  return target;
}

/** A decompressed block as little-endian samples of whole bytes. A set bit becomes 255, unless it is an index. */
async function plainSamples(block: Uint8Array, layout: TiffLayout, grid: Grid): Promise<Uint8Array> {
  const { reader, directory, bits, compression } = layout;
  if (grid.unit) return ycbcrToRgb(block, layout, grid, grid.unit);
  // libtiff, which most programs write with, applies no predictor under these, whatever the field says.
  const takesPredictor = ![COMPRESSION.none, COMPRESSION.packBits, COMPRESSION.jpeg].some(
    (each) => each === compression,
  );
  const predictor = takesPredictor ? reader.number(directory, TAG.predictor, 1) : PREDICTOR.none;
  if (predictor > PREDICTOR.floats || (predictor > PREDICTOR.none && bits % 8 !== 0)) {
    throw unsupported(`This TIFF uses predictor ${predictor} on ${bits}-bit samples. Save it without a predictor.`);
  }
  const bytes = Math.ceil(bits / 8);
  const needsSwap = !reader.littleEndian && bytes > 1;
  if (bits % 8 === 0 && predictor <= PREDICTOR.none && !needsSwap) return block;
  const [rowSamples, height] = [grid.width * grid.samples, grid.height];
  return withFileKernels((workspace) => {
    const { kernels } = workspace;
    const byteLength = rowSamples * bytes * height;
    let samples = workspace.put(block);
    if (bits % 8 !== 0) {
      const packed = samples;
      samples = workspace.allocate(byteLength);
      const one = layout.photometric === PHOTOMETRIC.palette ? 1 : 255;
      if (bits === 1) kernels.expandFileSamples(packed, Math.ceil(rowSamples / 8), samples, rowSamples, height, 1, one);
      else kernels.unpackTiffSamples(packed, samples, rowSamples, height, bits);
    } else if (predictor === PREDICTOR.floats) samples = undoFloatPredictor(workspace, samples, grid, bytes);
    else {
      if (needsSwap) kernels.swapFileBytes(samples, byteLength, bytes);
      if (predictor === PREDICTOR.integers) {
        kernels.undoTiffPredictor(samples, rowSamples * bytes, height, grid.samples * bytes, bytes);
      }
    }
    return workspace.take(samples, byteLength);
  });
}

async function decompress(
  stored: Uint8Array,
  capacity: number,
  layout: TiffLayout,
  codec: TiffCodec,
): Promise<Uint8Array> {
  if (layout.reader.number(layout.directory, TAG.fillOrder, 1) === 2 && layout.compression !== COMPRESSION.jpeg) {
    const reversed = stored;
    stored = await withFileKernels((workspace) => {
      const bytes = workspace.put(reversed);
      workspace.kernels.copyFileBitRows(bytes, 0, bytes, reversed.length, reversed.length, 1, true);
      return workspace.take(bytes, reversed.length);
    });
  }
  const block = await codec(stored, capacity, layout).catch((cause: unknown) => {
    throw cause instanceof MicromirrorError ? cause : corrupt('TIFF', 'its pixels cannot be decompressed', cause);
  });
  if (block.length > capacity && layout.compression !== COMPRESSION.none) {
    throw corrupt('TIFF', 'a part of a page holds more pixels than its size allows');
  }
  return block;
}

/** The numbers of one picture, little-endian and in reading order. Shared chroma comes back as RGB. */
export async function readBlocks(layout: TiffLayout, selection: Selection, codec: TiffCodec): Promise<Uint8Array> {
  const { reader, directory, width, height, bits, sliceCount } = layout;
  const grid = gridOf(layout);
  const pixelBytes = grid.samples * Math.ceil(bits / 8);
  const isTiled = directory.has(TAG.tileWidth);
  const sliceBytes = storedBytes(grid, bits, grid.height);
  // Some writers fill the last strip, or the only one, up to the rows that a strip may have.
  const fullRows = isTiled ? grid.height : Math.max(grid.height, reader.number(directory, TAG.rowsPerStrip, 0));
  const capacity = storedBytes(grid, bits, Math.min(fullRows, grid.height + 1024)) * grid.depth;
  if (Math.max(capacity, width * height * pixelBytes) > MAX_BLOCK_BYTES) {
    throw new MicromirrorError('TOO_LARGE', 'A page of this TIFF holds over 1 GB. Shrink or split the picture first.');
  }
  const { offsets, byteCounts } = blockPlaces(layout);
  const perSlice = Math.ceil(width / grid.width) * Math.ceil(height / grid.height);
  let index =
    (selection.plane * Math.ceil(sliceCount / grid.depth) + Math.floor(selection.slice / grid.depth)) * perSlice;
  if (index + perSlice > offsets.length) throw corrupt('TIFF', 'a page has fewer parts than its size needs');

  const pixels = new Uint8Array(width * height * pixelBytes);
  for (let y = 0; y < height; y += grid.height) {
    const rows = Math.min(grid.height, height - y);
    for (let x = 0; x < width; x += grid.width, index++) {
      // A tile that is left out is black.
      if (isTiled && offsets[index] === 0 && byteCounts[index] === 0) continue;
      const stored = reader.bytesAt(offsets[index] + selection.shiftBytes, byteCounts[index], 'the pixels of a page');
      const start = (selection.slice % grid.depth) * sliceBytes;
      const end = start + storedBytes(grid, bits, rows);
      const block = await decompress(stored, capacity, layout, codec);
      if (block.length < end) throw corrupt('TIFF', 'a part of a page holds fewer pixels than its size needs');
      const samples = await plainSamples(block.subarray(start, end), layout, { ...grid, height: rows });
      const keptBytes = Math.min(grid.width, width - x) * pixelBytes;
      if (grid.width === width) pixels.set(samples, y * keptBytes);
      for (let row = 0; row < rows && grid.width !== width; row++) {
        const from = row * grid.width * pixelBytes;
        pixels.set(samples.subarray(from, from + keptBytes), ((y + row) * width + x) * pixelBytes);
      }
    }
  }
  return pixels;
}
