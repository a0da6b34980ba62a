import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { MicromirrorError } from '../../common/errors.js';
import { TASKS_PER_WORKER, workerFailed, type Reply, type Threads } from '../../pool/threads.js';
import { kernelModule } from '../../wasm/module.js';
import type { WorkerData, WorkerSetup } from './worker.js';

/** Workers inherit Node's flags, but one that loads a file refuses `--input-type`. */
function workerFlags(): string[] | undefined {
  if (!process.execArgv.some((flag) => flag.startsWith('--input-type'))) return undefined;
  return process.execArgv.filter((flag) => flag === '--enable-source-maps');
}

/**
 * A worker's death fails every task under way and retires the whole set; the next task starts a new one. Left to
 * itself, piscina may stop replacing workers and keep queued tasks waiting for ever.
 */
export class PiscinaThreads<Task, Value> implements Threads<Task, Value> {
  readonly #setup: WorkerSetup;
  readonly #count: number;
  readonly #waiting = new Set<(error: Error) => void>();
  #current: Promise<Piscina> | undefined;

  constructor(setup: WorkerSetup, count: number) {
    this.#setup = setup;
    this.#count = count;
  }

  run(task: Task, transferList: ArrayBuffer[]): Promise<Reply<Value>> {
    const starting = (this.#current ??= this.#start());
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      starting
        .then((piscina) => piscina.run(task, { transferList }))
        .then(resolve, (cause) => this.#retire(starting, cause))
        .finally(() => this.#waiting.delete(reject));
    });
  }

  async close(): Promise<void> {
    await this.#retire(this.#current, 'the pool was closed');
  }

  #start(): Promise<Piscina> {
    const loading = Promise.all([kernelModule(), import('piscina')]);
    const starting: Promise<Piscina> = loading.then(([module, { default: Piscina }]) => {
      const piscina = new Piscina({
        filename: createRequire(import.meta.url).resolve('#node-worker'),
        workerData: { ...this.#setup, module } satisfies WorkerData,
        execArgv: workerFlags(),
        minThreads: this.#count,
        maxThreads: this.#count,
        concurrentTasksPerWorker: TASKS_PER_WORKER,
        // A worker blocked in Atomics.wait runs no finalizers, so native image buffers would pile up.
        atomics: 'disabled',
        recordTiming: false,
      });
      piscina.on('error', (cause) => void this.#retire(starting, cause));
      // Deferred, so that an error which gives the reason is heard first.
      piscina.on('workerDestroy', () => setImmediate(() => void this.#retire(starting, 'it exited')));
      return piscina;
    });
    return starting;
  }

  async #retire(retired: Promise<Piscina> | undefined, cause: unknown): Promise<void> {
    if (!retired || retired !== this.#current) return;
    this.#current = undefined;
    for (const reject of this.#waiting) reject(cause instanceof MicromirrorError ? cause : workerFailed(cause));
    this.#waiting.clear();
    await retired.then((piscina) => piscina.destroy()).catch(() => {});
  }
}
