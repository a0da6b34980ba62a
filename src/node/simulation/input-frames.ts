import { MicromirrorError } from '../../common/errors.js';
import { formatSize, type Size } from '../../common/size.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import { unslice } from '../../pipeline/unslice.js';
import type { ConvertSettings } from '../batch/convert-settings.js';
import type { PictureContent } from '../batch/picture.js';
import { Sources } from '../batch/sources.js';
import { readStoredFrame } from '../batch/stored-frame.js';
import { imagePageFor } from '../images/read-image.js';
import type { SimulateOptions } from './options.js';

export interface FrameReading extends Pick<SimulateOptions, 'onProgress'> {
  readonly sourceSize?: Size;
  /** Asked for each frame, since the script decides whether stored values must be kept. */
  readonly mode: () => 'video' | 'pattern';
}

async function frameOf(content: PictureContent, mode: 'video' | 'pattern'): Promise<Frame> {
  if ('offset' in content) return readStoredFrame(content, new Uint8Array(content.byteLength));
  return 'path' in content ? imagePageFor(content.path, content.page, { ...content.use, mode }) : content;
}

/** The frames of every input in turn, as the video port gets them. */
export async function* inputFrames(
  paths: readonly string[],
  settings: ConvertSettings,
  { sourceSize, mode, onProgress }: FrameReading,
): AsyncGenerator<Frame> {
  const sources = new Sources(paths, settings);
  let scaler: Engine | undefined;
  let frameCount = 0;
  try {
    for await (const { content, progress } of sources) {
      if (content instanceof MicromirrorError) throw content;
      const frame = await frameOf(content, mode());
      if (!sourceSize || formatSize(sourceSize) === formatSize(frame)) yield frame;
      else {
        scaler ??= await createEngine({ device: formatSize(sourceSize), degamma: 'none', dither: 'none' });
        yield { ...(await unslice(scaler.convert(frame)))[0], eye: frame.eye };
      }
      onProgress?.({ frameCount: ++frameCount, fraction: progress });
    }
  } finally {
    sources.close();
  }
}
