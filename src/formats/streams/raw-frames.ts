import { invalidOption, required } from '../../common/option-table.js';
import { checkSize, formatSize, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { PixelFormat } from '../../pipeline/pixel-formats.js';
import { BUS_FORMATS, isBusFormat, type BusFormatName } from './bus-formats.js';
import type { ByteReader } from './byte-reader.js';
import { readFrameBytes, type FrameReader } from './frame-reader.js';
import { repack } from './repack.js';
import { layoutByteLength, layoutOfFormat } from './sample-layout.js';
import type { LinkSettings } from './v-by-one.js';
import { layoutOfStream } from './stream-options.js';
import { isVByOne, linkEye } from './v-by-one.js';
import { Y4M_SIGNATURE } from './y4m-header.js';

/** Frames of one format and size, with nothing between them. */
export interface RawFormat {
  readonly name: string;
  readonly byteLength: number;
  readonly isVerbatim: boolean;
  /** A frame in an FFmpeg format keeps `bytes` as its data. */
  unpack(bytes: Uint8Array): Promise<Frame>;
}

export function rawFormat(format: PixelFormat | BusFormatName, settings: LinkSettings & { size?: Size }): RawFormat {
  const size = required(settings.size, 'size', '1280x720, since raw frames do not state theirs');
  checkSize(size);
  const layout = layoutOfStream(format, size, settings);
  return {
    name: `${formatSize(size)} ${format}`,
    byteLength: layoutByteLength(layout, size),
    isVerbatim: !isBusFormat(format),
    async unpack(bytes) {
      // Grey in a stream is video's luma. Stating its range lets the option of that name override it.
      if (format === 'gray' || format === 'gray16le') return { data: bytes, ...size, format, range: 'full' };
      if (!isBusFormat(format)) return { data: bytes, ...size, format };
      const { unpacksTo } = BUS_FORMATS[format];
      const eye = isVByOne(format) ? linkEye(layout, bytes) : undefined;
      // YCbCr codes are only shifted here, which is the same for every matrix and range.
      const source = { layout, range: 'limited' } as const;
      const target = { ...source, layout: layoutOfFormat(unpacksTo) };
      const data = await repack({ ...size, bytes, source, target, matrix: 'bt601' });
      return { data, ...size, format: unpacksTo, ...(eye && { eye }) };
    },
  };
}

export function rawReader(reader: ByteReader, { name, byteLength, isVerbatim, unpack }: RawFormat): FrameReader {
  const cure = `Either it was cut short or its frames are not ${name}: check \`pixelFormat\` and \`size\`.`;
  return {
    fps: null,
    isVerbatim,
    countFrames: (totalBytes) => Math.ceil(totalBytes / byteLength),
    async read(index) {
      if (!(await reader.hasMore())) return undefined;
      const bytes = await readFrameBytes(reader, byteLength, index, cure);
      if (index === 0 && String.fromCharCode(...bytes.subarray(0, Y4M_SIGNATURE.length)) === Y4M_SIGNATURE) {
        throw invalidOption('This stream is Y4M, which states its own format. Leave out `pixelFormat` and `size`.');
      }
      return unpack(bytes);
    },
  };
}
