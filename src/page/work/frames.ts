import { framesOf } from '../../browser/read-image.js';
import { inFile } from '../../common/errors.js';
import { imageUseOf, type ImageUse } from '../../formats/images/image-use.js';
import type { FrameOrigin } from '../../formats/planes/manifest.js';
import type { PatternKind } from '../../patterns/generate/kinds.js';
import { generatePatterns } from '../../patterns/generate/pattern-set.js';
import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { ConvertResult } from '../../pipeline/planes.js';
import { withFilesRead } from '../file-options.js';
import type { Job, Settings, SourcePicture } from '../job.js';

/** A job's frames, each made when it is asked for. */
export interface Frames {
  readonly length: number;
  readonly options: ResolvedOptions;
  readonly notices: readonly string[];
  /** More fields for the manifest. */
  readonly extra?: Settings;
  origin(index: number): FrameOrigin;
  picture(index: number): Promise<Frame>;
  planes(index: number): Promise<ConvertResult>;
}

/** Keeps one value, for as long as the same key is asked for. */
export function latestOnly<Value>(): (key: unknown, make: () => Value) => Value {
  let kept: { key: string; value: Value } | undefined;
  return (parts, make) => {
    const key = JSON.stringify(parts);
    if (kept?.key !== key) kept = { key, value: make() };
    return kept.value;
  };
}

const decoded = latestOnly<Promise<Frame[]>>();
const opened = latestOnly<Promise<Frames>>();

function decode({ file, fileId }: SourcePicture, use: ImageUse): Promise<Frame[]> {
  return decoded([fileId, use], async () => {
    const frames: Frame[] = [];
    for await (const frame of framesOf(file, use)) frames.push(frame);
    return frames;
  });
}

async function withArraysCounted(listed: readonly SourcePicture[], use: ImageUse): Promise<SourcePicture[]> {
  const pictures: SourcePicture[] = [];
  for (const picture of listed) {
    if (!picture.isArray) pictures.push(picture);
    else if (!picture.page) {
      const { length } = await decode(picture, use);
      for (let page = 0; page < length; page++) pictures.push({ ...picture, page: length > 1 ? page : undefined });
    }
  }
  return pictures;
}

async function convertedFrames({ device, settings }: Job, listed: readonly SourcePicture[]): Promise<Frames> {
  const engine = await createEngine({ ...(await withFilesRead(settings)), device });
  const use = imageUseOf(engine.options);
  const pictures = await withArraysCounted(listed, use);
  const picture = async (index: number): Promise<Frame> =>
    (await decode(pictures[index], use))[pictures[index].page ?? 0];
  return {
    length: pictures.length,
    options: engine.options,
    notices: [],
    origin: (index) => ({ source: pictures[index].file.name, page: pictures[index].page }),
    picture,
    async planes(index) {
      const frame = await picture(index);
      try {
        return engine.convert(frame, { index });
      } catch (error) {
        throw inFile(pictures[index].file.name, error);
      }
    },
  };
}

async function generatedFrames({ device, settings }: Job, kind: PatternKind): Promise<Frames> {
  const set = await generatePatterns(kind, { ...(await withFilesRead(settings)), device });
  return {
    length: set.length,
    options: set.options,
    notices: set.notices,
    extra: { patternSet: set.description },
    origin: (index) => ({ source: set.name(index) }),
    picture: (index) => set.picture(index),
    planes: async (index) => set.planes(index),
  };
}

export function openFrames(job: Job): Promise<Frames> {
  const { source } = job;
  if ('video' in source) throw new Error('The page only plays video. The command line converts all of it.');
  return opened(job, () =>
    'kind' in source ? generatedFrames(job, source.kind) : convertedFrames(job, source.pictures),
  );
}
