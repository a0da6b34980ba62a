// Reads an NPY file as pages of real or complex numbers, where npy-image.ts reads it as pictures.
import { unsupported, type SeekableFile } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkSize, type Size } from '../../common/size.js';
import { ARRAY_TYPES, formatShape, readNpyHeader, requireNpyData, type NpyHeader } from './npy.js';

/** A Fortran-order stack has its pages interleaved, so it is held whole. */
const MAX_HELD_BYTES = 2 ** 31;

const PART_TYPES = {
  ...ARRAY_TYPES,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  complex64: Float32Array,
  complex128: Float64Array,
};

/** An array of shape (height, width), or a stack of them. */
export interface NumberPages extends Size {
  /** NumPy's name, such as complex64. */
  readonly dtype: string;
  readonly pageCount: number;
  /** In reading order. A complex number is its real part, then its imaginary part. */
  readPage(page: number): Float32Array | Float64Array;
}

/** Copies one page into little-endian C order. `first` and the steps count elements. */
function gather(
  stored: Uint8Array,
  header: NpyHeader,
  partBytes: number,
  first: number,
  pageCount: number,
): ArrayBuffer {
  const { shape, itemBytes, bigEndian, fortranOrder } = header;
  if (!bigEndian && !fortranOrder) return new Uint8Array(stored).buffer;
  const [height, width] = shape.slice(-2);
  const [columnStep, rowStep] = fortranOrder ? [pageCount * height, pageCount] : [1, width];
  const flip = bigEndian ? partBytes - 1 : 0;
  const page = new Uint8Array(width * height * itemBytes);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const from = (first + row * rowStep + column * columnStep) * itemBytes;
      for (let byte = 0; byte < itemBytes; byte++) page[to++] = stored[from + (byte ^ flip)];
    }
  }
  return page.buffer;
}

export function openNpyNumbers(source: SeekableFile): NumberPages {
  const header = readNpyHeader(source);
  const { dtype, shape, dataAt, itemBytes, fortranOrder } = header;
  if (!Object.hasOwn(PART_TYPES, dtype)) {
    throw unsupported(`This NPY holds ${dtype}. Convert it with astype to complex128 or float64.`);
  }
  if (shape.length < 2 || shape.length > 3 || shape.includes(0)) {
    throw unsupported(
      `This NPY has the shape ${formatShape(shape)}. Give (height, width), or (count, height, width) for a stack.`,
    );
  }
  const [pageCount, height, width] = shape.length === 2 ? [1, ...shape] : shape;
  checkSize({ width, height });
  requireNpyData(source, header);
  const pageBytes = width * height * itemBytes;
  if (fortranOrder && pageCount * pageBytes > MAX_HELD_BYTES) {
    throw new MicromirrorError(
      'TOO_LARGE',
      'This stack is in Fortran order and over 2 GiB. Save it through numpy.ascontiguousarray.',
    );
  }
  const Parts = PART_TYPES[dtype as keyof typeof PART_TYPES];
  let held: Uint8Array | undefined;

  function readPage(page: number): Float32Array | Float64Array {
    const stored = fortranOrder
      ? (held ??= source.read(dataAt, pageCount * pageBytes))
      : source.read(dataAt + page * pageBytes, pageBytes);
    const parts = new Parts(gather(stored, header, Parts.BYTES_PER_ELEMENT, fortranOrder ? page : 0, pageCount));
    if (page === pageCount - 1) held = undefined;
    if (parts instanceof Float32Array || parts instanceof Float64Array) return parts;
    return Float64Array.from(
      parts as ArrayLike<number | bigint>,
      dtype === 'bool' ? (byte) => Number(byte !== 0) : Number,
    );
  }
  return { dtype, width, height, pageCount, readPage };
}
