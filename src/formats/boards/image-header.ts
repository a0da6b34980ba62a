// 0 signature; 4 width; 6 height; 8 data bytes; 12 eight FF (no sub-image); 20 background; 24 pixel format;
// 25 compression; 26 byte order; 29 the DLPC900's "left image" flag.
import { MicromirrorError } from '../../common/errors.js';
import { formatSize, MAX_FRAME_PIXELS, MAX_SIDE_PIXELS, type Size } from '../../common/size.js';
import { latin1Bytes, viewOf } from '../../common/bytes.js';
import { bytesAt, corruptAt, hasSignature } from './bytes.js';

export type ImageController = 'dlpc350' | 'dlpc900';
/** How a DLPC350 or DLPC900 image is stored. */
export type Compression = 'none' | 'rle' | 'erle' | 'four-line';

interface ImageKind {
  readonly signature: string;
  readonly headerBytes: number;
  readonly rowAlignBytes: number;
  readonly compressions: Partial<Record<Compression, number>>;
  /** The codes that mean packed 24-bit pixels. */
  readonly pixelFormats: readonly number[];
  /** Byte 29 of the header. */
  readonly leftImageFlag: number;
  /** Whether plain run-length codes have an end-of-row mark after the last row too. */
  readonly marksLastRow: boolean;
  /** Whether some tools count the header in the length field, or put the number of pixels there. */
  readonly hasLooseLength: boolean;
}

export const IMAGE_KINDS: Readonly<Record<ImageController, ImageKind>> = {
  dlpc350: {
    signature: 'Splc',
    headerBytes: 32,
    rowAlignBytes: 4,
    compressions: { none: 0, rle: 1, 'four-line': 4 },
    pixelFormats: [1],
    leftImageFlag: 0,
    marksLastRow: true,
    hasLooseLength: false,
  },
  dlpc900: {
    signature: 'Spld',
    headerBytes: 48,
    rowAlignBytes: 16,
    compressions: { none: 0, rle: 1, erle: 2 },
    // The guide gives 0 for the pixel format that TI's library calls 1.
    pixelFormats: [0, 1],
    leftImageFlag: 1,
    marksLastRow: false,
    hasLooseLength: true,
  },
};

export const IMAGE_CONTROLLERS = Object.keys(IMAGE_KINDS) as ImageController[];

export interface ImageHeader extends Size {
  readonly controller: ImageController;
  readonly compression: Compression;
  readonly dataBytes: number;
}

/** Whose image these bytes are, by their signature. */
export function imageControllerOf(bytes: Uint8Array): ImageController | undefined {
  return IMAGE_CONTROLLERS.find((id) => hasSignature(bytes, IMAGE_KINDS[id].signature));
}

/** A file with the header filled in and room for its data. */
export function writeImageHeader({ controller, width, height, compression, dataBytes }: ImageHeader): Uint8Array {
  const { signature, headerBytes, compressions, leftImageFlag } = IMAGE_KINDS[controller];
  const file = new Uint8Array(headerBytes + dataBytes);
  const view = viewOf(file);
  file.set(latin1Bytes(signature));
  view.setUint16(4, width, true);
  view.setUint16(6, height, true);
  view.setUint32(8, dataBytes, true);
  file.fill(0xff, 12, 20);
  file.set([1, compressions[compression] ?? 0, 1], 24);
  file[29] = leftImageFlag;
  return file;
}

export function readImageHeader(bytes: Uint8Array): ImageHeader {
  bytesAt(bytes, 0, 4, 'the signature');
  const controller = imageControllerOf(bytes);
  if (!controller) throw corruptAt(0, 'the signature is neither "Splc" nor "Spld"');
  const { headerBytes, compressions, pixelFormats } = IMAGE_KINDS[controller];
  const view = viewOf(bytesAt(bytes, 0, headerBytes, 'the header'));
  const [width, height] = [view.getUint16(4, true), view.getUint16(6, true)];
  if (width * height === 0 || width * height > MAX_FRAME_PIXELS || Math.max(width, height) > MAX_SIDE_PIXELS) {
    throw corruptAt(4, `the size is ${formatSize({ width, height })}`);
  }
  if (!pixelFormats.includes(bytes[24])) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `At byte 24, the pixel format is ${bytes[24]}. Only packed 24-bit images (1) can be read.`,
    );
  }
  const compression = (Object.keys(compressions) as Compression[]).find((name) => compressions[name] === bytes[25]);
  if (!compression) throw corruptAt(25, `compression ${bytes[25]} is unknown`);
  return { controller, width, height, compression, dataBytes: view.getUint32(8, true) };
}
