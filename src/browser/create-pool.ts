import { MicromirrorError } from '../common/errors.js';
import { checkOptions, integer, type OptionsOf, type OptionSpec } from '../common/option-table.js';
import type { Frame } from '../pipeline/frame.js';
import { CONVERT_OPTIONS } from '../pipeline/option-definitions.js';
import type { ConvertResult } from '../pipeline/planes.js';
import {
  openPool,
  workersOption,
  type Pool as FramePool,
  type PoolOptions as FramePoolOptions,
  type SequenceResult,
} from '../pool/pool.js';
import { kernelModule } from '../wasm/module.js';
import { imageUseOf } from '../formats/images/image-use.js';
import { asFrame, framesOf, inSource, isBlob, isVideoFrame, type ImageSource } from './read-image.js';
import { readVideoFrame } from './video-frame.js';
import { WebThreads } from './web-threads.js';

const workerFactory: OptionSpec<() => Worker> = {
  help: 'starts a worker that runs micromirror/worker (default: a built-in copy, from a blob: URL)',
  expected: 'a function that returns a new Worker',
  accept: (value) => (typeof value === 'function' ? (value as () => Worker) : undefined),
};

const WORKER_OPTIONS = {
  createWorker: workerFactory,
  startTimeoutMs: integer(1, 600_000, 'how long a worker may take to start (default: 30000)'),
};

/** The options of Node's pool, and how to start a worker. */
export type PoolOptions = FramePoolOptions & OptionsOf<typeof WORKER_OPTIONS>;

type Sources = AsyncIterable<ImageSource> | Iterable<ImageSource>;
type FrameSettings = Parameters<FramePool['convert']>[1];
type SequenceSettings = Parameters<FramePool['convertAll']>[1];

/** Node's pool, taking a browser's kinds of picture too. `transfer` closes a VideoFrame. */
export interface Pool extends FramePool {
  convert(source: ImageSource, settings?: FrameSettings): Promise<ConvertResult>;
  convertAll(sources: Sources, settings?: SequenceSettings): AsyncGenerator<SequenceResult, void>;
}

let scriptUrl: string | undefined;

/** Loads the built-in worker's script, and gives a function that starts it from a blob: URL, which has the page's origin. */
async function inlineWorkerStarter(): Promise<() => Worker> {
  const { default: script } = await import('inline:worker');
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  const url = scriptUrl;
  return () => new Worker(url, { name: 'micromirror' });
}

function takeVideoFrame(
  video: VideoFrame,
  pool: FramePool,
  settings: FrameSettings | SequenceSettings,
): Promise<Frame> {
  const reading = readVideoFrame(video, imageUseOf(pool.options));
  if (settings?.transfer === true) video.close();
  return reading;
}

async function onlyFrame(file: Blob, { options }: FramePool): Promise<Frame> {
  const frames: Frame[] = [];
  for await (const frame of framesOf(file, imageUseOf(options))) {
    if (frames.push(frame) === 1) continue;
    throw inSource(file, new MicromirrorError('INVALID_FRAME', 'This file holds several pictures. Use convertAll.'));
  }
  return frames[0];
}

function withImageSources(pool: FramePool): Pool {
  const underWay = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;

  async function decodeAndConvert(source: Blob | VideoFrame, settings: FrameSettings): Promise<ConvertResult> {
    const frame = await (isBlob(source) ? onlyFrame(source, pool) : takeVideoFrame(source, pool, settings));
    return pool.convert(frame, settings).catch((error: unknown) => Promise.reject(inSource(source, error)));
  }

  async function* decodeAll(sources: Sources, settings: SequenceSettings): AsyncGenerator<Frame> {
    for await (const source of sources) {
      if (isVideoFrame(source)) yield takeVideoFrame(source, pool, settings);
      else yield* framesOf(source, imageUseOf(pool.options));
    }
  }

  return {
    options: pool.options,
    layout: pool.layout,
    workers: pool.workers,
    async convert(source, settings) {
      if (closing) throw new MicromirrorError('CLOSED', 'The pool is closed. Create another.');
      if (!isBlob(source) && !isVideoFrame(source)) return pool.convert(asFrame(source), settings);
      const converting = decodeAndConvert(source, settings);
      underWay.add(converting);
      return converting.finally(() => underWay.delete(converting));
    },
    convertAll(sources, settings) {
      const isIterable = Symbol.iterator in Object(sources) || Symbol.asyncIterator in Object(sources);
      // The pool refuses anything else, in its own words.
      return pool.convertAll(isIterable ? decodeAll(sources, settings) : (sources as never), settings);
    },
    close: () => (closing ??= Promise.allSettled(underWay).then(() => pool.close())),
  };
}

/** Starts engines on Web Workers. */
export async function createPool(options: PoolOptions): Promise<Pool> {
  const checked = checkOptions({ ...CONVERT_OPTIONS, workers: workersOption, ...WORKER_OPTIONS }, options);
  const { createWorker = await inlineWorkerStarter(), startTimeoutMs = 30_000, ...poolOptions } = checked;
  const module = await kernelModule();
  const pool = await openPool(
    poolOptions as FramePoolOptions,
    globalThis.navigator?.hardwareConcurrency ?? 1,
    (resolved, count) => new WebThreads({ options: resolved, module }, count, { createWorker, startTimeoutMs }),
  );
  return withImageSources(pool);
}
