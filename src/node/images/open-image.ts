import { unsupported, type SeekableFile } from '../../common/bytes.js';
import { decodeBmp, readBmpHeader } from '../../formats/images/bmp-decode.js';
import { detectFormat, notAnImage, SIGNATURE_BYTES, type ImageFormat } from '../../formats/images/detect.js';
import { lossyNotice, type ImageUse } from '../../formats/images/image-use.js';
import { isCommonJpeg, laterPictureNotice, readJpeg, withoutQuirks } from '../../formats/images/jpeg-segments.js';
import { PORTABLE_OPENERS, type Opener } from '../../formats/images/open-portable.js';
import { noticesFor, uprightSize, withNotices, type ImagePages } from '../../formats/images/pixels.js';
import { lossyWebpNotice } from '../../formats/images/webp-chunks.js';
import type { Frame } from '../../pipeline/frame.js';
import { openAnimation } from '../../formats/images/animation.js';
import { parseGif } from '../../formats/images/gif-patches.js';
import { openPng } from './png-pages.js';
import { decodeWithSharp, readSharpHeader, type SharpKind } from './sharp-decode.js';
import { parseWebpAnimation } from '../../formats/images/webp-patches.js';

export interface OpenImage extends ImagePages {
  readonly format: ImageFormat;
}

/** Enough for the header of any BMP. */
const HEAD_BYTES = 4096;

function whole(source: SeekableFile): Uint8Array {
  return source.read(0, source.byteLength);
}

function noting(pages: ImagePages, ...notices: (string | undefined)[]): ImagePages {
  return { ...pages, readPage: async (page) => withNotices(await pages.readPage(page), ...notices) };
}

async function openStill(bytes: Uint8Array, kind: SharpKind, { mode }: ImageUse): Promise<ImagePages> {
  const header = await readSharpHeader(bytes, kind);
  return {
    ...uprightSize(header, header.orientation ?? 1),
    pageCount: 1,
    readPage: () => decodeWithSharp(bytes, kind, mode),
  };
}

async function openJpeg(source: SeekableFile, use: ImageUse): Promise<ImagePages> {
  const bytes = whole(source);
  const file = readJpeg(bytes);
  const notice = laterPictureNotice(bytes, file);
  const refuse = (error: unknown): never => {
    if (isCommonJpeg(file)) throw error;
    throw unsupported('A lossless, arithmetic or 12-bit JPEG cannot be read. Save it as an 8- or 16-bit PNG or TIFF.');
  };
  const still = await openStill(withoutQuirks(file), 'JPEG', use).catch(refuse);
  // Only decoding tells a scan's own last zeros from padding.
  const unpadded = (keptZeros: number) => (): Promise<Frame> =>
    decodeWithSharp(withoutQuirks(file, keptZeros), 'JPEG', use.mode);
  const readPage = (): Promise<Frame> =>
    still.readPage(0).catch(unpadded(0)).catch(unpadded(1)).catch(unpadded(3)).catch(refuse);
  return noting({ ...still, readPage }, lossyNotice('JPEG', use), notice);
}

const OPENERS: Record<ImageFormat, Opener> = {
  ...PORTABLE_OPENERS,
  png: openPng,
  jpeg: openJpeg,
  tiff: async (source, use) => (await import('./tiff-pages.js')).openTiffInNode(source, use),
  gif: (source, { mode }) => openAnimation(parseGif(whole(source)), (file) => decodeWithSharp(file, 'GIF', mode)),
  async webp(source, use) {
    const bytes = whole(source);
    const animation = parseWebpAnimation(bytes);
    const pages = animation
      ? openAnimation(animation, (file) => decodeWithSharp(file, 'WebP', use.mode))
      : await openStill(bytes, 'WebP', use);
    return noting(pages, lossyWebpNotice(bytes, use));
  },
  bmp(source, use) {
    const { width, height } = readBmpHeader(source.read(0, HEAD_BYTES));
    return { width, height, pageCount: 1, readPage: async () => noticesFor(use, await decodeBmp(whole(source))) };
  },
};

/** Reads a file's structure and checks its size. No pixels are decoded until a page is asked for. */
export async function openImage(source: SeekableFile, use: ImageUse): Promise<OpenImage> {
  const start = source.read(0, SIGNATURE_BYTES);
  const format = detectFormat(start);
  if (format === undefined || format === 'y4m') throw notAnImage(start);
  return { format, ...(await OPENERS[format](source, use)) };
}
