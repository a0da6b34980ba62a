// A video file's frames from FFmpeg: raw pixels on its standard output, and each frame's time on descriptor 3.
import { createInterface } from 'node:readline';
import { MicromirrorError } from '../../common/errors.js';
import { formatSize } from '../../common/size.js';
import { counted } from '../../common/wording.js';
import { ByteReader } from '../../formats/streams/byte-reader.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ConvertOptions } from '../../pipeline/options.js';
import { frameByteLength } from '../../pipeline/pixel-formats.js';
import { systemCode } from '../files/file-errors.js';
import { inputArguments, startTool, toolError, type RunningTool } from './ffmpeg.js';
import { FrameClock } from './frame-clock.js';
import { orientationOf, pictureOf, readsLumaAsGray } from './interpret.js';
import type { VideoFile } from './probe.js';

export interface Decoding {
  /** The options that the user gave. */
  readonly stated: ConvertOptions;
  /** Has FFmpeg turn the frames upright, for a caller that cannot. */
  readonly isUpright: boolean;
  /** Lets FFmpeg patch damaged frames and go on. The damage is still reported, after the last frame. */
  readonly keepGoing: boolean;
  allocate(byteLength: number): Uint8Array;
}

export type TimedFrame = Frame & { readonly timestampUs: number; readonly durationUs: number };
type Picture = Omit<Frame, 'data'>;

/** The metadata filter prints a frame's number and time only if the frame has the key. */
const PRINT_TIMES = "settb=AVTB,metadata=add:key=t:value=1,metadata=print:key=t:direct=1:file='pipe\\:3'";

/** What decoders say of a recording that starts between two key frames, as most broadcast recordings do. */
const LATE_START =
  /non-existing [PS]PS|[PS]PS id out of range|decode_slice_header error|no frame|Invalid frame dimensions 0x0|mmco: unref short|co located POCs unavailable|reference picture missing|Missing reference picture/;

function decodeArguments(video: VideoFile, { width, height, format }: Picture, decoding: Decoding): string[] {
  const stored = video.storedFormat.name;
  // Full-range YCbCr has formats of its own in FFmpeg, and the same bytes. One range on both sides keeps the codes.
  const target = stored.startsWith('yuvj') ? format.replace('yuv', 'yuvj') : format;
  const range = format.startsWith('yuv') && !stored.startsWith('yuvj') ? 'tv' : 'pc';
  const scale = `scale=${width}:${height}:in_range=${range}:out_range=${range}:flags=bicubic+accurate_rnd+bitexact`;
  const filters = [PRINT_TIMES, ...(readsLumaAsGray(video, decoding.stated) ? ['extractplanes=y'] : []), scale];
  return [
    ...['-nostdin', '-nostats', ...(decoding.keepGoing ? [] : ['-xerror'])],
    ...(decoding.isUpright ? [] : ['-noautorotate']),
    ...inputArguments(video),
    ...['-map', '0:V:0', '-vf', filters.join(), video.hasFpsMode ? '-fps_mode' : '-vsync', 'passthrough'],
    ...[
      '-enc_time_base',
      '1:1000000',
      '-c:v',
      'rawvideo',
      '-threads',
      '1',
      '-pix_fmt',
      target,
      '-f',
      'rawvideo',
      'pipe:1',
    ],
  ];
}

function shownPicture(video: VideoFile, { stated, isUpright }: Decoding): Picture {
  const picture = pictureOf(video, stated);
  const { width, height, pixelAspect } = picture;
  if (!isUpright || (orientationOf(video)?.rotate ?? 0) % 180 === 0) return picture;
  return { ...picture, width: height, height: width, pixelAspect: pixelAspect && 1 / pixelAspect };
}

/** FFmpeg counts from 0 again wherever the video changes its size or format. */
async function* frameMarks({ sideOutput }: RunningTool): AsyncGenerator<{ number: number; timeUs?: number }, void> {
  const lines = createInterface({ input: sideOutput });
  sideOutput.once('close', () => lines.close());
  for await (const line of lines) {
    const [, number, time] = /^frame:(\d+)\s+pts:(-?\d+)?/.exec(line) ?? [];
    if (number) yield { number: Number(number), timeUs: time ? Number(time) : undefined };
  }
}

/** One run of FFmpeg. */
export class VideoDecoder {
  readonly #video: VideoFile;
  readonly #decoding: Decoding;
  readonly #tool: RunningTool;
  #picture: Picture;

  constructor(video: VideoFile, decoding: Decoding) {
    this.#video = video;
    this.#decoding = decoding;
    this.#picture = shownPicture(video, decoding);
    this.#tool = startTool('ffmpeg', decodeArguments(video, this.#picture, decoding), video);
  }

  /** Reads one frame ahead, since a frame lasts until the next. A fault comes after the frames before it. */
  async *frames(): AsyncGenerator<TimedFrame> {
    const clock = new FrameClock(this.#video, this.#decoding.stated.fps ?? null);
    let held: Omit<TimedFrame, 'durationUs'> | undefined;
    let fault: unknown;
    try {
      for await (const { frame, timeUs } of this.#decode()) {
        const timestampUs = clock.next(timeUs);
        if (held) yield { ...held, durationUs: timestampUs - held.timestampUs };
        held = { ...frame, timestampUs };
      }
    } catch (error) {
      const wasClosed = systemCode(error) === 'ERR_STREAM_PREMATURE_CLOSE';
      fault = wasClosed ? new MicromirrorError('CLOSED', 'The video was closed while it was being read.') : error;
    } finally {
      this.close();
    }
    if (held) yield { ...held, durationUs: clock.endUs - held.timestampUs };
    if (fault) throw fault;
  }

  /** Safe in a signal handler. */
  close(): void {
    this.#tool.stop();
  }

  async *#decode(): AsyncGenerator<{ frame: Frame; timeUs?: number }> {
    const { format, width, height } = this.#picture;
    const byteLength = frameByteLength(format, width, height);
    const [reader, marks] = [new ByteReader(this.#tool.output), frameMarks(this.#tool)];
    // Both outputs are listened to from the start: Node throws away the unread output of a child that has ended.
    let nextMark = marks.next();
    nextMark.catch(() => {});
    let count = 0;
    for (; await reader.hasMore(); count++) {
      const data = this.#decoding.allocate(byteLength);
      if ((await reader.fill(data)) < byteLength) break;
      const mark = (await nextMark).value;
      if (!mark) break;
      (nextMark = marks.next()).catch(() => {});
      if (count > 0 && mark.number === 0) this.#noteChange(count);
      yield { frame: { data, ...this.#picture }, timeUs: mark.timeUs };
    }
    const isWhole = count > 0 && reader.position === count * byteLength;
    if (!isWhole && (await reader.hasMore())) this.close();
    const { failure, complaints: all } = await this.#tool.ended;
    const mayStartLate = isWhole && ['mpegts', 'mpeg'].includes(this.#video.container);
    const complaints = all.filter((text) => !(mayStartLate && LATE_START.test(text)));
    if (isWhole && !failure && complaints.length === 0) return;
    const when = this.#decoding.keepGoing && !failure && count > 0 ? 'in or after its' : 'after';
    throw toolError({ failure, complaints }, `${when} ${counted(count, 'frame')}`);
  }

  #noteChange(index: number): void {
    const change = `The video changes its size or pixel format at frame ${index}`;
    if (this.#decoding.stated.mode === 'pattern') {
      throw new MicromirrorError('SIZE_MISMATCH', `${change}, so stored values cannot be kept. Split it there.`);
    }
    const notice = 'The video changes its size or pixel format on the way.';
    const scaled = `${notice} FFmpeg scaled the later frames to the first one's ${formatSize(this.#picture)}.`;
    this.#picture = { ...this.#picture, notices: [...new Set([...(this.#picture.notices ?? []), scaled])] };
  }
}
