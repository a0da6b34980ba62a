import { readImage } from '../../browser/read-image.js';
import type { Size } from '../../common/size.js';
import { packFrame } from '../../formats/streams/pack-frame.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { ConvertResult, LedDrive } from '../../pipeline/planes.js';
import { renderPreview, type PreviewOptions } from '../../preview/render-preview.js';
import type { Mirror } from '../../devices/mirror-grid.js';
import type { Job } from '../job.js';
import { latestOnly, openFrames } from './frames.js';

export interface FrameFacts {
  readonly index: number;
  readonly frameCount: number;
  readonly name: string;
  readonly options: ResolvedOptions;
  readonly ledDrive: LedDrive;
  readonly notices: readonly string[];
}

/** A frame of a video, which the pool has converted. Its planes are views of one buffer, and are cloned as such. */
export interface LiveFrame {
  readonly name: string;
  readonly options: ResolvedOptions;
  readonly result: ConvertResult;
}

const TIMING = { runs: 10, budgetMs: 250 };

const converted = latestOnly<Promise<{ result: ConvertResult; facts: FrameFacts }>>();

let live: { result: ConvertResult; facts: FrameFacts } | undefined;

/** Keeps a video's frame, for the tasks that draw its planes and mirrors. */
export async function holdLive({ name, options, result }: LiveFrame): Promise<FrameFacts> {
  const { ledDrive, notices } = result;
  live = { result, facts: { index: 0, frameCount: 1, name, options, ledDrive, notices } };
  return live.facts;
}

/** An index past the end, left over from a longer sequence, means the last frame. */
function convert(job: Job, wanted: number): ReturnType<typeof converted> {
  if ('video' in job.source && live) return Promise.resolve(live);
  return converted([job, wanted], async () => {
    const frames = await openFrames(job);
    const index = Math.min(wanted, frames.length - 1);
    const result = await frames.planes(index);
    const { source, page } = frames.origin(index);
    const name = page === undefined ? source : `${source}, picture ${page + 1}`;
    const notices = [...frames.notices, ...result.notices];
    const { length: frameCount, options } = frames;
    return { result, facts: { index, frameCount, name, options, ledDrive: result.ledDrive, notices } };
  });
}

export function toImageData(rgba: Frame['data'], { width, height }: Size): ImageData {
  return new ImageData(
    new Uint8ClampedArray(rgba.buffer as ArrayBuffer, rgba.byteOffset, rgba.byteLength),
    width,
    height,
  );
}

export async function countPictures(file: File): Promise<number> {
  return (await readImage(file)).length;
}

export async function describeFrame(job: Job, index: number): Promise<FrameFacts> {
  return (await convert(job, index)).facts;
}

/** The least of a few runs. The first of all also decodes, builds tables and compiles, as no later frame of a video does. */
export async function timeFrame(job: Job, index: number): Promise<number> {
  const frames = await openFrames(job);
  const [timesMs, endMs]: [number[], number] = [[], performance.now() + TIMING.budgetMs];
  while (timesMs.length < TIMING.runs && performance.now() < endMs) {
    const startMs = performance.now();
    await frames.planes(index);
    timesMs.push(performance.now() - startMs);
  }
  return Math.min(...timesMs);
}

/** The source, shrunk to at most `box`, and its true size. It shows even if its conversion fails. */
export async function drawSource(job: Job, index: number, box: Size): Promise<[ImageBitmap, Size]> {
  const frames = await openFrames(job);
  const frame = await frames.picture(Math.min(index, frames.length - 1));
  const { width, height } = frame;
  const scale = Math.min(1, box.width / width, box.height / height);
  const bitmap = await createImageBitmap(toImageData(await packFrame(frame, { pixelFormat: 'rgba' }), frame), {
    resizeWidth: Math.ceil(width * scale),
    resizeHeight: Math.ceil(height * scale),
    resizeQuality: 'high',
  });
  return [bitmap, { width, height }];
}

export async function drawPreview(job: Job, index: number, view: PreviewOptions): Promise<ImageBitmap> {
  const { result, facts } = await convert(job, index);
  const picture = await renderPreview(result, facts.options, { ...view, pixelFormat: 'rgba' });
  return createImageBitmap(toImageData(picture.data, picture));
}

export async function drawLive(job: Job, frame: LiveFrame, view: PreviewOptions): Promise<[FrameFacts, ImageBitmap]> {
  return [await holdLive(frame), await drawPreview(job, 0, view)];
}

/** Whether one mirror is on, in each plane. */
export async function readMirror(job: Job, index: number, { column, row }: Mirror): Promise<number[]> {
  const { planes, rowBytes, bitOrder } = (await convert(job, index)).result;
  const shift = bitOrder === 'msb' ? 7 - (column & 7) : column & 7;
  return planes.map(({ data }) => (data[row * rowBytes + (column >> 3)] >> shift) & 1);
}
