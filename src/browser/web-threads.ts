import { messageOf, MicromirrorError } from '../common/errors.js';
import type { FrameOutput, FrameTask } from '../pool/frame-handler.js';
import { workerFailed, type Reply, type Threads } from '../pool/threads.js';
import type { WorkerAnswer, WorkerRequest, WorkerSetup } from './messages.js';

export interface WorkerSource {
  readonly createWorker: () => Worker;
  readonly startTimeoutMs: number;
}

interface Waiting {
  resolve(reply: Reply<FrameOutput>): void;
  reject(error: Error): void;
}

function startFailed(cause: unknown): MicromirrorError {
  return new MicromirrorError(
    'WORKER_FAILED',
    `A worker did not start (${messageOf(cause)}). If there is a Content-Security-Policy, add blob: to its ` +
      'worker-src, or give a `createWorker` that loads micromirror/worker from your own origin. ' +
      'With `workers` 0, none is needed.',
    { cause },
  );
}

/** One worker, and the tasks that it has not yet answered. */
class Thread {
  readonly waiting = new Map<number, Waiting>();
  isStopped = false;
  readonly #worker: Worker;
  readonly #setup: WorkerSetup;
  readonly #startTimer: ReturnType<typeof setTimeout>;
  #hasAnswered = false;
  #nextId = 0;

  constructor(setup: WorkerSetup, { createWorker, startTimeoutMs }: WorkerSource) {
    this.#setup = setup;
    this.#worker = createWorker();
    this.#worker.addEventListener('message', ({ data }) => this.#receive(data));
    this.#worker.addEventListener('messageerror', () => this.stop('its answer could not be read'));
    this.#worker.addEventListener('error', (event) => {
      event.preventDefault();
      this.stop(event.message ?? 'its script was refused or not found');
    });
    // A script that loads but is not ours raises no event at all.
    this.#startTimer = setTimeout(() => this.stop(`no answer in ${startTimeoutMs} ms`), startTimeoutMs);
  }

  run(task: FrameTask, transfer: ArrayBuffer[]): Promise<Reply<FrameOutput>> {
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, { resolve, reject });
      try {
        const request: WorkerRequest = { id, task, ...(id === 0 && { setup: this.#setup }) };
        this.#worker.postMessage(request, transfer);
      } catch (cause) {
        this.stop(cause);
      }
    });
  }

  stop(cause: unknown): void {
    this.isStopped = true;
    clearTimeout(this.#startTimer);
    this.#worker.terminate();
    const describe = this.#hasAnswered ? workerFailed : startFailed;
    for (const { reject } of this.waiting.values()) reject(describe(cause));
    this.waiting.clear();
  }

  #receive(answer: WorkerAnswer): void {
    const waiting = answer?.reply && this.waiting.get(answer.id);
    if (!waiting) return;
    this.#hasAnswered = true;
    clearTimeout(this.#startTimer);
    this.waiting.delete(answer.id);
    waiting.resolve(answer.reply);
  }
}

/** Gives each task to the least busy worker. One that fails takes its tasks with it, and the next task replaces it. */
export class WebThreads implements Threads<FrameTask, FrameOutput> {
  readonly #setup: WorkerSetup;
  readonly #count: number;
  readonly #source: WorkerSource;
  #threads: Thread[] = [];

  constructor(setup: WorkerSetup, count: number, source: WorkerSource) {
    this.#setup = setup;
    this.#count = count;
    this.#source = source;
  }

  async run(task: FrameTask, transfer: ArrayBuffer[]): Promise<Reply<FrameOutput>> {
    return this.#leastBusy().run(task, transfer);
  }

  async close(): Promise<void> {
    for (const thread of this.#threads.splice(0)) thread.stop('the pool was closed');
  }

  #leastBusy(): Thread {
    this.#threads = this.#threads.filter((thread) => !thread.isStopped);
    if (this.#threads.length === this.#count) {
      return this.#threads.reduce((best, thread) => (thread.waiting.size < best.waiting.size ? thread : best));
    }
    try {
      const thread = new Thread(this.#setup, this.#source);
      this.#threads.push(thread);
      return thread;
    } catch (cause) {
      throw startFailed(cause);
    }
  }
}
