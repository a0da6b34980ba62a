// Ends our child processes if we die, even by SIGKILL. FFmpeg alone would notice only at its next write.
import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';

/** Each line of its input lists the children that are alive. The input ends when we do. */
const SCRIPT = `
  let text = '\\n';
  process.stdin.setEncoding('latin1').on('data', (more) => (text = (text + more).split('\\n').slice(-2).join('\\n')));
  process.stdin.on('close', () => {
    for (const pid of text.split('\\n')[0].match(/\\d+/g) ?? []) try { process.kill(Number(pid), 'SIGKILL'); } catch {}
  });`;

/** Long enough for one watchdog to serve a whole run of files. */
const IDLE_MS = 1000;

const children = new Set<number>();
let watchdog: Socket | undefined;
let idleTimer: NodeJS.Timeout | undefined;

function start(): Socket | undefined {
  const env = { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' };
  // A group of its own keeps it out of the reach of Ctrl-C.
  const started = spawn(process.execPath, ['-e', SCRIPT], { env, stdio: ['pipe', 'ignore', 'ignore'], detached: true });
  started.on('error', () => {}).unref();
  return (started.stdin as Socket | undefined)?.on('error', () => {}).unref();
}

function stop(): void {
  watchdog?.end();
  watchdog = undefined;
}

function report(): void {
  clearTimeout(idleTimer);
  (watchdog ??= start())?.write(`${[...children].join(' ')}\n`);
  if (children.size === 0) idleTimer = setTimeout(stop, IDLE_MS).unref();
}

/** Makes sure that `child` does not outlive this process. On Windows, Node sees to that itself. */
export function watch(child: ChildProcess): void {
  const { pid } = child;
  if (pid === undefined || process.platform === 'win32') return;
  children.add(pid);
  report();
  child.once('exit', () => {
    children.delete(pid);
    report();
  });
}
