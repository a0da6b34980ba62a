import { availableParallelism } from 'node:os';
import { MicromirrorError } from '../../common/errors.js';
import type { Frame } from '../../pipeline/frame.js';
import { planeLayout, planesByteLength } from '../../pipeline/planes.js';
import { copyFrame, SpareBuffers } from '../../pool/frame-transfer.js';
import { MAX_DEFAULT_WORKERS } from '../../pool/pool.js';
import { inlineThreads, openReply, taskWindow, type Threads } from '../../pool/threads.js';
import type { ConvertSettings } from './convert-settings.js';
import { createFileHandler, type EncodedFrame, type FileTask } from './file-handler.js';
import { PiscinaThreads } from './piscina-threads.js';
import type { ImagePage } from './sources.js';

/** Hands a batch's frames to workers, which start with the first frame that needs them. */
export class FrameConverter {
  /** How many frames to have under way. */
  readonly window: number;
  readonly #settings: ConvertSettings;
  readonly #workers: number;
  readonly #planesBytes: number;
  readonly #spareInputs: SpareBuffers;
  readonly #spareOutputs: SpareBuffers;
  readonly #running = new Set<Promise<unknown>>();
  #threads: Threads<FileTask, EncodedFrame> | undefined;
  #isClosed = false;

  constructor(settings: ConvertSettings) {
    this.#settings = settings;
    this.#workers = settings.workers ?? Math.min(availableParallelism(), MAX_DEFAULT_WORKERS);
    this.#planesBytes = planesByteLength(planeLayout(settings.options));
    this.window = taskWindow(this.#workers);
    this.#spareInputs = new SpareBuffers(this.window);
    this.#spareOutputs = new SpareBuffers(this.window);
  }

  /** A stream's reader refills its buffers, so its frames are copied before anything is awaited. */
  hold(picture: Frame | ImagePage): FileTask['content'] {
    return 'path' in picture ? picture : copyFrame(picture, this.#spareInputs);
  }

  /** Takes back what was held and is not to be converted after all. */
  release(content: FileTask['content']): void {
    if ('data' in content) this.#spareInputs.give(content.data.buffer);
  }

  /** A run's only picture is done sooner than a worker can start. */
  async convert(
    content: FileTask['content'],
    shown: Pick<FileTask, 'index' | 'field' | 'eye'>,
    isOnlyPicture: boolean,
  ): Promise<EncodedFrame> {
    if (this.#isClosed) throw new MicromirrorError('CLOSED', 'The run has ended.');
    const { options, format } = this.#settings;
    this.#threads ??=
      this.#workers === 0 || (isOnlyPicture && options.repeat === 1 && options.fps === null)
        ? inlineThreads(createFileHandler(options, format))
        : new PiscinaThreads({ options, format }, this.#workers);

    const into = this.#spareOutputs.take(this.#planesBytes);
    const transfer = ['data' in content ? content.data.buffer : undefined, into?.buffer].filter((each) => !!each);
    const running = this.#threads.run({ ...shown, content, into }, transfer);
    this.#running.add(running);
    const encoded = openReply(await running.finally(() => this.#running.delete(running)));
    if (encoded.spent) this.#spareInputs.give(encoded.spent);
    return encoded;
  }

  /** Takes back a frame's buffer once it is written. */
  recycle({ files }: EncodedFrame): void {
    if (this.#settings.format === 'raw') this.#spareOutputs.give(files[0].buffer as ArrayBuffer);
  }

  /** Waits first: a worker that is stopped inside a native decoder can take the process with it. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#running);
    await this.#threads?.close();
  }
}
