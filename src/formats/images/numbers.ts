// The numbers of arrays and TIFF pages become the 8- or 16-bit samples of a frame.
import { unsupported } from '../../common/bytes.js';
import type { Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { ImageUse } from './image-use.js';
import { imagePixelFormat, quantizeFloats, withNotices } from './pixels.js';

export interface NumberType {
  readonly kind: 'uint' | 'int' | 'float' | 'bool';
  readonly bytes: number;
}

/** A picture whose numbers are not read until they are asked for. */
export interface NumberPage extends Size {
  readonly channels: number;
  readonly type: NumberType;
  /** What MATLAB calls the numbers. It stores them in a narrower type where they fit. */
  readonly declaredType?: NumberType;
  /** Little-endian, in reading order, in a buffer that nothing else uses. */
  read(): Promise<Uint8Array>;
}

interface Range {
  readonly least: number;
  readonly greatest: number;
}

/** As the kernels number them. */
const KINDS = { uint: 0, bool: 0, int: 1, float: 2 };
/** WebAssembly memory is never given back, so a large picture passes through it in parts. */
const PART_BYTES = 2 ** 22;
const EMPTY_RANGE = { least: Infinity, greatest: -Infinity };
/** A part this small stays in the cache between its two copies. */
const TRUTH_PART_BYTES = 2 ** 16;

type Conversion = (workspace: FileWorkspace, source: Pointer, count: number) => Uint8Array;

async function convertInParts(bytes: Uint8Array, from: number, to: number, convert: Conversion): Promise<Uint8Array> {
  const samples = new Uint8Array((bytes.length / from) * to);
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    const part = bytes.subarray(at, at + PART_BYTES);
    await withFileKernels((workspace) => {
      samples.set(convert(workspace, workspace.put(part), part.length / from), (at / from) * to);
    });
  }
  return samples;
}

/** Undefined if any number is not whole. */
export async function wholeRange(
  bytes: Uint8Array,
  type: NumberType,
  { least, greatest }: Range = EMPTY_RANGE,
): Promise<Range | undefined> {
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    const part = bytes.subarray(at, at + PART_BYTES);
    const isWhole = await withFileKernels((workspace) => {
      const [source, range] = [workspace.put(part), workspace.put(Float64Array.of(least, greatest))];
      const count = part.length / type.bytes;
      const flag = workspace.kernels.measureFileNumbers(source, count, type.bytes, KINDS[type.kind], range);
      [least, greatest] = new Float64Array(workspace.take(range, 16).buffer);
      return flag;
    });
    if (!isWhole) return undefined;
  }
  return { least, greatest };
}

function narrow(bytes: Uint8Array, type: NumberType, sampleBytes: number): Promise<Uint8Array> | Uint8Array {
  if (type.bytes === sampleBytes && (type.kind === 'uint' || type.kind === 'bool')) return bytes;
  return convertInParts(bytes, type.bytes, sampleBytes, (workspace, source, count) => {
    const target = workspace.allocate(count * sampleBytes);
    workspace.kernels.narrowFileNumbers(source, count, type.bytes, KINDS[type.kind], target, sampleBytes);
    return workspace.take(target, count * sampleBytes);
  });
}

function frameOf({ width, height, channels }: NumberPage, data: Uint8Array): Frame {
  return { data, width, height, format: imagePixelFormat(channels, data.length / (width * height * channels)) };
}

/** Any byte but 0 is true: arrays that come from Pillow hold 255. */
async function truthFrame(page: NumberPage, bytes: Uint8Array): Promise<Frame> {
  const samples = await narrow(bytes, page.type, 1);
  await withFileKernels((workspace) => {
    const staging = workspace.allocate(TRUTH_PART_BYTES);
    for (let at = 0; at < samples.length; at += TRUTH_PART_BYTES) {
      const part = samples.subarray(at, at + TRUTH_PART_BYTES);
      workspace.bytes.set(part, staging);
      workspace.kernels.expandFileTruths(staging, part.length);
      part.set(workspace.bytes.subarray(staging, staging + part.length));
    }
  });
  return frameOf(page, samples);
}

async function fractionFrame(page: NumberPage, bytes: Uint8Array): Promise<Frame> {
  const quantize: Conversion = (workspace, source, count) =>
    workspace.take(quantizeFloats(workspace, source, count, page.type.bytes), count * 2);
  return frameOf(page, await convertInParts(bytes, page.type.bytes, 2, quantize));
}

async function wholeFrame(page: NumberPage, bytes: Uint8Array, range: Range, use: ImageUse): Promise<Frame> {
  const { least, greatest } = range;
  // To a threshold, a value beyond the ends of 16 bits is as good as the end itself.
  const isCompared = use.threshold !== undefined;
  if (!isCompared && (least < 0 || greatest > 65535)) {
    throw unsupported(
      `It holds whole numbers from ${least} to ${greatest}, which do not say what black and white are. ` +
        'Scale them to uint8 or uint16, or make a mask of labels with a `threshold` of 0.',
    );
  }
  const frame = frameOf(page, await narrow(bytes, page.type, greatest > 255 ? 2 : 1));
  const isFloat = (page.declaredType ?? page.type).kind === 'float';
  if (isCompared || (greatest <= 255 && !isFloat)) return frame;
  const [white, cure] = greatest > 255 ? [65535, 'uint16'] : [255, 'uint8'];
  return withNotices(
    frame,
    `Its type does not say what white is. The values run to ${greatest}, so white is taken as ${white}. ` +
      `Save it as ${cure} to say so, or scale the values first.`,
  );
}

/** Whether the values decide what white is. MATLAB's numbers are doubles even where they are levels or labels. */
function needsRange({ type, declaredType }: NumberPage, use: ImageUse): boolean {
  const { kind, bytes } = declaredType ?? type;
  if (kind === 'float') return declaredType !== undefined || use.threshold !== undefined;
  return kind === 'int' || bytes > 2;
}

/**
 * Reads the pages of one file. Whole numbers keep their values, in the narrower of 8 and 16 bits that holds every
 * page, so a dark page is not brightened. Booleans, and floats from 0 to 1, take the whole range.
 */
export function numberReader(
  pageCount: number,
  pageAt: (index: number) => NumberPage | undefined,
  use: ImageUse,
): (page: NumberPage) => Promise<Frame> {
  async function measureAll(): Promise<Range | undefined> {
    let range: Range | undefined = EMPTY_RANGE;
    for (let index = 0; index < pageCount && range; index++) {
      const page = pageAt(index);
      if (page && needsRange(page, use)) range = await wholeRange(await page.read(), page.type, range);
    }
    return range;
  }
  let measuring: Promise<Range | undefined> | undefined;

  return async (page) => {
    const { kind, bytes: declaredBytes } = page.declaredType ?? page.type;
    const bytes = await page.read();
    if (kind === 'bool') return truthFrame(page, bytes);
    if (needsRange(page, use)) {
      const range = await (measuring ??= pageCount === 1 ? wholeRange(bytes, page.type) : measureAll());
      const areFractions = kind === 'float' && (!range || (range.least >= 0 && range.greatest <= 1));
      if (range && !areFractions) return wholeFrame(page, bytes, range, use);
    }
    if (kind !== 'float') return frameOf(page, await narrow(bytes, page.type, declaredBytes));
    return page.type.kind === 'float' ? fractionFrame(page, bytes) : truthFrame(page, bytes);
  };
}
