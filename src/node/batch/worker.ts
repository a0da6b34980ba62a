// The entry of a worker thread. It serves either a pool of frames or a batch of files.

import { workerData } from 'node:worker_threads';
import type * as Piscina from 'piscina';
import type { PlaneFormat } from '../../formats/planes/plane-files.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { createFrameHandler } from '../../pool/frame-handler.js';
import type { Handler } from '../../pool/threads.js';
import { useWasmModule } from '../../wasm/module.js';

export interface WorkerSetup {
  readonly options: ResolvedOptions;
  /** Given for a batch of files. */
  readonly format?: PlaneFormat;
}

export interface WorkerData extends WorkerSetup {
  /** The main thread's, so that it is compiled once, or not at all if the user supplied it. */
  readonly module: WebAssembly.Module;
}

async function createHandler({ options, format, module }: WorkerData): Promise<Handler<never, unknown>> {
  useWasmModule(module);
  return format ? (await import('./file-handler.js')).createFileHandler(options, format) : createFrameHandler(options);
}

const starting = createHandler(workerData as WorkerData);
let piscina: Promise<typeof Piscina> | undefined;

export default async function handle(task: never): Promise<unknown> {
  const reply = await (await starting)(task);
  if (reply.transfer.length === 0) return reply;
  // Loading it takes as long as converting a frame, and a worker that writes its own files has nothing to move.
  const { move, transferableSymbol, valueSymbol } = await (piscina ??= import('piscina'));
  return move({ [transferableSymbol]: reply.transfer, [valueSymbol]: reply } as never);
}
