import { withProgress, type ReportingJob } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * `withProgress`, for a job that deletes its unfinished files when it fails. Ctrl-C makes its next report fail, and ends
 * the process once the job has tidied up. A second Ctrl-C ends it at once.
 */
export async function withStoppableProgress<Result>(noun: string, run: ReportingJob<Result>): Promise<Result> {
  let isListening = false;
  let received: NodeJS.Signals | undefined;
  const stopListening = (): void => SIGNALS.forEach((signal) => process.off(signal, onSignal));
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal;
    stopListening();
  };
  try {
    return await withProgress(noun, (draw, clearBar) =>
      run((progress) => {
        if (received) throw new Error(`Stopped by ${received}.`);
        // Until the first report there is little to delete, and no report by which to stop.
        if (!isListening) SIGNALS.forEach((signal) => process.on(signal, onSignal));
        isListening = true;
        draw(progress);
      }, clearBar),
    );
  } finally {
    stopListening();
    if (received) process.kill(process.pid, received);
  }
}
