// An NPZ file is a zip archive of NPY files. The list at its end says where each is, and gives its checksum.
import {
  corrupt,
  joinBytes,
  latin1,
  partOf,
  requireBytes,
  sourceOf,
  truncated,
  unsupported,
  viewOf,
  type SeekableFile,
} from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { crc32 } from './crc32.js';
import type { ImageUse } from './image-use.js';
import { inflate } from '../../common/inflate.js';
import { npyArray } from './npy-image.js';
import { npyByteLength, readNpyHeader } from './npy.js';
import type { ImagePages } from './pixels.js';
import { checkUnpackedLength, openVariables, type Variable } from './variables.js';

const END_RECORD_BYTES = 22;
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
/** In a 32-bit field, says that the value is among the 64-bit ones. */
const ELSEWHERE = 0xffffffff;
const DEFLATED = 8;
const GZIP_HEADER = [0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0];
const NPY_HEAD_BYTES = 16384;
const CHECKED_BYTES = 2 ** 22;
const CURE = 'Save the pictures alone, as one array: numpy.save(FILE, numpy.stack(pictures)).';

interface Member {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly checksum: number;
  readonly byteLength: number;
  readonly stored: SeekableFile;
}

function recordAt(source: SeekableFile, at: number, byteLength: number, mark: string): DataView {
  requireBytes('NPZ', source, at + byteLength, 'its list of arrays');
  const bytes = source.read(at, byteLength);
  if (latin1(bytes, 0, 4) !== `PK${mark}`) throw corrupt('NPZ', `there is no zip record at byte ${at}`);
  return viewOf(bytes);
}

/** Where the list starts, and how many entries it has. */
function findList(source: SeekableFile): [at: number, count: number] {
  const tailAt = Math.max(0, source.byteLength - 65536 - END_RECORD_BYTES);
  const endAt = tailAt + latin1(source.read(tailAt, source.byteLength - tailAt)).lastIndexOf('PK\x05\x06');
  if (endAt < tailAt) throw truncated('NPZ', source.byteLength, 'its arrays');
  const end = recordAt(source, endAt, END_RECORD_BYTES, '\x05\x06');
  const locator = source.read(Math.max(0, endAt - 20), 20);
  if (latin1(locator, 0, 4) === 'PK\x06\x07') {
    const wide = recordAt(source, Number(viewOf(locator).getBigUint64(8, true)), 56, '\x06\x06');
    return [Number(wide.getBigUint64(48, true)), Number(wide.getBigUint64(32, true))];
  }
  const listAt = end.getUint32(16, true);
  if (listAt + end.getUint32(12, true) !== endAt) throw corrupt('NPZ', 'it holds more than its list of arrays says');
  return [listAt, end.getUint16(10, true)];
}

/** The 64-bit values among an entry's extra fields. */
function wideValues(extra: Uint8Array): number[] {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    const length = Math.min(view.getUint16(at + 2, true), extra.length - at - 4) >> 3;
    return Array.from({ length }, (_, i) => Number(view.getBigUint64(at + 4 + i * 8, true)));
  }
  return [];
}

function* membersOf(source: SeekableFile): Generator<Member> {
  for (let [at, count] = findList(source); count > 0; count--) {
    const entry = recordAt(source, at, ENTRY_BYTES, '\x01\x02');
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((i) =>
      entry.getUint16(i, true),
    );
    if (flags & 1 || (method !== 0 && method !== DEFLATED)) {
      throw unsupported(`This archive is encrypted, or compressed in a way that NumPy does not use. ${CURE}`);
    }
    const wide = wideValues(source.read(at + ENTRY_BYTES + nameBytes, extraBytes));
    const [byteLength, storedBytes, headerAt] = [24, 20, 42]
      .map((i) => entry.getUint32(i, true))
      .map((value) => (value === ELSEWHERE ? (wide.shift() ?? value) : value));
    const local = recordAt(source, headerAt, LOCAL_HEADER_BYTES, '\x03\x04');
    const dataAt = headerAt + LOCAL_HEADER_BYTES + local.getUint16(26, true) + local.getUint16(28, true);
    requireBytes('NPZ', source, dataAt + storedBytes, 'an array');
    yield {
      name: new TextDecoder().decode(source.read(at + ENTRY_BYTES, nameBytes)),
      isDeflated: method === DEFLATED,
      checksum: entry.getUint32(16, true),
      byteLength: method === DEFLATED ? byteLength : storedBytes,
      stored: partOf(source, dataAt, storedBytes),
    };
    at += ENTRY_BYTES + nameBytes + extraBytes + commentBytes;
  }
}

/** Dressed as gzip, bare deflate data is read by every platform, which then checks its checksum and length too. */
async function unpack({ name, stored, checksum, byteLength }: Member, byteLimit: number): Promise<SeekableFile> {
  const trailer = new Uint8Array(Uint32Array.of(checksum, byteLength).buffer);
  const gzip = joinBytes([GZIP_HEADER, stored.read(0, stored.byteLength), trailer]);
  const bytes = await inflate(gzip, byteLimit, 'gzip').catch((cause: unknown) => {
    throw corrupt('NPZ', `${name} cannot be decompressed`, cause);
  });
  return sourceOf(bytes);
}

async function checkedContent(member: Member): Promise<SeekableFile> {
  const { name, stored, byteLength } = member;
  if (member.isDeflated) {
    checkUnpackedLength(byteLength);
    const content = await unpack(member, byteLength + 1);
    if (content.byteLength === byteLength) return content;
  } else {
    let checksum = 0;
    for (let at = 0; at < byteLength; at += CHECKED_BYTES)
      checksum = await crc32(stored.read(at, CHECKED_BYTES), checksum);
    if (checksum === member.checksum) return stored;
  }
  throw corrupt('NPZ', `the checksum of ${name} is wrong`);
}

async function variableOf(member: Member): Promise<Variable> {
  if (!member.name.endsWith('.npy')) return { name: member.name, unread: 'not an array' };
  const name = member.name.slice(0, -'.npy'.length);
  const head = member.isDeflated ? await unpack(member, NPY_HEAD_BYTES) : member.stored;
  try {
    const header = readNpyHeader(head);
    if (npyByteLength(header) > member.byteLength) throw corrupt('NPZ', `${name} is shorter than its shape needs`);
    return { name, array: npyArray(header, () => checkedContent(member)) };
  } catch (error) {
    if (!(error instanceof MicromirrorError) || error.code !== 'UNSUPPORTED_FORMAT') throw error;
    // Text, and a lone object such as a dictionary of settings, are no pictures.
    const isNote = /'descr': '.[US]|'shape': \(\)/.test(latin1(head.read(0, 256)));
    return isNote ? { name } : { name, unread: 'not real numbers' };
  }
}

/** The pictures of a file from `numpy.savez` or `numpy.savez_compressed`. */
export async function openNpz(source: SeekableFile, use: ImageUse): Promise<ImagePages> {
  const variables: Variable[] = [];
  for (const member of membersOf(source)) variables.push(await variableOf(member));
  return openVariables(variables, use, CURE);
}
