import { messageOf, MicromirrorError, type ErrorCode } from '../common/errors.js';

/** A task's outcome in a form that crosses threads: cloning an error would lose its class and its code. */
export type Reply<Value> = { readonly transfer: ArrayBuffer[] } & (
  { readonly value: Value } | { readonly error: { readonly code: ErrorCode; readonly message: string } }
);

/** The part of a pool that differs between platforms. */
export interface Threads<Task, Value> {
  /** Rejects, with `workerFailed`, only if the worker dies or never starts. */
  run(task: Task, transfer: ArrayBuffer[]): Promise<Reply<Value>>;
  /** Called when no task is running. */
  close(): Promise<void>;
}

export type Handler<Task, Value> = (task: Task) => Promise<Reply<Value>>;

/** One task runs and one waits, so a worker never idles through a round trip. */
export const TASKS_PER_WORKER = 2;

/** How many tasks to have under way. The spare one covers a result that is done but out of turn. */
export function taskWindow(workerCount: number): number {
  return workerCount * TASKS_PER_WORKER + 1;
}

export function workerFailed(cause: unknown): MicromirrorError {
  return new MicromirrorError(
    'WORKER_FAILED',
    `A worker stopped (${messageOf(cause)}). If memory ran out, use fewer \`workers\`; 0 runs without threads.`,
    { cause },
  );
}

/** A fault of ours keeps its stack trace, which would otherwise stay behind in the worker. */
export function errorReply(error: unknown): Reply<never> {
  const { code, message } =
    error instanceof MicromirrorError ? error : workerFailed(error instanceof Error ? error.stack : error);
  return { error: { code, message }, transfer: [] };
}

export function openReply<Value>(reply: Reply<Value>): Value {
  if ('error' in reply) throw new MicromirrorError(reply.error.code, reply.error.message);
  return reply.value;
}

/** Runs tasks on the calling thread. */
export function inlineThreads<Task, Value>(handle: Handler<Task, Value>): Threads<Task, Value> {
  return { run: handle, close: async () => {} };
}
