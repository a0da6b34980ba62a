// Video files among a batch's inputs: the options that they supply, and their pictures.
import { statSync } from 'node:fs';
import { MicromirrorError } from '../../common/errors.js';
import { resolveChainOptions } from '../../pipeline/chain.js';
import { frameBytes } from '../../pipeline/frame.js';
import { withoutIlluminationData } from '../../pipeline/light/illumination.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { findContainer, missingEnd } from '../video/containers.js';
import type { VideoPath } from '../video/ffmpeg.js';
import { mayBeVideo, STANDARD_STREAM, type ConvertSettings, type VideoInput } from './convert-settings.js';
import type { FrameBuffers } from './frame-buffers.js';
import { fingerprintRange, type InputPicture } from './picture.js';

/** Undefined for any other file. A fault is left for when the file's turn comes. */
function videoPath(path: string): VideoPath | undefined {
  try {
    const container = path !== STANDARD_STREAM && statSync(path).isFile() ? findContainer(path) : undefined;
    return container ? { path, container } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Fills in the options that the user left to the files. They become the run's if all inputs agree, so that the
 * manifest tells of them. Otherwise each file keeps its own.
 */
export async function withVideoOptions(paths: readonly string[], settings: ConvertSettings): Promise<ConvertSettings> {
  const found = mayBeVideo(settings) ? [...new Set(paths)].flatMap((path) => videoPath(path) ?? []) : [];
  const videos = new Map<string, VideoInput>();
  if (found.length === 0) return { ...settings, videos };
  const [{ probeVideo }, { optionsOfVideo }] = await Promise.all([
    import('../video/probe.js'),
    import('../video/interpret.js'),
  ]);
  for (const each of found) {
    const video = await probeVideo(each).catch((error: unknown) => {
      if (!(error instanceof MicromirrorError)) throw error;
    });
    if (!video) continue;
    const options = resolveChainOptions({ ...optionsOfVideo(video, settings.stated), ...settings.stated });
    videos.set(each.path, { video, options });
  }
  const asked = paths.map((path) => videos.get(path)?.options ?? settings.options);
  const textOf = (each?: ResolvedOptions): string => JSON.stringify(each && withoutIlluminationData(each));
  const areEqual = (a?: ResolvedOptions, b?: ResolvedOptions): boolean => textOf(a) === textOf(b);
  const options = asked.every((each) => areEqual(each, asked[0])) ? asked[0] : settings.options;
  for (const [path, { video, options: own }] of videos) if (areEqual(own, options)) videos.set(path, { video });
  return { ...settings, options, videos };
}

export interface VideoReading {
  readonly byteLength: number;
  readonly buffers: FrameBuffers | undefined;
  /** Hears how to stop FFmpeg, as soon as it has started. */
  onStart(decoder: { close(): void }): void;
}

export async function* videoPictures(
  { path, container }: VideoPath,
  { stated, videos, keepGoing = false }: ConvertSettings,
  { byteLength, buffers, onStart }: VideoReading,
): AsyncGenerator<InputPicture> {
  const [{ probeVideo }, { VideoDecoder }] = await Promise.all([
    import('../video/probe.js'),
    import('../video/decode.js'),
  ]);
  const { video, options }: VideoInput = videos?.get(path) ?? { video: await probeVideo({ path, container }) };
  const allocate = (frameLength: number): Uint8Array => buffers?.lend(frameLength) ?? new Uint8Array(frameLength);
  const decoder = new VideoDecoder(video, { stated, keepGoing, allocate, isUpright: !videos?.has(path) });
  onStart(decoder);
  const lengthUs = video.durationUs ?? video.fileDurationUs;
  let page = 0;
  for await (const frame of decoder.frames()) {
    const { timestampUs, durationUs, fieldOrder } = frame;
    const pictureCount = lengthUs && durationUs ? Math.round(lengthUs / durationUs) : 1;
    yield {
      ahead: page === 0 && lengthUs ? { pictureCount, durationUs: lengthUs } : undefined,
      page: page++,
      content: frame,
      options,
      fieldOrder,
      timestampUs,
      durationUs,
      progress: lengthUs && Math.min((timestampUs + durationUs) / lengthUs, 1),
      fingerprint: () => frameBytes(frame).subarray(...fingerprintRange(frame.data.byteLength)),
    };
  }
  const fault = missingEnd(path, container, byteLength);
  if (fault) throw fault;
}
