// Closes the open bridges before the process ends. Giving a bus back takes USB transfers, so `exit` is too late for it.
import type { WatchHost } from '../../drivers/bridge/transport.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const closers = new Set<Parameters<WatchHost>[0]>();

function closeAll(reason: string): Promise<unknown> {
  return Promise.all([...closers].map((close) => close(reason)));
}

/** A listener keeps a signal from ending the process, so it is sent again, unless the program listens for it too. */
function onSignal(signal: NodeJS.Signals): void {
  const isHandled = process.listenerCount(signal) > 1;
  void closeAll(`The program got ${signal}.`).then(() => isHandled || process.kill(process.pid, signal));
}

function onEnd(): void {
  void closeAll('The program ended.');
}

export const watchProcess: WatchHost = (close) => {
  if (closers.size === 0) {
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
    process.on('beforeExit', onEnd);
  }
  closers.add(close);
  return () => {
    closers.delete(close);
    if (closers.size > 0) return;
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off('beforeExit', onEnd);
  };
};
