// The entry of a pool's Web Worker.

import { createFrameHandler, type FrameOutput, type FrameTask } from '../pool/frame-handler.js';
import { errorReply, type Handler, type Reply } from '../pool/threads.js';
import { useWasmModule } from '../wasm/module.js';
import type { WorkerAnswer, WorkerRequest } from './messages.js';

let handle: Handler<FrameTask, FrameOutput> | undefined;

async function replyTo({ task, setup }: WorkerRequest): Promise<Reply<FrameOutput>> {
  try {
    if (setup) {
      useWasmModule(setup.module);
      handle = createFrameHandler(setup.options);
    }
    if (!handle) throw new Error('it was given no options');
    return await handle(task);
  } catch (error) {
    return errorReply(error);
  }
}

globalThis.onmessage = async ({ data: request }: MessageEvent<WorkerRequest>): Promise<void> => {
  const reply = await replyTo(request);
  postMessage({ id: request.id, reply } satisfies WorkerAnswer, { transfer: reply.transfer });
};

// Which request was lost is unknown. An uncaught error reaches the pool, which then fails them all.
globalThis.onmessageerror = (): never => {
  throw new Error('a message to it could not be read');
};
