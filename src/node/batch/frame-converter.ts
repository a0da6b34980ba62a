import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { MicromirrorError } from '../../common/errors.js';
import { frameBytes } from '../../pipeline/frame.js';
import { planeLayout, planesByteLength } from '../../pipeline/planes.js';
import { SpareBuffers } from '../../pool/frame-transfer.js';
import { MAX_DEFAULT_WORKERS } from '../../pool/pool.js';
import { inlineThreads, openReply, taskWindow, type Handler, type Threads } from '../../pool/threads.js';
import type { ConvertSettings } from './convert-settings.js';
import { createFileHandler, type FileResult, type FileTask } from './file-handler.js';
import { PiscinaThreads } from './piscina-threads.js';
import { FrameBuffers } from './frame-buffers.js';
import type { PictureContent } from './picture.js';

/** Lets signals and timers be heard between frames. A run from a file to a folder waits on nothing else. */
function takingTurns(handle: Handler<FileTask, FileResult>): Handler<FileTask, FileResult> {
  return (task) => setImmediate().then(() => handle(task));
}

/** Hands a batch's frames to workers, which start with the first frame that needs them. */
export class FrameConverter {
  /** How many frames to have under way. */
  readonly window: number;
  readonly inputBuffers: FrameBuffers;
  readonly #settings: ConvertSettings;
  readonly #workers: number;
  readonly #planesBytes: number;
  readonly #spareOutputs: SpareBuffers;
  readonly #running = new Set<Promise<unknown>>();
  #threads: Threads<FileTask, FileResult> | undefined;
  #isClosed = false;

  constructor(settings: ConvertSettings) {
    this.#settings = settings;
    this.#workers = settings.workers ?? Math.min(availableParallelism(), MAX_DEFAULT_WORKERS);
    this.#planesBytes = planesByteLength(planeLayout(settings.options));
    this.window = taskWindow(this.#workers);
    this.inputBuffers = new FrameBuffers(this.window + 1);
    this.#spareOutputs = new SpareBuffers(this.window);
  }

  /** A piped frame's buffer moves to the worker, so a frame that is shown again is copied. */
  hold(content: PictureContent, isOnlyShowing: boolean): PictureContent {
    if ('path' in content) return content;
    const bytes = frameBytes(content);
    const buffer = bytes.buffer as ArrayBuffer;
    if (isOnlyShowing && buffer.byteLength === bytes.length)
      return { ...content, data: new Uint8Array(structuredClone(buffer, { transfer: [buffer] })) };
    const data = this.inputBuffers.take(bytes.length) ?? new Uint8Array(bytes.length);
    data.set(bytes);
    return { ...content, data };
  }

  /** Converts one frame, on a worker unless it is the run's only picture, since starting one would take longer. */
  async convert(task: FileTask, isOnlyPicture: boolean): Promise<FileResult> {
    if (this.#isClosed) throw new MicromirrorError('CLOSED', 'The run has ended.');
    const { options, format } = this.#settings;
    this.#threads ??=
      this.#workers === 0 || (isOnlyPicture && options.repeat === 1 && options.fps === null)
        ? inlineThreads(takingTurns(createFileHandler(options, format)))
        : new PiscinaThreads({ options, format }, this.#workers);

    const { content, folder } = task;
    const into = folder ? undefined : this.#spareOutputs.take(this.#planesBytes);
    const moved = ['data' in content ? (content.data.buffer as ArrayBuffer) : undefined, into?.buffer];
    const running = this.#threads.run(
      { ...task, into },
      moved.filter((buffer) => buffer !== undefined),
    );
    this.#running.add(running);
    const result = openReply(await running.finally(() => this.#running.delete(running)));
    if (result.spent) this.inputBuffers.give(result.spent);
    return result;
  }

  /** Takes back the buffer of planes that have gone to standard output. */
  recycle(planes: Uint8Array): void {
    this.#spareOutputs.give(planes.buffer as ArrayBuffer);
  }

  /** Waits first: a worker that is stopped inside a native decoder can take the process with it. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#running);
    await this.#threads?.close();
  }
}
