// A JPEG is a row of segments: 0xFF, a type, a length and data. Coded pixels follow the header of each scan.
import { joinBytes, latin1, requireBytes, truncated, viewOf } from '../../common/bytes.js';
import { detectFormat, severalPictures } from './detect.js';

const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
const JFIF = 0xe0;
const SEQUENTIAL_FRAMES = [0xc0, 0xc1];
const PROGRESSIVE_FRAME = 0xc2;

interface Segment {
  readonly type: number;
  /** From the mark on, with any coded pixels. */
  readonly bytes: Uint8Array;
}

export interface JpegFile {
  readonly segments: readonly Segment[];
  readonly end: number;
}

/** The next mark. 0xFF before 0, before a restart's number or before another 0xFF is none. */
function markFrom(bytes: Uint8Array, start: number): number {
  for (let at = bytes.indexOf(0xff, start); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const type = bytes[at + 1];
    if (type >= 0xc0 && type < 0xff && (type & 0xf8) !== 0xd0) return at;
  }
  throw truncated('JPEG', bytes.length, 'its picture');
}

/** Stray bytes between the segments of the header are left out. */
export function readJpeg(bytes: Uint8Array): JpegFile {
  const segments: Segment[] = [];
  let at = markFrom(bytes, 2);
  while (bytes[at + 1] !== END_OF_IMAGE) {
    requireBytes('JPEG', bytes, at + 4, 'its header');
    const type = bytes[at + 1];
    const end = at + 2 + viewOf(bytes).getUint16(at + 2);
    const next = markFrom(bytes, end);
    segments.push({ type, bytes: bytes.subarray(at, type === START_OF_SCAN ? next : end) });
    at = next;
  }
  return { segments, end: at + 2 };
}

function frameHeader({ segments }: JpegFile): Segment | undefined {
  return segments.find(({ type }) => (type & 0xf0) === 0xc0 && ![0xc4, 0xc8, 0xcc].includes(type));
}

/** Whether it is coded as nearly all JPEGs are: 8 bits, lossy, with Huffman tables. */
export function isCommonJpeg(file: JpegFile): boolean {
  const header = frameHeader(file);
  return !header || (header.type <= PROGRESSIVE_FRAME && header.bytes[4] === 8);
}

/**
 * The same picture without the harmless quirks that libjpeg warns of, so that any warning means lost pixels.
 * Cameras pad a scan with zeros, of which no more than `keptZeros` are kept.
 */
export function withoutQuirks(file: JpegFile, keptZeros = Infinity): Uint8Array {
  const isSequential = SEQUENTIAL_FRAMES.includes(frameHeader(file)?.type ?? 0);
  const parts = file.segments.map(({ type, bytes }) => {
    if (type === JFIF && latin1(bytes, 4, 9) === 'JFIF\0') return bytes.map((byte, i) => (i === 9 ? 1 : byte));
    if (type !== START_OF_SCAN) return bytes;
    const headerEnd = 2 + viewOf(bytes).getUint16(2);
    let end = bytes.length;
    while (end > headerEnd && bytes[end - 1] === 0 && bytes[end - 2] !== 0xff) end--;
    const scan = bytes.slice(0, end + keptZeros);
    // The range of coefficients means nothing in a sequential scan, and some writers leave it zero.
    if (isSequential && headerEnd > 4) scan.set([0, 63, 0], headerEnd - 3);
    return scan;
  });
  return joinBytes([[0xff, 0xd8], ...parts, [0xff, END_OF_IMAGE]]);
}

/**
 * Refuses a picture that follows this one. A camera's photograph may be followed by a preview, a gain map or a second
 * view, and says so in an MPF or XMP segment. Those of its own size draw a notice.
 */
export function laterPictureNotice(bytes: Uint8Array, file: JpegFile): string | undefined {
  let at = file.end;
  while (bytes[at] === 0 || (bytes[at] === 0xff && bytes[at + 1] === 0xff)) at++;
  // A network camera's stream has a few lines of text before each picture.
  const text = /^\s*--[\t\n\r -~]*/.exec(latin1(bytes, at, at + 512));
  const rest = bytes.subarray(at + (text?.[0].length ?? 0));
  const format = detectFormat(rest);
  if (!format) return undefined;
  const isAnnounced = file.segments.some(({ bytes: data }) => /^(MPF\0|http:\/\/ns\.adobe)/.test(latin1(data, 4, 24)));
  if (format !== 'jpeg' || !isAnnounced) throw severalPictures('JPEG');
  const sizeOf = (jpeg: JpegFile): string | undefined => frameHeader(jpeg)?.bytes.subarray(5, 9).join();
  try {
    if (sizeOf(readJpeg(rest)) !== sizeOf(file)) return undefined;
  } catch {
    // A preview that is cut short takes nothing from the photograph.
    return undefined;
  }
  return 'It holds further pictures of the same size, and only the first is read. Save each as a file of its own.';
}
