import { Worker } from 'node:worker_threads';

/** An orphan gets a new parent on POSIX. On Windows, and behind a wrapper, only asking for the process tells. */
const WATCHER = `
const { parent, watched } = require('node:worker_threads').workerData;
function isGone(pid) {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return error.code === 'ESRCH';
  }
}
let signal = 'SIGTERM';
setInterval(() => {
  if (process.ppid === parent && !isGone(watched)) return;
  process.kill(process.pid, signal);
  signal = 'SIGKILL';
}, 200);
`;

/**
 * Ends this process soon after its parent, or the process `watched`, has ended. The end of the input is not enough:
 * a fork may hold the pipe open, and a long request reads nothing. A thread watches, since the main one blocks.
 */
export function watchParent(watched: number = process.ppid): void {
  // Without these two, the thread would open our standard streams, which makes their descriptors non-blocking.
  const streams = { stdout: true, stderr: true };
  new Worker(WATCHER, { eval: true, execArgv: [], workerData: { parent: process.ppid, watched }, ...streams }).unref();
}
