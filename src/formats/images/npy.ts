// An NPY file is a signature, a version, a length, a Python dictionary that describes the array, and its elements.
import { checkArgument, NUMBERS, record } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { roundUp } from '../../common/size.js';
import {
  asBytes,
  corrupt,
  joinBytes,
  latin1,
  latin1Bytes,
  signature,
  requireBytes,
  sourceOf,
  unsupported,
  viewOf,
  type SeekableFile,
  type FileBytes,
} from '../../common/bytes.js';

const SIGNATURE = signature(0x93, 'NUMPY');
const MAX_HEADER_BYTES = 65536;
const TYPE_NAMES: Record<string, string> = { b: 'bool', u: 'uint', i: 'int', f: 'float', c: 'complex' };

export const ARRAY_TYPES = {
  bool: Uint8Array,
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** The NumPy types that an array may hold. */
export type NpyType = keyof typeof ARRAY_TYPES;

/** A NumPy array with its last axis varying fastest. A bool is a byte of 0 or 1. */
export interface NpyArray {
  readonly dtype: NpyType;
  readonly shape: readonly number[];
  readonly data:
    Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;
}

export interface NpyHeader {
  /** NumPy's name, such as uint8. */
  readonly dtype: string;
  readonly itemBytes: number;
  readonly bigEndian: boolean;
  /** The first axis varies fastest. */
  readonly fortranOrder: boolean;
  readonly shape: readonly number[];
  readonly dataAt: number;
}

export function elementCount(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function formatShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

/** NumPy writes a type as a code such as u2, but also loads its name. */
function spelledOut(_: string, kind: string, bits: string): string {
  return `'descr':'${kind[0]}${Number(bits) / 8}'`;
}

export function readNpyHeader(source: SeekableFile): NpyHeader {
  requireBytes('NPY', source, 12, 'its header');
  const start = source.read(0, 12);
  if (latin1(start, 0, 6) !== SIGNATURE) throw corrupt('NPY', 'it does not start as one');
  if (start[6] < 1 || start[6] > 3) throw unsupported(`NPY version ${start[6]} is not known. Save it as version 1.`);
  const [textAt, length] =
    start[6] === 1 ? [10, viewOf(start).getUint16(8, true)] : [12, viewOf(start).getUint32(8, true)];
  if (length > MAX_HEADER_BYTES) throw corrupt('NPY', `its header claims to be ${length} bytes long`);
  requireBytes('NPY', source, textAt + length, 'its header');

  const text = latin1(source.read(textAt, length)).replace(/\s/g, '').replaceAll('"', "'");
  const order = /'fortran_order':(True|False)/.exec(text);
  const shape = /'shape':\(((?:\d{1,15}L?,){0,32}(?:\d{1,15}L?)?)\)/.exec(text);
  if (!order || !shape || !text.includes("'descr':")) throw corrupt('NPY', 'its header cannot be read');
  const type = /'descr':'([<>|=]?)([buifc])(\d\d?)'/.exec(
    text.replace(/'descr':'\|?(\?|bool)'/, "'descr':'b1'").replace(/'descr':'(u?i|f)(?:nt|loat)(\d+)'/, spelledOut),
  );
  if (!type) throw unsupported('This NPY holds objects, text or records. Save a plain array of numbers.');
  const itemBytes = Number(type[3]);
  return {
    dtype: type[2] + type[3] === 'b1' ? 'bool' : TYPE_NAMES[type[2]] + itemBytes * 8,
    itemBytes,
    bigEndian: type[1] === '>' && itemBytes > 1,
    fortranOrder: order[1] === 'True',
    shape: shape[1].match(/\d+/g)?.map(Number) ?? [],
    dataAt: textAt + length,
  };
}

export function npyByteLength({ dataAt, shape, itemBytes }: NpyHeader): number {
  return dataAt + elementCount(shape) * itemBytes;
}

export function requireNpyData(source: SeekableFile, header: NpyHeader): void {
  requireBytes('NPY', source, npyByteLength(header), `its array of shape ${formatShape(header.shape)}`);
}

export function npyHeader(dtype: NpyType, shape: readonly number[]): Uint8Array {
  const itemBytes = ARRAY_TYPES[dtype].BYTES_PER_ELEMENT;
  const type = `${itemBytes === 1 ? '|' : '<'}${dtype[0]}${itemBytes}`;
  const dictionary = `{'descr': '${type}', 'fortran_order': False, 'shape': ${formatShape(shape)}, }`;
  // The elements start at a multiple of 64 bytes, so that the file can be mapped into memory.
  const length = roundUp(10 + dictionary.length + 1, 64) - 10;
  const text = `${dictionary.padEnd(length - 1)}\n`;
  return joinBytes([latin1Bytes(SIGNATURE), [1, 0, length & 255, length >> 8], latin1Bytes(text)]);
}

/** Writes an array as a file for `numpy.load`. */
export function encodeNpy(array: NpyArray): Uint8Array<ArrayBuffer> {
  const { dtype, shape, data } = checkArgument('array', record({ shape: NUMBERS }), array);
  const types = Object.keys(ARRAY_TYPES);
  const invalid = (message: string): MicromirrorError => new MicromirrorError('INVALID_FRAME', message);
  if (!types.includes(dtype)) throw invalid(`Unknown dtype ${dtype}. Use one of ${types.join(', ')}.`);
  const { name } = ARRAY_TYPES[dtype];
  if (Object.prototype.toString.call(data) !== `[object ${name}]`) throw invalid(`The data of ${dtype} is a ${name}.`);
  if (!shape.every((length) => Number.isInteger(length) && length >= 0) || elementCount(shape) !== data.length) {
    throw invalid(`The data has ${data.length} elements, which does not fit the shape ${formatShape(shape)}.`);
  }
  return joinBytes([npyHeader(dtype, shape), asBytes(data)]);
}

/** Rewrites elements in little-endian C order. Pictures do not come this way: they have kernels. */
function normalized(stored: Uint8Array, { shape, itemBytes, bigEndian, fortranOrder }: NpyHeader): ArrayBuffer {
  const bytes = new Uint8Array(stored);
  if (!bigEndian && !fortranOrder) return bytes.buffer;
  const flip = bigEndian ? itemBytes - 1 : 0;
  for (let index = 0; index * itemBytes < bytes.length; index++) {
    let from = fortranOrder ? 0 : index;
    for (let axis = shape.length - 1, rest = index; fortranOrder && axis >= 0; axis--) {
      from = from * shape[axis] + (rest % shape[axis]);
      rest = Math.floor(rest / shape[axis]);
    }
    for (let byte = 0; byte < itemBytes; byte++)
      bytes[index * itemBytes + byte] = stored[from * itemBytes + (byte ^ flip)];
  }
  return bytes.buffer;
}

/** Reads a file from `numpy.save`, of either byte order and either axis order, as numbers rather than as a picture. */
export function decodeNpy(content: FileBytes): NpyArray {
  const source = sourceOf(asBytes(content));
  const header = readNpyHeader(source);
  const { shape, dataAt, itemBytes } = header;
  const types = Object.keys(ARRAY_TYPES) as NpyType[];
  const dtype = types.find((name) => name === header.dtype);
  if (!dtype)
    throw unsupported(`This NPY holds ${header.dtype}. Convert it with astype to one of ${types.join(', ')}.`);
  requireNpyData(source, header);
  const buffer = normalized(source.read(dataAt, elementCount(shape) * itemBytes), header);
  return { dtype, shape, data: new ARRAY_TYPES[dtype](buffer) };
}
