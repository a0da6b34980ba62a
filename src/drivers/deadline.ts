import { MicromirrorError } from '../common/errors.js';
import { integer } from '../common/option-table.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

export const TIMEOUT_OPTIONS = {
  timeoutMs: integer(1, 600_000, `how long to wait for each transfer with a board (default: ${DEFAULT_TIMEOUT_MS})`),
};

export function noAnswer(timeoutMs: number): MicromirrorError {
  return new MicromirrorError('TIMEOUT', `The board did not answer within ${timeoutMs} ms. Power it off and on.`);
}

/** Rejects with TIMEOUT unless the task ends in time. Most USB and I2C calls have no time limit of their own. */
export function withDeadline<Result>(task: Promise<Result>, timeoutMs: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(noAnswer(timeoutMs)), timeoutMs);
    task.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
