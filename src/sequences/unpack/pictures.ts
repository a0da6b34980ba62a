// From what a file holds to a grey picture of one pattern.
import type { SeekableFile } from '../../common/bytes.js';
import { inFile, MicromirrorError } from '../../common/errors.js';
import type { Size } from '../../common/size.js';
import { truncatedAt } from '../../formats/boards/bytes.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import type { Direction } from '../../formats/boards/pattern-lines.js';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import { unslice } from '../../pipeline/unslice.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { PackManifest } from '../manifest.js';
import type { RowLayout } from '../pack/plain-planes.js';
import { flipsOf } from '../pack/planes-loader.js';

export type FrameReader = () => Promise<Frame>;

/** Where a pattern is to be found. Patterns of one image share `read`, so that it is decoded once. */
export interface StoredPattern {
  readonly read: FrameReader;
  /** Least significant first. In a grey frame, every channel is the grey. */
  readonly bits: readonly string[];
}

const PIXEL_BYTES: Partial<Record<Frame['format'], number>> = { gray: 1, rgb24: 3, rgba: 4 };

export function named<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw inFile(name, error);
  }
}

export function namedReader(name: string, read: FrameReader): FrameReader {
  return async () => {
    const frame = await read().catch((error: unknown) => Promise.reject(inFile(name, error)));
    if (PIXEL_BYTES[frame.format]) return frame;
    throw new MicromirrorError('UNSUPPORTED_FORMAT', `${name}: A frame of patterns is 24-bit, not ${frame.format}.`);
  };
}

/** The rgb24 halves of two controllers, side by side. */
export function joinHalves(readLeft: FrameReader, readRight: FrameReader): FrameReader {
  return async () => {
    const halves = [await readLeft(), await readRight()];
    const { width, height } = halves[0];
    if (halves[1].width !== width || halves[1].height !== height) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        "The two controllers' halves of an image differ in size. Pack again.",
      );
    }
    const rowBytes = width * 3;
    const data = new Uint8Array(2 * rowBytes * height);
    for (let row = 0; row < 2 * height; row++) {
      data.set(halves[row % 2].data.subarray((row >> 1) * rowBytes, ((row >> 1) + 1) * rowBytes), row * rowBytes);
    }
    return { data, width: 2 * width, height, format: 'rgb24' };
  };
}

function levelBits(depth: number): string[] {
  return Array.from({ length: depth }, (_, bit) => `R${bit}`);
}

export function patternOfLine(
  { width, height }: Size,
  direction: Direction,
  depth: number,
  levels: Uint8Array,
): StoredPattern {
  const read = async (): Promise<Frame> => {
    const data = new Uint8Array(width * height);
    for (let y = 0; y < height; y++) {
      if (direction === 'vertical') data.set(levels, y * width);
      else data.fill(levels[y], y * width, (y + 1) * width);
    }
    return { data, width, height, format: 'gray' };
  };
  return { read, bits: levelBits(depth) };
}

export function patternsOfPlanes(
  { width, height }: Size,
  { rowBytes, firstByte }: RowLayout,
  file: SeekableFile,
): StoredPattern[] {
  if ((rowBytes - firstByte) * 8 < width) {
    throw new MicromirrorError('CORRUPT_FILE', `Rows of ${rowBytes} bytes cannot hold ${width} mirrors. Pack again.`);
  }
  const planeBytes = rowBytes * height;
  const count = Math.floor(file.byteLength / planeBytes);
  if (count === 0 || count * planeBytes < file.byteLength) {
    throw truncatedAt(count * planeBytes, `plane ${count}, of ${height} rows of ${rowBytes} bytes,`, file.byteLength);
  }
  return Array.from({ length: count }, (_, i) => {
    const read = async (): Promise<Frame> => {
      const data = new Uint8Array(planeBytes);
      data.set(file.read(i * planeBytes + firstByte, planeBytes - firstByte));
      const planes = [{ subframe: 0, channel: 'mono', bit: 0 } as const];
      return (await unslice({ data, width, height, rowBytes, bitOrder: 'msb', planes }))[0];
    };
    return { read, bits: levelBits(1) };
  });
}

/** For each byte of a pixel, what its values add to the grey. A level's bits repeat downwards, so the top is 255. */
function levelTables(bits: readonly string[], isGray: boolean): Uint8Array {
  const tables = new Uint8Array(3 * 256);
  bits.forEach(([channel, place], weight) => {
    const table = isGray ? 0 : 256 * 'RGB'.indexOf(channel);
    let grey = 0;
    for (let bit = 8 - bits.length + weight; bit >= 0; bit -= bits.length) grey |= 1 << bit;
    for (let value = 0; value < 256; value++) if ((value >> Number(place)) & 1) tables[table + value] |= grey;
  });
  return tables;
}

export function extractPattern(frame: Frame, bits: readonly string[], flip: PackManifest['flip']): Promise<Frame> {
  const { width, height } = frame;
  const pixelBytes = PIXEL_BYTES[frame.format] ?? 1;
  const [across, down] = flipsOf(flip);
  return withFullWorkspace((workspace: BoardWorkspace): Frame => {
    const pixels = workspace.put(frameBytes(frame));
    const tables = workspace.put(levelTables(bits, pixelBytes === 1));
    const grey = workspace.allocate(width * height);
    for (let y = 0; y < height; y++) {
      const first = pixels + ((down ? height - 1 - y : y) * width + (across ? width - 1 : 0)) * pixelBytes;
      workspace.kernels.boardExtractLevels(first, across ? -pixelBytes : pixelBytes, width, tables, grey + y * width);
    }
    return { data: workspace.take(grey, width * height), width, height, format: 'gray' };
  });
}
