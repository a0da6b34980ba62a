import type { ResolvedOptions } from '../pipeline/options.js';
import type { FrameOutput, FrameTask } from '../pool/frame-handler.js';
import type { Reply } from '../pool/threads.js';

export interface WorkerSetup {
  readonly options: ResolvedOptions;
  readonly module: WebAssembly.Module;
}

export interface WorkerRequest {
  readonly id: number;
  readonly task: FrameTask;
  /** Comes with a worker's first request. */
  readonly setup?: WorkerSetup;
}

export interface WorkerAnswer {
  readonly id: number;
  readonly reply: Reply<FrameOutput>;
}
