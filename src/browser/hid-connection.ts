import { MicromirrorError } from '../common/errors.js';
import { cannotOpen, reserve } from '../drivers/bridge/transport.js';
import { withDeadline } from '../drivers/deadline.js';
import { boardError, closedError, usbFailure } from '../drivers/transport.js';
import type { UsbIds } from '../drivers/usb-link.js';
import { deviceApi } from './permission.js';

/** The part of WebHID's HIDDevice that the transport uses. */
export interface HidBoard extends UsbIds, EventTarget {
  readonly opened: boolean;
  readonly collections: readonly { readonly usagePage?: number }[];
  open(): Promise<void>;
  close(): Promise<void>;
  sendReport(reportId: number, data: BufferSource): Promise<void>;
}

/** These controllers do not number their reports. */
const REPORT_ID = 0;

/** An open board, and the reports that it has sent and nobody has read. */
export class HidConnection {
  readonly board: HidBoard;
  /** Whether it has left the USB bus, by restarting or by being unplugged. */
  isGone = false;
  readonly #timeoutMs: number;
  readonly #release: () => void;
  readonly #reports: Uint8Array[] = [];
  readonly #readers: ((report: Uint8Array) => void)[] = [];
  /** Rejects each transfer that is under way. */
  readonly #aborts = new Set<(error: MicromirrorError) => void>();
  #closing: Promise<void> | undefined;

  private constructor(board: HidBoard, timeoutMs: number) {
    this.board = board;
    this.#timeoutMs = timeoutMs;
    this.#release = reserve(board);
  }

  static async open(board: HidBoard, timeoutMs: number): Promise<HidConnection> {
    const api = deviceApi('hid');
    const connection = new HidConnection(board, timeoutMs);
    try {
      if (!board.opened) await withDeadline(board.open(), timeoutMs);
    } catch (cause) {
      connection.#release();
      throw cause instanceof MicromirrorError ? cause : cannotOpen(cause);
    }
    board.addEventListener('inputreport', connection.#onReport);
    api.addEventListener?.('disconnect', connection.#onDisconnect);
    return connection;
  }

  readonly #onReport = (event: Event): void => {
    const { buffer, byteOffset, byteLength } = (event as Event & { data: DataView }).data;
    const report = new Uint8Array(buffer, byteOffset, byteLength).slice();
    const reader = this.#readers.shift();
    if (reader) reader(report);
    else this.#reports.push(report);
  };

  readonly #onDisconnect = (event: Event): void => {
    if ((event as Event & { device: HidBoard }).device !== this.board) return;
    this.isGone = true;
    void this.close();
  };

  write(report: Uint8Array): Promise<void> {
    return this.#transfer(() => this.board.sendReport(REPORT_ID, new Uint8Array(report)));
  }

  read(): Promise<Uint8Array> {
    return this.#transfer(async () => this.#reports.shift() ?? new Promise((resolve) => this.#readers.push(resolve)));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    for (const abort of this.#aborts) abort(this.#whyClosed());
    this.board.removeEventListener('inputreport', this.#onReport);
    deviceApi('hid').removeEventListener?.('disconnect', this.#onDisconnect);
    // A board that has restarted is gone already.
    await withDeadline(this.board.close(), this.#timeoutMs).catch(() => undefined);
    this.#release();
  }

  #whyClosed(): MicromirrorError {
    return this.isGone ? boardError('The board was disconnected. Check its power and cable.') : closedError('USB');
  }

  async #transfer<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw this.#whyClosed();
    let abort!: (error: MicromirrorError) => void;
    const aborted = new Promise<never>((_, reject) => (abort = reject));
    this.#aborts.add(abort);
    try {
      return await withDeadline(Promise.race([task(), aborted]), this.#timeoutMs);
    } catch (cause) {
      if (!(cause instanceof MicromirrorError)) throw usbFailure(cause);
      // A reply that came late would be taken for the answer to the next command.
      if (cause.code === 'TIMEOUT') await this.close();
      throw cause;
    } finally {
      this.#aborts.delete(abort);
    }
  }
}
