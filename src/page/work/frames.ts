import { readImage } from '../../browser/read-image.js';
import { inFile } from '../../common/errors.js';
import type { FrameOrigin } from '../../formats/planes/manifest.js';
import type { PatternKind } from '../../patterns/generate/kinds.js';
import { generatePatterns } from '../../patterns/generate/pattern-set.js';
import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { ConvertResult } from '../../pipeline/planes.js';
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

async function convertedFrames({ device, settings }: Job, pictures: readonly SourcePicture[]): Promise<Frames> {
  const engine = await createEngine({ ...settings, device });
  const { mode } = engine.options;
  async function picture(index: number): Promise<Frame> {
    const { file, fileId, page = 0 } = pictures[index];
    return (await decoded([fileId, mode], () => readImage(file, { mode })))[page];
  }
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
  const set = await generatePatterns(kind, { ...settings, device });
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
  return opened(job, () =>
    'kind' in source ? generatedFrames(job, source.kind) : convertedFrames(job, source.pictures),
  );
}
