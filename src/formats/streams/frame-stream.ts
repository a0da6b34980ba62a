import { checkArgument, NUMBER } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, type CheckedOptions } from '../../common/option-table.js';
import type { Frame } from '../../pipeline/frame.js';
import { bt656Reader } from './bt656-read.js';
import { ByteReader, type ByteSource } from './byte-reader.js';
import { truncated, type FrameReader } from './frame-reader.js';
import { rawFormat, rawReader } from './raw-frames.js';
import { checkLinkIsUsed, STREAM_OPTIONS, type StreamOptions } from './stream-options.js';
import { y4mReader } from './y4m-read.js';

/** The frames of a stream, to be iterated once. Each frame owns its buffer, which may be transferred. */
export interface FrameStream extends AsyncIterable<Frame> {
  /** Frames a second, if the stream says. A woven pair of fields is one frame. */
  readonly fps: number | null;
  /** How many frames a stream of this length holds, or null if only reading it will tell. */
  countFrames(totalBytes: number): number | null;
  /** Releases the source. Iteration does so itself, however it ends. */
  close(): Promise<void>;
}

async function openReader(bytes: ByteReader, settings: CheckedOptions<typeof STREAM_OPTIONS>): Promise<FrameReader> {
  const { pixelFormat, size } = settings;
  const raw = pixelFormat && pixelFormat !== 'bt656' ? rawFormat(pixelFormat, settings) : undefined;
  if (!(await bytes.hasMore()))
    throw truncated(bytes, 'so it is empty. Check the program that should have written it.');
  if (raw) return rawReader(bytes, raw);
  return pixelFormat ? bt656Reader(bytes, size) : y4mReader(bytes);
}

/** Opens a stream of Y4M, or of raw or bus frames if `pixelFormat` is given, and checks its header. */
export async function openFrameStream(source: ByteSource, options: StreamOptions = {}): Promise<FrameStream> {
  const settings = checkOptions(STREAM_OPTIONS, options);
  checkLinkIsUsed(settings);
  if (settings.size && !settings.pixelFormat) {
    throw invalidOption('`size` is for raw frames, which need `pixelFormat` too. Y4M states its own size.');
  }
  return (await openStreamOn(new ByteReader(source), settings)).stream;
}

/** Opens a stream on a reader of the caller's own, with options that have been checked. */
export async function openStreamOn(
  bytes: ByteReader,
  settings: CheckedOptions<typeof STREAM_OPTIONS>,
): Promise<{ stream: FrameStream; isVerbatim: boolean }> {
  const reader = await openReader(bytes, settings).catch(async (error: unknown) => {
    await bytes.close();
    throw error;
  });

  let isSpent = false;
  const close = (): Promise<void> => {
    isSpent = true;
    return bytes.close();
  };
  const stream: FrameStream = {
    fps: reader.fps,
    countFrames: (totalBytes) => reader.countFrames(checkArgument('totalBytes', NUMBER, totalBytes)),
    close,
    async *[Symbol.asyncIterator]() {
      if (isSpent) throw new MicromirrorError('CLOSED', 'This stream has been read or closed. Open it again.');
      isSpent = true;
      try {
        for (let index = 0; ; index++) {
          const frame = await reader.read(index);
          if (!frame && index === 0) throw truncated(bytes, 'before its first frame. Check the program that wrote it.');
          if (!frame) return;
          yield frame;
        }
      } finally {
        await close();
      }
    },
  };
  return { stream, isVerbatim: reader.isVerbatim ?? false };
}
