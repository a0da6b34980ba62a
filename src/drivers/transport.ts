import { checkArgument, FUNCTION, record } from '../common/json-shape.js';
import { messageOf, MicromirrorError } from '../common/errors.js';

/** The wire to a controller, real or modelled. A transfer that fails or is never answered rejects. */
export interface Transport {
  /** One I2C write without the address, or one 64-byte HID report without the report ID. */
  write(bytes: Uint8Array): Promise<void>;
  /** One I2C read of `length` bytes, or the next HID report. */
  read(length: number): Promise<Uint8Array>;
  /** Lets time pass: a board's transport sleeps, and the model advances its clock. Drivers wait in no other way. */
  wait(durationUs: number): Promise<void>;
  /** Opens a USB device again after it has restarted. Rejects while it is away. */
  reconnect?(): Promise<void>;
  close?(): Promise<void>;
  /** True if nothing is listening, so that replies mean nothing and drivers do not judge them. */
  readonly dryRun?: boolean;
}

const TRANSPORT = record({ write: FUNCTION, read: FUNCTION, wait: FUNCTION });

export function checkTransport(transport: Transport): void {
  checkArgument('transport', TRANSPORT, transport);
}

/** `wait` for real boards. */
export function sleep(durationUs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, Math.ceil(durationUs / 1000)));
}

export interface Patience {
  readonly intervalUs: number;
  readonly timeoutUs: number;
  /** Completes "Gave up waiting for ...". */
  readonly goal: string;
  /** What to do about it, where that is not to check the power and the cable. */
  readonly cure?: string;
}

/** Asks until the answer is yes. The timeout counts the transport's time, so it holds on the model's clock too. */
export async function pollUntil(
  transport: Transport,
  isDone: () => Promise<boolean>,
  { intervalUs, timeoutUs, goal, cure = "Check the board's power and cable, and try again." }: Patience,
): Promise<void> {
  for (let waitedUs = 0; !(await isDone()) && !transport.dryRun; waitedUs += intervalUs) {
    if (waitedUs >= timeoutUs) {
      throw new MicromirrorError('TIMEOUT', `Gave up after ${timeoutUs / 1e6} s of waiting for ${goal}. ${cure}`);
    }
    await transport.wait(intervalUs);
  }
}

export function boardError(message: string, cause?: unknown): MicromirrorError {
  return new MicromirrorError('BOARD_ERROR', message, { cause });
}

export function closedError(link: string, reason?: string): MicromirrorError {
  return new MicromirrorError('CLOSED', `${reason ? `${reason} ` : ''}The ${link} transport is closed. Open it again.`);
}

export function usbFailure(cause: unknown): MicromirrorError {
  return boardError(`A USB transfer failed (${messageOf(cause)}). Check the board's power and cable.`, cause);
}

/** For `catch`, where a board may fairly say no. A timeout, or a fault of ours, is thrown on. */
export function unlessRefusal(error: unknown): false {
  if (error instanceof MicromirrorError && error.code === 'BOARD_ERROR') return false;
  throw error;
}
