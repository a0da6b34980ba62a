// What one directory of a TIFF says of its pixels.
import { corrupt, unsupported } from '../../../common/bytes.js';
import { checkSize, type Size } from '../../../common/size.js';
import type { NumberType } from '../numbers.js';
import { TAG, type TiffDirectory, type TiffReader } from '../tiff-directory.js';

export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, inks: 5, ycbcr: 6 } as const;
export const COMPRESSION = {
  none: 1,
  lzw: 5,
  oldJpeg: 6,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  lzma: 34925,
  zstd: 50000,
  webp: 50001,
} as const;
export const EXTRA_SAMPLE = { unspecified: 0, premultipliedAlpha: 1, alpha: 2 } as const;

/** By the SampleFormat field. 4 means that the writer did not know. */
const NUMBER_KINDS: Record<number, NumberType['kind']> = { 1: 'uint', 2: 'int', 3: 'float', 4: 'uint' };
/** The samples of a pixel that make its colour, by photometric interpretation. 8 to 10 are kinds of Lab. */
const COLOR_SAMPLES: Record<number, number> = { 2: 3, 5: 4, 6: 3, 8: 3, 9: 3, 10: 3 };

export interface TiffLayout extends Size {
  readonly reader: TiffReader;
  readonly directory: TiffDirectory;
  /** The pictures that a volume holds, one behind the other. */
  readonly sliceCount: number;
  readonly bits: number;
  readonly samples: number;
  readonly colorSamples: number;
  /** What each sample after those is. */
  readonly extraSamples: readonly number[];
  /** Whether each sample has strips or tiles of its own. */
  readonly isPlanar: boolean;
  readonly photometric: number;
  readonly compression: number;
}

export function layoutOf(reader: TiffReader, directory: TiffDirectory): TiffLayout {
  const number = (tag: number, fallback: number): number => reader.number(directory, tag, fallback);
  const size = { width: number(TAG.width, 0), height: number(TAG.height, 0) };
  checkSize(size);
  const samples = number(TAG.samplesPerPixel, 1);
  const sliceCount = number(TAG.imageDepth, 1);
  if (samples < 1 || samples > 65535 || sliceCount < 1) throw corrupt('TIFF', 'a page has no samples, or too many');
  const photometric = number(TAG.photometric, samples < 3 ? PHOTOMETRIC.blackIsZero : PHOTOMETRIC.rgb);
  const colorSamples = samples < (COLOR_SAMPLES[photometric] ?? 1) ? 1 : (COLOR_SAMPLES[photometric] ?? 1);
  const listed = reader.numbers(directory, TAG.extraSamples);
  // OpenCV writes alpha without saying what it is.
  const unlisted = samples === colorSamples + 1 ? EXTRA_SAMPLE.alpha : EXTRA_SAMPLE.unspecified;
  return {
    ...size,
    reader,
    directory,
    sliceCount,
    bits: number(TAG.bitsPerSample, 1),
    samples,
    colorSamples,
    extraSamples: Array.from({ length: samples - colorSamples }, (_, i) => listed[i] ?? unlisted),
    isPlanar: samples > 1 && number(TAG.planarConfiguration, 1) === 2,
    photometric,
    compression: number(TAG.compression, COMPRESSION.none),
  };
}

/** The type of the samples once they are unpacked to whole bytes. */
export function numberTypeOf({ reader, directory, bits }: TiffLayout): NumberType {
  const kind = NUMBER_KINDS[reader.number(directory, TAG.sampleFormat, 1)];
  const isUniform = reader.numbers(directory, TAG.bitsPerSample).every((each) => each === bits);
  const isWholeBytes = [kind === 'float' ? 16 : 8, 16, 32, 64].includes(bits);
  if (kind && isUniform && (isWholeBytes || (kind === 'uint' && bits > 0 && bits < 16))) {
    return { kind, bytes: Math.ceil(bits / 8) };
  }
  throw unsupported(
    `This TIFF has ${!kind ? 'complex samples' : isUniform ? `${bits} bits a sample` : 'samples of unlike sizes'}. ` +
      'Save it with 1, 8 or 16 bits a sample, or as floats from 0 to 1.',
  );
}

/** Where each strip or tile starts, and how long it is. */
export function blockPlaces({ reader, directory }: TiffLayout): { offsets: number[]; byteCounts: number[] } {
  const isTiled = directory.has(TAG.tileOffsets);
  const offsets = reader.numbers(directory, isTiled ? TAG.tileOffsets : TAG.stripOffsets);
  const byteCounts = reader.numbers(directory, isTiled ? TAG.tileByteCounts : TAG.stripByteCounts);
  if (offsets.length > 0 && offsets.length === byteCounts.length) return { offsets, byteCounts };
  throw corrupt('TIFF', 'a page does not say where its pixels are');
}
