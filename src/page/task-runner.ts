import type { Answer, Tasks } from './work/worker.js';

/** Runs tasks on a worker of its own, which starts when it is first needed. */
export class TaskRunner {
  readonly #rejections = new Set<(error: Error) => void>();
  readonly #onProgress: ((progress: unknown) => void) | undefined;
  #worker: Worker | undefined;

  /** `onProgress` hears whatever a task posts before it ends. */
  constructor(onProgress?: (progress: unknown) => void) {
    this.#onProgress = onProgress;
  }

  run<Name extends keyof Tasks>(name: Name, ...args: Parameters<Tasks[Name]>): ReturnType<Tasks[Name]> {
    return new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      this.#rejections.add(reject);
      port1.onmessage = ({ data }: MessageEvent<Answer>): void => {
        this.#rejections.delete(reject);
        port1.close();
        if ('failure' in data) reject(new Error(data.failure));
        else resolve(data.value as never);
      };
      (this.#worker ??= this.#start()).postMessage([name, args], [port2]);
    }) as ReturnType<Tasks[Name]>;
  }

  /** Fails the tasks under way. An idle worker is kept. */
  abandon(reason: string): void {
    if (this.#rejections.size === 0) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const reject of this.#rejections) reject(new Error(reason));
    this.#rejections.clear();
  }

  #start(): Worker {
    const worker = new Worker(new URL('./work/worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }): void => this.#onProgress?.(data);
    worker.onerror = ({ message }): void =>
      this.abandon(`A worker stopped (${message ?? 'it did not load'}). Reload the page.`);
    return worker;
  }
}
