// Asks ffprobe what a video file says of itself.
import { text } from 'node:stream/consumers';
import { unsupported } from '../../common/bytes.js';
import { checkSize, type Size } from '../../common/size.js';
import { inputArguments, startTool, toolError, type VideoPath } from './ffmpeg.js';

/** What both a stream and its frames may state, under ffprobe's names. */
const TAGS = ['color_range', 'color_space', 'color_primaries', 'color_transfer', 'chroma_location'] as const;
export type Tags = Partial<Record<(typeof TAGS)[number], string>>;

interface ProbedStream extends Tags, Partial<Size> {
  readonly codec_name?: string;
  readonly pix_fmt?: string;
  /** A hex dump: an offset, the bytes in pairs, and their text. */
  readonly extradata?: string;
  readonly sample_aspect_ratio?: string;
  readonly field_order?: string;
  readonly r_frame_rate?: string;
  readonly time_base?: string;
  readonly duration?: string;
  readonly side_data_list?: readonly { readonly displaymatrix?: string }[];
}

/** One of FFmpeg's pixel formats. */
export interface ProbedFormat {
  readonly name: string;
  readonly log2_chroma_w?: number;
  readonly log2_chroma_h?: number;
  readonly flags: { readonly rgb: number; readonly alpha: number; readonly palette: number };
  readonly components: readonly { readonly bit_depth: number }[];
}

interface Probed {
  readonly streams?: readonly ProbedStream[];
  readonly frames?: readonly (Tags & { readonly interlaced_frame?: number; readonly top_field_first?: number })[];
  readonly format?: { readonly duration?: string };
  readonly pixel_formats?: readonly ProbedFormat[];
  readonly library_versions?: readonly { readonly name: string; readonly major: number; readonly minor: number }[];
}

/** A file's first video stream. What the file leaves unsaid is undefined. */
export interface VideoFile extends VideoPath, Size {
  readonly storedFormat: ProbedFormat;
  /** Whether it holds only luma, though FFmpeg decodes it with neutral chroma. */
  readonly isLumaOnly: boolean;
  readonly tags: Tags;
  readonly pixelAspect?: number;
  readonly fieldOrder?: 'top-first' | 'bottom-first';
  /** The first two columns of the first two rows of its display matrix. */
  readonly displayMatrix?: readonly number[];
  readonly nominalFps?: number;
  /** The step of the file's clock. */
  readonly tickUs: number;
  /** The stream's own length, and that of the longest stream. */
  readonly durationUs?: number;
  readonly fileDurationUs?: number;
  readonly videoStreamCount: number;
  /** FFmpeg 5.1 renamed `-vsync` to `-fps_mode`. */
  readonly hasFpsMode: boolean;
}

/** Undefined for 0/0, 0:1 and N/A, which all stand for unknown. */
function positive(value: string | undefined, scale = 1): number | undefined {
  const [top, bottom = 1] = (value ?? '').split(/[/:]/).map(Number);
  const ratio = (scale * top) / bottom;
  return ratio > 0 && Number.isFinite(ratio) ? ratio : undefined;
}

function fieldOrderOf(stream: ProbedStream, { frames }: Probed): VideoFile['fieldOrder'] {
  const first = frames?.[0];
  if (first) return first.interlaced_frame ? (first.top_field_first ? 'top-first' : 'bottom-first') : undefined;
  if (!/^[tb][tb]$/.test(stream.field_order ?? '')) return undefined;
  return stream.field_order?.startsWith('t') ? 'top-first' : 'bottom-first';
}

function displayMatrixOf({ side_data_list: sideData = [] }: ProbedStream): number[] | undefined {
  const table = sideData.find(({ displaymatrix }) => displaymatrix)?.displaymatrix;
  const cells = table?.replace(/^\w+:/gm, '').trim().split(/\s+/).map(Number);
  return cells && [cells[0], cells[1], cells[3], cells[4]];
}

/** Reads `chroma_format_idc` in the parameter set of an H.264 high profile, after the set's own number, 0. */
function isLumaOnly({ codec_name: codec, extradata = '' }: ProbedStream): boolean {
  const hex = [...extradata.matchAll(/^\w+: (.{40})/gm)].map(([, bytes]) => bytes.replaceAll(' ', '')).join('');
  return codec === 'h264' && /^(01.{14}|(..)*?000001)[26]7(64|6e|7a|f4|2c).{4}[c-f]/.test(hex);
}

async function runProbe(video: VideoPath): Promise<Probed> {
  const sections = ['streams', 'data', 'format', 'frames', 'pixel_formats', 'library_versions'].map(
    (name) => `-show_${name}`,
  );
  // The capital V leaves out cover pictures.
  const args = ['-of', 'json', '-select_streams', 'V', '-read_intervals', '%+#1', ...sections];
  const tool = startTool('ffprobe', [...args, ...inputArguments(video)], video);
  tool.sideOutput.resume();
  const [json, ending] = await Promise.all([text(tool.output), tool.ended]);
  try {
    const probed = JSON.parse(json) as Probed;
    if (!ending.failure && (probed.streams?.[0]?.pix_fmt || ending.complaints.length === 0)) return probed;
  } catch {
    // Its log says why.
  }
  throw toolError(ending, 'in its header');
}

export async function probeVideo(video: VideoPath): Promise<VideoFile> {
  const probed = await runProbe(video);
  const { streams = [], frames = [] } = probed;
  const [stream] = streams;
  if (!stream) throw unsupported('The file holds no video, only sound or other data. Check that it is the right one.');
  const { width, height } = stream;
  const storedFormat = probed.pixel_formats?.find(({ name }) => name === stream.pix_fmt);
  if (!width || !height || !storedFormat) {
    throw unsupported('FFmpeg can decode no picture of this video. Check that it plays, or use another codec.');
  }
  checkSize({ width, height });

  const isStated = (value?: string): boolean => value !== undefined && !/^(unknown|unspecified|reserved)$/.test(value);
  const tags = TAGS.map((name) => [name, [stream[name], frames[0]?.[name]].find(isStated)]);
  const demuxing = probed.library_versions?.find(({ name }) => name === 'libavformat');
  return {
    ...video,
    width,
    height,
    storedFormat,
    isLumaOnly: isLumaOnly(stream),
    tags: Object.fromEntries(tags) as Tags,
    pixelAspect: positive(stream.sample_aspect_ratio),
    fieldOrder: fieldOrderOf(stream, probed),
    displayMatrix: displayMatrixOf(stream),
    nominalFps: positive(stream.r_frame_rate),
    tickUs: positive(stream.time_base, 1e6) ?? 1,
    durationUs: positive(stream.duration, 1e6),
    fileDurationUs: positive(probed.format?.duration, 1e6),
    videoStreamCount: streams.length,
    hasFpsMode: !demuxing || demuxing.major > 59 || (demuxing.major === 59 && demuxing.minor >= 27),
  };
}
