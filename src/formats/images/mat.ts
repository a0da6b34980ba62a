// A level 5 MAT-file is a header of 128 bytes, then an element for each variable, which may be compressed. An element
// is a type, a length and data padded to 8 bytes. A variable's data is more elements: flags, shape, name and numbers.
import { corrupt, latin1, partOf, requireBytes, sourceOf, viewOf, type SeekableFile } from '../../common/bytes.js';
import type { ImageUse } from './image-use.js';
import { inflate } from '../../common/inflate.js';
import { elementCount } from './npy.js';
import type { NumberType } from './numbers.js';
import type { ImagePages } from './pixels.js';
import { checkUnpackedLength, openVariables, type Variable } from './variables.js';

const KIND = 'MAT-file';
const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const MATRIX = 14;
const COMPRESSED = 15;
const IS_LOGICAL = 0x200;
const IS_COMPLEX = 0x800;
/** Enough for a variable's flags, shape and name. */
const DESCRIPTION_BYTES = 4096;
const CURE = "Save the pictures alone, as one full H x W x N array: save(FILE, 'name', '-v7').";

const float = (bytes: number): NumberType => ({ kind: 'float', bytes });
const integers = (bytes: number): NumberType[] => [
  { kind: 'int', bytes },
  { kind: 'uint', bytes },
];
const NARROW_INTEGERS = [1, 2, 4].flatMap(integers);
/** By an element's type, from 1. */
const STORED_TYPES = [...NARROW_INTEGERS, float(4), undefined, float(8), undefined, undefined, ...integers(8)];
/** By a variable's class, from 6. */
const CLASS_TYPES = [float(8), float(4), ...NARROW_INTEGERS, ...integers(8)];
const FIRST_NUMERIC_CLASS = 6;
/** The classes that may hide pictures. */
const CONTAINERS: Record<number, string> = { 1: 'a cell array', 2: 'a struct', 5: 'sparse' };

interface Element {
  readonly type: number;
  readonly dataAt: number;
  readonly byteLength: number;
  readonly next: number;
}

function wordsAt(source: SeekableFile, at: number, length: number, littleEndian: boolean): number[] {
  requireBytes(KIND, source, at + length * 4, 'the description of a variable');
  const view = viewOf(source.read(at, length * 4));
  return Array.from({ length }, (_, i) => view.getUint32(i * 4, littleEndian));
}

function elementAt(source: SeekableFile, at: number, littleEndian: boolean): Element {
  const [type, byteLength] = wordsAt(source, at, 2, littleEndian);
  // Up to four bytes of data lie in the tag itself.
  if (type >>> 16) return { type: type & 0xffff, dataAt: at + 4, byteLength: type >>> 16, next: at + TAG_BYTES };
  const padding = type === COMPRESSED ? 0 : -byteLength & 7;
  return { type, dataAt: at + TAG_BYTES, byteLength, next: at + TAG_BYTES + byteLength + padding };
}

/** `head` is the start of a variable's element. `content` gives at least the first so many bytes of it. */
function variableOf(
  head: SeekableFile,
  content: (byteLength: number) => Promise<SeekableFile>,
  littleEndian: boolean,
): Variable {
  const matrix = elementAt(head, 0, littleEndian);
  if (matrix.type !== MATRIX)
    throw corrupt(KIND, `it has an element of type ${matrix.type} where a variable should be`);
  if (matrix.byteLength === 0) return { name: '' };
  const flagsElement = elementAt(head, matrix.dataAt, littleEndian);
  const [flags] = wordsAt(head, flagsElement.dataAt, 1, littleEndian);
  const classNumber = flags & 0xff;
  const axes = elementAt(head, flagsElement.next, littleEndian);
  // MATLAB's own objects, such as strings and tables, have their name where others have their shape.
  const label = classNumber === 17 ? axes : elementAt(head, axes.next, littleEndian);
  const name = latin1(head.read(label.dataAt, Math.min(label.byteLength, 64)));
  const classType = CLASS_TYPES[classNumber - FIRST_NUMERIC_CLASS];
  if (!classType) return { name, unread: CONTAINERS[classNumber] };

  const shape = wordsAt(head, axes.dataAt, Math.min(axes.byteLength >> 2, 64), littleEndian);
  if (flags & IS_COMPLEX) return { name, unread: elementCount(shape) > 1 ? 'complex' : undefined };
  const numbers = elementAt(head, label.next, littleEndian);
  const type = STORED_TYPES[numbers.type - 1];
  const end = numbers.dataAt + numbers.byteLength;
  if (!type || numbers.byteLength !== elementCount(shape) * type.bytes || end > TAG_BYTES + matrix.byteLength) {
    throw corrupt(KIND, `the numbers of ${name} do not fit its shape`);
  }
  const elements = async (): Promise<SeekableFile> => {
    const whole = await content(matrix.next);
    if (whole.byteLength < end) throw corrupt(KIND, `${name} is shorter than its shape needs`);
    return partOf(whole, numbers.dataAt);
  };
  const declaredType: NumberType = flags & IS_LOGICAL ? { kind: 'bool', bytes: 1 } : classType;
  const bigEndian = !littleEndian && type.bytes > 1;
  return { name, array: { type, declaredType, shape, bigEndian, fortranOrder: true, convention: 'matlab', elements } };
}

/** The pictures of a file that MATLAB saved with -v6 or -v7, or that scipy.io.savemat wrote. */
export async function openMat(source: SeekableFile, use: ImageUse): Promise<ImagePages> {
  requireBytes(KIND, source, HEADER_BYTES, 'its header');
  const order = latin1(source.read(HEADER_BYTES - 2, 2));
  if (order !== 'IM' && order !== 'MI') throw corrupt(KIND, 'its header does not give the byte order');
  const littleEndian = order === 'IM';
  const variables: Variable[] = [];
  for (let at = HEADER_BYTES; at < source.byteLength;) {
    const { type, dataAt, byteLength, next } = elementAt(source, at, littleEndian);
    if (type !== MATRIX && type !== COMPRESSED) throw corrupt(KIND, `there is no variable at byte ${at}`);
    requireBytes(KIND, source, dataAt + byteLength, 'a variable');
    const stored = partOf(source, at, next - at);
    const content = async (wantedBytes: number): Promise<SeekableFile> => {
      if (type === MATRIX) return stored;
      checkUnpackedLength(wantedBytes);
      // Asking for a byte more than there is reads on to the checksum.
      const bytes = await inflate(source.read(dataAt, byteLength).slice(), wantedBytes + 1).catch((cause: unknown) => {
        throw corrupt(KIND, 'a variable cannot be decompressed', cause);
      });
      return sourceOf(bytes);
    };
    variables.push(variableOf(await content(DESCRIPTION_BYTES), content, littleEndian));
    at = next;
  }
  // The one without a name is MATLAB's own store for objects.
  return openVariables(
    variables.filter(({ name }) => name),
    use,
    CURE,
  );
}
