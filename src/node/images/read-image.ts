import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { checkArgument, NUMBER } from '../../common/json-shape.js';
import { checkOptions, choice, describeValue, invalidOption, type OptionsOf } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import type { ImageFormat } from '../../formats/images/detect.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import type { Frame } from '../../pipeline/frame.js';
import { reading } from '../files/file-errors.js';
import { openImage, type OpenImage } from './open-image.js';
import { checkPath, naming, openSource } from '../files/read.js';

const READ_OPTIONS = {
  mode: choice(
    ['video', 'pattern'],
    'video converts colour profiles to sRGB; pattern takes stored values (default: video)',
  ),
};

/** Whether an image is read for video, through its colour profile, or as a pattern of stored values. */
export type ReadImageOptions = OptionsOf<typeof READ_OPTIONS>;

/** What an image file's header says. The size is that of the first page, upright. */
export interface ImageInfo extends Size {
  readonly format: ImageFormat;
  readonly pageCount: number;
  /** Animations only: when each page is due. */
  readonly timestampsUs?: readonly number[];
  /** Animations only: when the last page ends. */
  readonly durationUs?: number;
}

/** The stack whose pages this thread is reading one by one. */
let current: { key: string; image: OpenImage } | undefined;

function useOf(options: ReadImageOptions): ImageUse {
  return { mode: checkOptions(READ_OPTIONS, options).mode ?? 'video' };
}

async function open(path: string, use: ImageUse): Promise<OpenImage> {
  checkPath(path);
  const source = await openSource(path);
  return naming(path, () => openImage(source, use));
}

async function pageOf(image: OpenImage, path: string, page: number): Promise<Frame> {
  const { pageCount, timestampsUs } = image;
  if (!Number.isInteger(page) || page < 0 || page >= pageCount) {
    throw invalidOption(`${path} has pages 0 to ${pageCount - 1}, so there is no page ${describeValue(page)}.`);
  }
  const frame = await naming(
    path,
    () => image.readPage(page),
    pageCount > 1 ? `page ${page + 1} of ${pageCount}` : undefined,
  );
  return timestampsUs ? { ...frame, timestampUs: timestampsUs[page] } : frame;
}

/** The pages are counted as `imagePageFor` will find them, given the same use. */
export async function imageInfoFor(path: string, use: ImageUse): Promise<ImageInfo> {
  const { format, width, height, pageCount, timestampsUs, durationUs } = await open(path, use);
  return { format, width, height, pageCount, ...(timestampsUs && { timestampsUs, durationUs }) };
}

export async function imagePageFor(path: string, page: number, use: ImageUse): Promise<Frame> {
  checkPath(path);
  const { ino, size, mtimeNs, ctimeNs } = await reading(path, stat(path, { bigint: true }));
  const key = [resolve(path), path, ino, size, mtimeNs, ctimeNs, JSON.stringify(use)].join('\0');
  const image = current?.key === key ? current.image : await open(path, use);
  current = page < image.pageCount - 1 ? { key, image } : undefined;
  return pageOf(image, path, page);
}

export async function* imagePagesFor(path: string, use: ImageUse): AsyncGenerator<Frame> {
  const image = await open(path, use);
  for (let page = 0; page < image.pageCount; page++) yield await pageOf(image, path, page);
}

/** Reads an image file's format, size, page count and timing without decoding it. */
export function readImageInfo(path: string): Promise<ImageInfo> {
  return imageInfoFor(path, useOf({}));
}

/** Decodes one page, counted from 0. Rising pages of one file cost no more than reading it straight through. */
export async function readImagePage(path: string, page: number, options: ReadImageOptions = {}): Promise<Frame> {
  return imagePageFor(path, checkArgument('page', NUMBER, page), useOf(options));
}

/** Decodes an image file a page at a time, for stacks and animations that are too long to hold. */
export async function* readImagePages(path: string, options: ReadImageOptions = {}): AsyncGenerator<Frame> {
  yield* imagePagesFor(path, useOf(options));
}

/** Decodes a PNG, JPEG, TIFF, WebP, GIF, BMP, PBM, PGM, PPM, NPY, NPZ or MAT file, known by content, to a frame a page. */
export async function readImage(path: string, options: ReadImageOptions = {}): Promise<Frame[]> {
  const frames: Frame[] = [];
  for await (const frame of readImagePages(path, options)) frames.push(frame);
  return frames;
}
