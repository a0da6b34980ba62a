import { createPool, type Pool } from '../../browser/create-pool.js';
import { readVideoFrame } from '../../browser/video-frame.js';
import { imageUseOf } from '../../formats/images/image-use.js';
import { DriveSteadier } from '../../pipeline/light/steady-drives.js';
import type { ConvertResult } from '../../pipeline/planes.js';
import type { Settings } from '../job.js';

/** The page and its previews need some of the cores too. */
const MAX_WORKERS = 4;

/** The page's content policy allows no blob: script, so the pool's worker is a file of the page. */
function createWorker(): Worker {
  return new Worker(new URL('../../browser/worker.ts', import.meta.url), { type: 'module', name: 'micromirror' });
}

/** Converts the frames that a video element shows, on the pool. Results come in order, with steadied LED drives. */
export class LiveConverter {
  readonly pool: Pool;
  #steadier = new DriveSteadier();
  #last: Promise<unknown> = Promise.resolve();
  #index = 0;
  #underWay = 0;

  private constructor(pool: Pool) {
    this.pool = pool;
  }

  static async open(device: string, settings: Settings): Promise<LiveConverter> {
    const workers = Math.min(navigator.hardwareConcurrency || 1, MAX_WORKERS);
    return new LiveConverter(await createPool({ ...settings, device, workers, createWorker }));
  }

  get isFull(): boolean {
    return this.#underWay > this.pool.workers;
  }

  /** After a seek, the drives owe nothing to the frames before. */
  forgetDrives(): void {
    this.#steadier = new DriveSteadier();
  }

  /** The frame is left as it is stored, and the `rotate` option turns it, as in `convert`. */
  async convert(video: HTMLVideoElement): Promise<ConvertResult> {
    const [shown, index, steadier] = [new VideoFrame(video), this.#index++, this.#steadier];
    const reading = readVideoFrame(shown, imageUseOf(this.pool.options), false);
    shown.close();
    const converting = reading.then((frame) => this.pool.convert(frame, { index, transfer: true }));
    const result = Promise.all([converting, this.#last]).then(([planes]) => steadier.next(planes));
    this.#last = result.catch(() => undefined);
    this.#underWay++;
    return result.finally(() => this.#underWay--);
  }
}
