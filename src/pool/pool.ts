import { inFile, MicromirrorError } from '../common/errors.js';
import { checkOptions, choice, flag, integer, invalidOption, type OptionsOf } from '../common/option-table.js';
import { resolveChainOptions } from '../pipeline/chain.js';
import { checkTarget, intoOption } from '../pipeline/engine.js';
import { checkFrame, FRAME_PROPERTIES, frameBytes, type Frame } from '../pipeline/frame.js';
import { DriveSteadier } from '../pipeline/light/steady-drives.js';
import { CONVERT_OPTIONS } from '../pipeline/option-definitions.js';
import type { ConvertOptions, ResolvedOptions } from '../pipeline/options.js';
import { planeLayout, planesByteLength, toResult, type ConvertResult, type PlaneLayout } from '../pipeline/planes.js';
import { divideIntoBands, workersOnOneFrame } from './bands.js';
import { FrameSequencer, type Showing } from './frame-timing.js';
import {
  createFrameHandler,
  reportOf,
  type BandsJob,
  type FrameJob,
  type FrameOutput,
  type FramePlanes,
  type FrameTask,
} from './frame-handler.js';
import { copyFrame, SpareBuffers, takeFrame } from './frame-transfer.js';
import { mapInOrder } from './in-order.js';
import { checkShared, firstReport, hasSharedMemory } from './shared-frame.js';
import { inlineThreads, openReply, taskWindow, type Reply, type Threads } from './threads.js';

/** Each worker holds an engine's memory, and past this many the thread that feeds them is the limit. */
export const MAX_DEFAULT_WORKERS = 8;

export const workersOption = integer(
  0,
  256,
  `threads to convert on; 0 uses none (default: one for each core, at most ${MAX_DEFAULT_WORKERS})`,
);

const transfer = flag("move a frame's buffer to the worker, which detaches it, rather than copy it");
const THREAD_OPTIONS = { workers: workersOption };
const FRAME_SETTINGS = {
  index: integer(0, Number.MAX_SAFE_INTEGER, "the frame's place in its sequence, which moves the dither (default: 0)"),
  field: choice(['top', 'bottom'], 'show this field of a woven frame (default: fields take turns with the index)'),
  eye: { ...FRAME_PROPERTIES.eye, help: 'show this eye of a 3D frame (default: eyes take turns with the index)' },
  transfer,
  shared: flag('split the frame among the workers; its data and `into` must be on SharedArrayBuffers'),
  into: { ...intoOption, help: "a buffer of exactly the planes' length to write into (default: a new one)" },
};
const SEQUENCE_SETTINGS = {
  transfer,
  reuse: flag("take back each result's buffer when the next result is asked for"),
};

/** An engine's options, and how many threads to run it on. */
export type PoolOptions = ConvertOptions & OptionsOf<typeof THREAD_OPTIONS>;

/** One output frame of a sequence. */
export interface SequenceResult extends ConvertResult {
  /** Which source frame it shows, from 0. */
  readonly sourceIndex: number;
  /** When it is due, if the source has a rate or timestamps. */
  readonly timeUs?: number;
}

/** Engines on several threads. The planes are those of a single engine, whatever the number of workers. */
export interface Pool {
  readonly options: ResolvedOptions;
  readonly layout: PlaneLayout;
  readonly workers: number;
  /** Converts one frame. Its data may be changed as soon as this returns, or with `shared` once the promise settles. */
  convert(frame: Frame, settings?: OptionsOf<typeof FRAME_SETTINGS>): Promise<ConvertResult>;
  /** Converts a sequence in order, with its fields, eyes, rate and repeats, reading only a few frames ahead. */
  convertAll(
    frames: AsyncIterable<Frame> | Iterable<Frame>,
    settings?: OptionsOf<typeof SEQUENCE_SETTINGS>,
  ): AsyncGenerator<SequenceResult, void>;
  /** Waits for the frames under way, then stops the workers. Idle workers never keep a program alive. */
  close(): Promise<void>;
}

type FrameThreads = Threads<FrameTask, FrameOutput>;

interface SourceFrame {
  readonly frame: Frame;
  readonly sourceIndex: number;
  readonly isTransferred: boolean;
}

async function* showingsOf(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  options: ResolvedOptions,
  mayTransfer: boolean,
): AsyncGenerator<Showing<SourceFrame>> {
  const sequencer = new FrameSequencer<SourceFrame>(options);
  let sourceIndex = 0;
  for await (const given of frames) {
    try {
      checkFrame(given);
    } catch (error) {
      throw inFile(`Frame ${sourceIndex}`, error);
    }
    // A frame that is needed later or twice must outlive a source that fills one buffer again and again.
    const isShownOnce = sequencer.passesThrough(given);
    const frame = isShownOnce ? given : (mayTransfer ? takeFrame : copyFrame)(given);
    yield* sequencer.push({ frame, sourceIndex: sourceIndex++, isTransferred: isShownOnce && mayTransfer }, given);
  }
  yield* sequencer.finish();
}

class ThreadedPool implements Pool {
  readonly options: ResolvedOptions;
  readonly layout: PlaneLayout;
  readonly workers: number;
  readonly #threads: FrameThreads;
  readonly #spareInputs: SpareBuffers;
  readonly #spareOutputs: SpareBuffers;
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(options: ResolvedOptions, workers: number, threads: FrameThreads) {
    this.options = options;
    this.layout = planeLayout(options);
    this.workers = workers;
    this.#threads = threads;
    this.#spareInputs = new SpareBuffers(taskWindow(workers));
    // One more is with the consumer.
    this.#spareOutputs = new SpareBuffers(taskWindow(workers) + 1);
  }

  async convert(frame: Frame, settings: OptionsOf<typeof FRAME_SETTINGS> = {}): Promise<ConvertResult> {
    const { transfer: isTransferred = false, shared, into, ...job } = checkOptions(FRAME_SETTINGS, settings);
    checkFrame(frame);
    if (into) checkTarget(into, planesByteLength(this.layout), frameBytes(frame));
    if (shared && hasSharedMemory()) return this.#runInBands({ ...job, ...checkShared(frame, into, this.layout) });
    if (!into) return this.#run(frame, isTransferred, job);

    const result = await this.#run(frame, isTransferred, { ...job, into: this.#spareOutputs.take(into.length) });
    into.set(result.data);
    this.#spareOutputs.give(result.data.buffer as ArrayBuffer);
    return toResult(this.layout, into, reportOf(result));
  }

  async *convertAll(
    frames: AsyncIterable<Frame> | Iterable<Frame>,
    settings: OptionsOf<typeof SEQUENCE_SETTINGS> = {},
  ): AsyncGenerator<SequenceResult, void> {
    const { transfer: mayTransfer = false, reuse = false } = checkOptions(SEQUENCE_SETTINGS, settings);
    if (!(Symbol.iterator in Object(frames)) && !(Symbol.asyncIterator in Object(frames))) {
      throw invalidOption('convertAll takes an array or another iterable of frames. Use convert for a single frame.');
    }
    const window = taskWindow(this.workers);
    const showings = showingsOf(frames, this.options, mayTransfer);
    const results = mapInOrder(showings, window, async ({ item, timeUs, ...job }): Promise<SequenceResult> => {
      const { frame, sourceIndex, isTransferred } = item;
      try {
        const into = this.#spareOutputs.take(planesByteLength(this.layout));
        const result = await this.#run(frame, isTransferred, { ...job, into });
        return { ...result, sourceIndex, ...(timeUs !== undefined && { timeUs }) };
      } catch (error) {
        throw inFile(`Frame ${sourceIndex}`, error);
      }
    });
    const steadier = new DriveSteadier();
    for await (const result of results) {
      yield steadier.next(result);
      if (reuse) this.#spareOutputs.give(result.data.buffer as ArrayBuffer);
    }
  }

  close(): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#running).then(() => this.#threads.close()));
  }

  #checkOpen(): void {
    if (this.#closing) throw new MicromirrorError('CLOSED', 'The pool is closed. Create another.');
  }

  /** `close` waits for every task that is sent this way. */
  #send(task: FrameTask, buffers: ArrayBuffer[]): Promise<Reply<FrameOutput>> {
    const running = this.#threads.run(task, buffers);
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  async #runInBands(job: Omit<BandsJob, 'bands'> & { into: Uint8Array }): Promise<ConvertResult> {
    this.#checkOpen();
    const { height } = this.layout;
    const count = workersOnOneFrame(this.options, this.workers, height);
    const task = { ...job, bands: divideIntoBands(height, count) };
    const report = await firstReport(Array.from({ length: count }, () => this.#send(task, [])));
    return toResult(this.layout, job.into, report);
  }

  async #run(given: Frame, isTransferred: boolean, job: Omit<FrameJob, 'frame'>): Promise<ConvertResult> {
    this.#checkOpen();
    const frame = (isTransferred ? takeFrame : copyFrame)(given, this.#spareInputs);
    const buffers = job.into ? [frame.data.buffer, job.into.buffer] : [frame.data.buffer];
    const { data, report, spent } = openReply(await this.#send({ ...job, frame }, buffers)) as FramePlanes;
    this.#spareInputs.give(spent);
    return toResult(this.layout, data, report);
  }
}

/** Resolves once every worker has its engine, so bad options and workers that cannot start fail here. */
export async function openPool(
  poolOptions: PoolOptions,
  coreCount: number,
  startThreads: (options: ResolvedOptions, count: number) => FrameThreads,
): Promise<Pool> {
  const checked = checkOptions({ ...CONVERT_OPTIONS, ...THREAD_OPTIONS }, poolOptions);
  const { workers = Math.min(coreCount, MAX_DEFAULT_WORKERS), ...given } = checked;
  const options = resolveChainOptions(given as ConvertOptions);
  const threads = workers === 0 ? inlineThreads(createFrameHandler(options)) : startThreads(options, workers);
  try {
    const replies = await Promise.all(Array.from({ length: Math.max(workers, 1) }, () => threads.run(null, [])));
    replies.forEach(openReply);
  } catch (error) {
    await threads.close();
    throw error;
  }
  return new ThreadedPool(options, workers, threads);
}
