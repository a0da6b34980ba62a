import { MicromirrorError } from '../common/errors.js';
import { checkOption, choice, describeValue, flag, real } from '../common/option-table.js';
import { checkSize, formatSize } from '../common/size.js';
import { dataPlanes, PIXEL_FORMATS, type PixelFormat } from './pixel-formats.js';

export type YcbcrMatrix = 'bt601' | 'bt709' | 'bt2020';
export type YcbcrRange = 'limited' | 'full';
export type Field = 'top' | 'bottom';
export type Eye = 'left' | 'right';

/** Red, green and blue's shares of luma. */
export const LUMA_WEIGHTS: Record<YcbcrMatrix, readonly [number, number, number]> = {
  bt601: [0.299, 0.587, 0.114],
  bt709: [0.2126, 0.7152, 0.0722],
  bt2020: [0.2627, 0.678, 0.0593],
};

/** A picture as raw pixels, rows from the top. */
export interface Frame {
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array;
  readonly width: number;
  readonly height: number;
  readonly format: PixelFormat;
  /** Bytes from one row to the next, if rows are padded. */
  readonly stride?: number;
  /** YCbCr only. The default is bt709 from 720 lines up, else bt601; bt2020 with the pq and hlg curves. */
  readonly matrix?: YcbcrMatrix;
  /** YCbCr is limited by default. Grey is always full; saying so here lets the `range` option override it. */
  readonly range?: YcbcrRange;
  /**
   * Where subsampled chroma lies: on the left pixel of its pair and between its two rows (the default), in the middle
   * as in JPEG, or on the top-left pixel as in most UHD video.
   */
  readonly chromaSiting?: 'left' | 'center' | 'top-left';
  /** A pixel's width over its height. */
  readonly pixelAspect?: number;
  /** Marks two woven fields, and says which is earlier. The top field holds row 0. */
  readonly fieldOrder?: 'top-first' | 'bottom-first';
  /** 4:2:0 only: whether each chroma row belongs to one field. By default it does in an interlaced frame. */
  readonly interlacedChroma?: boolean;
  /** For a frame-sequential 3D source that marks its frames. */
  readonly eye?: Eye;
  /** When the frame is due, for sources that know. */
  readonly timestampUs?: number;
  /** How long the frame lasts. By default it lasts until the next one is due. */
  readonly durationUs?: number;
  /** What the file's reader assumed, or knows to be lost. They pass into the `notices` of whatever takes the frame. */
  readonly notices?: readonly string[];
}

/** How a reader's notice on a lossy coding ends. */
export const LOSSY_ENDING = 'is lossy, so these pixels differ from those that were saved. Save the original as PNG.';

/** A copy of a frame's notices. A program's own frames may use the name for something else, which is passed over. */
export function frameNotices({ notices }: Frame): string[] {
  return Array.isArray(notices) ? notices.filter((notice) => typeof notice === 'string') : [];
}

/** What a frame may say of itself. The options of the same names override the first four. */
export const FRAME_PROPERTIES = {
  matrix: choice(['bt601', 'bt709', 'bt2020'], 'YCbCr matrix (default: bt709 from 720 lines up, else bt601)'),
  range: choice(
    ['limited', 'full'],
    "range of YCbCr, and of grey video (default: the source's, else limited; grey: full)",
  ),
  pixelAspect: real(0.1, 10, "a source pixel's width over its height (default: the source's, else 1)"),
  chromaSiting: choice(
    ['left', 'center', 'top-left'],
    "where subsampled chroma lies (default: the source's, else left)",
  ),
  fieldOrder: choice(['top-first', 'bottom-first'], ''),
  interlacedChroma: flag(''),
  eye: choice(['left', 'right'], ''),
};

function invalidFrame(message: string): MicromirrorError {
  return new MicromirrorError('INVALID_FRAME', message);
}

/** A byte view of the frame's data, at its own offset. */
export function frameBytes({ data }: Frame): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** Whether the rows of 4:2:0 chroma alternate between two fields, as the rows of luma do. */
export function hasWovenChroma({ interlacedChroma, fieldOrder }: Frame, showsField: boolean): boolean {
  return interlacedChroma ?? (showsField || fieldOrder !== undefined);
}

/** By tag, since arrays from another realm fail `instanceof`. */
function isPixelArray(data: unknown): boolean {
  return ArrayBuffer.isView(data) && /Uint(8|8Clamped|16)Array/.test(Object.prototype.toString.call(data));
}

function checkLength({ data, format, width, height, stride }: Frame): void {
  const planes = dataPlanes(format, width, height, stride);
  if (!Number.isInteger(planes[0].stride) || planes[0].stride < planes[0].rowBytes) {
    throw invalidFrame(
      `The stride is ${stride}, but a row of ${width} ${format} pixels is ${planes[0].rowBytes} bytes.`,
    );
  }
  const last = planes[planes.length - 1];
  const padded = last.offset + last.rows * last.stride;
  const least = padded - last.stride + last.rowBytes;
  // With a stride the frame may be a window on a larger picture, so only a lower bound holds.
  if (stride === undefined ? data.byteLength === least : data.byteLength >= least) return;
  throw invalidFrame(
    `The frame's data is ${data.byteLength} bytes, but ${formatSize({ width, height })} ${format} ` +
      `${stride === undefined ? 'is' : `with a stride of ${stride} is at least`} ${least} bytes. ` +
      (data.byteLength === 0
        ? 'A buffer is empty once it has been transferred or reused: pass a copy, or leave out `transfer`.'
        : 'Check the size, the format and the stride. An encoded file, such as a PNG, must be decoded first.'),
  );
}

/** Checks everything that a kernel will rely on. */
export function checkFrame(frame: Frame): void {
  if (typeof frame !== 'object' || frame === null || !isPixelArray(frame.data)) {
    throw invalidFrame(
      'A frame is { data, width, height, format }, with raw pixels in a Uint8Array or Uint16Array as its data. ' +
        'An encoded file, such as a PNG, must be decoded first.',
    );
  }
  if (!PIXEL_FORMATS.includes(frame.format)) {
    throw invalidFrame(`Unknown pixel format ${describeValue(frame.format)}. Use one of ${PIXEL_FORMATS.join(', ')}.`);
  }
  checkSize(frame);
  checkLength(frame);
  for (const name of Object.keys(FRAME_PROPERTIES) as (keyof typeof FRAME_PROPERTIES)[]) {
    if (frame[name] !== undefined) checkOption<unknown>(name, FRAME_PROPERTIES[name], frame[name]);
  }
}
