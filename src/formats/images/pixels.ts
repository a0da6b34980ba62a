import { MicromirrorError } from '../../common/errors.js';
import type { Size } from '../../common/size.js';
import { checkFrame, frameBytes, type Frame } from '../../pipeline/frame.js';
import { frameByteLength, pixelLayout, type PackedLayout, type PixelFormat } from '../../pipeline/pixel-formats.js';
import type { Pointer } from '../../wasm/workspace.js';
import { corrupt, unsupported } from '../../common/bytes.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import type { ImageUse } from './image-use.js';

/** What image files hold: by bytes a sample, then by samples a pixel. */
const IMAGE_PIXEL_FORMATS: readonly (readonly PixelFormat[])[] = [
  ['gray', 'ya8', 'rgb24', 'rgba'],
  ['gray16le', 'ya16le', 'rgb48le', 'rgba64le'],
];

/** The pages of an image file, each decoded when it is asked for. Sizes are those of the first page, upright. */
export interface ImagePages extends Size {
  readonly pageCount: number;
  /** Animations only: when each page is due, and when the last one ends. */
  readonly timestampsUs?: readonly number[];
  readonly durationUs?: number;
  readPage(page: number): Promise<Frame>;
}

export type PaletteEntry = readonly [red: number, green: number, blue: number, alpha: number];
export const BLACK: PaletteEntry = [0, 0, 0, 255];
export const WHITE: PaletteEntry = [255, 255, 255, 255];

export function imagePixelFormat(samples: number, sampleBytes: number): PixelFormat {
  return IMAGE_PIXEL_FORMATS[sampleBytes - 1][samples - 1];
}

function pixelByteLength(format: PixelFormat): number {
  return frameByteLength(format, 1, 1);
}

export function takeFrame(workspace: FileWorkspace, pixels: Pointer, size: Size, format: PixelFormat): Frame {
  const { width, height } = size;
  return { data: workspace.take(pixels, frameByteLength(format, width, height)), width, height, format };
}

/** Adds those of the notices that are given. A clean frame has no list at all. */
export function withNotices(frame: Frame, ...given: (string | undefined)[]): Frame {
  const notices = given.filter((notice) => notice !== undefined);
  return notices.length > 0 ? { ...frame, notices: [...(frame.notices ?? []), ...notices] } : frame;
}

/** The notice of a PNG's or BMP's decoder is about stored values, which video has no use for. */
export function noticesFor({ mode }: ImageUse, frame: Frame): Frame {
  const { data, width, height, format } = frame;
  return mode === 'video' ? { data, width, height, format } : frame;
}

/** Checks a frame that is to be written as `kind`. */
export function writableLayout(frame: Frame, kind: string, formats = IMAGE_PIXEL_FORMATS.flat()): PackedLayout {
  checkFrame(frame);
  if (formats.includes(frame.format)) return pixelLayout(frame.format) as PackedLayout;
  throw new MicromirrorError(
    'INVALID_FRAME',
    `A ${frame.format} frame cannot be written as ${kind}. Use one of ${formats.join(', ')}.`,
  );
}

/** Copies a frame in, without the padding of its rows. */
export function putFrame(workspace: FileWorkspace, frame: Frame): Pointer {
  const bytes = frameBytes(frame);
  if (frame.stride === undefined) return workspace.put(bytes);
  const rowBytes = frameByteLength(frame.format, frame.width, 1);
  const pixels = workspace.allocate(rowBytes * frame.height);
  for (let y = 0; y < frame.height; y++) {
    workspace.write(pixels + y * rowBytes, bytes.subarray(y * frame.stride, y * frame.stride + rowBytes));
  }
  return pixels;
}

export function isIdentityPalette(palette: readonly PaletteEntry[]): boolean {
  return palette.every(([red, green, blue], i) => red === i && green === i && blue === i);
}

/** A long, smooth run of colours is a lookup table for display: the picture's own values are the indices. */
export function paletteNotice(palette: readonly PaletteEntry[]): string | undefined {
  const stepAt = (i: number): number => Math.max(...[0, 1, 2].map((c) => Math.abs(palette[i][c] - palette[i - 1][c])));
  const isSmooth = palette.length === 256 && palette.every((_, i) => i === 0 || stepAt(i) <= 24);
  // Optimisers sort the greys that a picture uses, and fill the rest of the palette with one colour.
  const isFilled =
    isSmooth && [252, 253, 254, 255].every((i) => stepAt(i) === 0) && palette.every(([r, g, b]) => r === g && g === b);
  if (!isSmooth || isFilled || isIdentityPalette(palette)) return undefined;
  return (
    'Its palette looks like a lookup table for display, and is applied, so these are not the stored values. ' +
    'For those, save it as plain grey.'
  );
}

/** Gives the narrowest format that holds the palette, so a grey one gives grey. `indices` has a byte a pixel. */
export function applyPalette(
  workspace: FileWorkspace,
  indices: Pointer,
  size: Size,
  palette: readonly PaletteEntry[],
  kind: string,
): Frame {
  const isGray = palette.every(([red, green, blue]) => red === green && green === blue);
  const hasAlpha = palette.some((entry) => entry[3] < 255);
  const samples = (isGray ? 1 : 3) + Number(hasAlpha);
  const table = new Uint8Array(256 * 4);
  palette.forEach((entry, i) => table.set(isGray ? [entry[0], entry[3]] : entry, i * 4));
  const count = size.width * size.height;
  const pixels = workspace.allocate(count * samples);
  const largest = workspace.kernels.applyFilePalette(indices, pixels, count, workspace.put(table), samples);
  if (largest >= palette.length) throw corrupt(kind, `it uses colour ${largest} of a palette of ${palette.length}`);
  return takeFrame(workspace, pixels, size, imagePixelFormat(samples, 1));
}

/** CMYK bytes, with alpha if there are five samples, as RGB by a simple formula. */
export function withoutInks(bytes: Uint8Array, { width, height }: Size): Promise<Frame> {
  const count = width * height;
  const samples = bytes.length / count;
  return withFileKernels((workspace) => {
    const pixels = workspace.allocate(count * 4);
    workspace.kernels.removeFileInks(workspace.put(bytes), pixels, count, samples);
    return takeFrame(workspace, pixels, { width, height }, imagePixelFormat(samples - 1, 1));
  });
}

/** Floats from 0 to 1 as 16-bit samples. */
export function quantizeFloats(workspace: FileWorkspace, floats: Pointer, count: number, sampleBytes: number): Pointer {
  const samples = workspace.allocate(count * 2);
  const outlier = workspace.kernels.quantizeFileFloats(floats, samples, count, sampleBytes);
  if (outlier === 0) return samples;
  throw unsupported(
    `Floating-point pixels must be from 0 to 1, but one is ${Number(outlier.toPrecision(7))}. ` +
      'Scale or clip the values, or save them as 8- or 16-bit unsigned integers.',
  );
}

/** The size of a picture once its EXIF orientation, 1 to 8, is applied. */
export function uprightSize({ width, height }: Size, orientation: number): Size {
  return orientation >= 5 ? { width: height, height: width } : { width, height };
}

/** Applies an EXIF orientation to a frame with no padding. */
export async function turnUpright(frame: Frame, orientation: number): Promise<Frame> {
  if (orientation === 1) return frame;
  const pixelBytes = pixelByteLength(frame.format);
  const columnStep = [2, 3, 7, 8].includes(orientation) ? -pixelBytes : pixelBytes;
  const rowStep = ([3, 4, 6, 7].includes(orientation) ? -pixelBytes : pixelBytes) * frame.width;
  const first = Math.max(0, -columnStep) * (frame.width - 1) + Math.max(0, -rowStep) * (frame.height - 1);
  const [stepX, stepY] = orientation >= 5 ? [rowStep, columnStep] : [columnStep, rowStep];
  const { width, height } = uprightSize(frame, orientation);
  return withFileKernels((workspace) => {
    const source = workspace.put(frame.data) + first;
    const target = workspace.allocate(frame.data.byteLength);
    const stride = width * pixelBytes;
    workspace.kernels.copyFilePixels(source, stepX, stepY, target, pixelBytes, stride, width, height, pixelBytes);
    return withNotices(takeFrame(workspace, target, { width, height }, frame.format), ...(frame.notices ?? []));
  });
}
