// An array in a message. It is read as the NPY file that NumPy would save, so that it gives the command's bytes.
import { joinBytes, latin1Bytes, signature, type SeekableFile } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { describeValue, invalidOption } from '../../common/option-table.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import { openNpy } from '../../formats/images/npy-image.js';
import { elementCount, formatShape } from '../../formats/images/npy.js';
import type { Frame } from '../../pipeline/frame.js';

/** NumPy's names, with the codes that an NPY header gives them: a kind and a size in bytes. */
const TYPE_CODES: Readonly<Record<string, string>> = {
  ...{ bool: 'b1', uint8: 'u1', uint16: 'u2', uint32: 'u4', uint64: 'u8' },
  ...{ int8: 'i1', int16: 'i2', int32: 'i4', int64: 'i8' },
  ...{ float16: 'f2', float32: 'f4', float64: 'f8', complex64: 'c8', complex128: 'c16' },
};
const MAX_AXES = 8;
const MAX_NESTING = 32;

export class WireArray {
  readonly dtype: string;
  readonly shape: readonly number[];
  /** A Buffer, whose `slice` makes no copy. The readers then hand on the request's own memory, which is theirs. */
  readonly bytes: Buffer;
  readonly order: 'C' | 'F';

  constructor(dtype: string, shape: readonly number[], elements: ArrayBufferView, order: 'C' | 'F' = 'C') {
    this.dtype = dtype;
    this.shape = shape;
    this.bytes = Buffer.from(elements.buffer, elements.byteOffset, elements.byteLength);
    this.order = order;
  }

  npyFile(): SeekableFile {
    const { bytes } = this;
    const order = this.order === 'F' ? 'True' : 'False';
    const text = `{'descr':'<${TYPE_CODES[this.dtype]}','fortran_order':${order},'shape':${formatShape(this.shape)}}\n`;
    const head = joinBytes([latin1Bytes(signature(0x93, 'NUMPY')), [1, 0, text.length, 0], latin1Bytes(text)]);
    return {
      byteLength: head.length + bytes.length,
      read(offset, byteLength) {
        const [start, end] = [offset, offset + byteLength].map((at) => Math.max(0, at - head.length));
        const elements = bytes.subarray(start, end);
        return offset >= head.length ? elements : joinBytes([head.subarray(offset, offset + byteLength), elements]);
      },
    };
  }

  /** The picture, or each picture of a stack. */
  async frames(use: ImageUse): Promise<Frame[]> {
    const pages = openNpy(this.npyFile(), use);
    const frames: Frame[] = [];
    for (let page = 0; page < pages.pageCount; page++) {
      frames.push(await pages.readPage(page));
    }
    return frames;
  }
}

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function arrayIn(data: Uint8Array, description: Record<string, unknown>): WireArray {
  const { dtype, shape, offset = 0, order = 'C', ...others } = description;
  if (typeof dtype !== 'string' || !Object.hasOwn(TYPE_CODES, dtype)) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `An array of ${describeValue(dtype)} cannot be read. Convert it to one of ${Object.keys(TYPE_CODES).join(', ')}.`,
    );
  }
  const isShape = Array.isArray(shape) && shape.length <= MAX_AXES && shape.every(isCount);
  if (!isShape || !isCount(offset) || (order !== 'C' && order !== 'F') || Object.keys(others).length > 0) {
    throw invalidOption(
      `An array has a dtype, a shape of up to ${MAX_AXES} whole numbers, an offset in bytes, and the order C or F, ` +
        `not ${describeValue(description)}.`,
    );
  }
  const end = offset + elementCount(shape) * Number(TYPE_CODES[dtype].slice(1));
  if (end <= data.length) return new WireArray(dtype, shape, data.subarray(offset, end), order);
  throw new MicromirrorError(
    'SIZE_MISMATCH',
    `The ${dtype} array of shape ${formatShape(shape)} ends at byte ${end}, but the request has ${data.length} bytes of data.`,
  );
}

/** Replaces each object that has a `dtype` with the array that it describes. */
export function withArrays(json: unknown, data: Uint8Array, depth = 0): unknown {
  if (depth > MAX_NESTING) throw invalidOption(`The header is nested more than ${MAX_NESTING} deep.`);
  if (Array.isArray(json)) return json.map((item) => withArrays(item, data, depth + 1));
  if (!isJsonObject(json)) return json;
  if (Object.hasOwn(json, 'dtype')) return arrayIn(data, json);
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, withArrays(value, data, depth + 1)]));
}
