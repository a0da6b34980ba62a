import type { Clock } from './clock.js';

/** A broken rule, or a warning. The same one again only raises `count`; `timeUs` is of the first. */
export interface Violation {
  readonly code: string;
  readonly message: string;
  readonly timeUs: number;
  readonly count: number;
  /** The line of the script that was running, in a simulation that has one. */
  readonly line?: number;
}

/** One pattern's lit time, or one frame from the video port. */
export interface Exposure {
  readonly kind: 'pattern' | 'frame';
  readonly startUs: number;
  readonly durationUs: number;
}

/** Beyond this many different messages under one code, the rest are counted with the last. */
const MAX_MESSAGES_PER_CODE = 100;
const KEPT_EXPOSURES = 4096;

type Entry = { -readonly [Name in keyof Violation]: Violation[Name] };

class Tally {
  readonly entries: Entry[] = [];
  readonly #byCode = new Map<string, Entry[]>();

  add(code: string, message: string, timeUs: number, line?: number): void {
    const known = this.#byCode.get(code) ?? [];
    this.#byCode.set(code, known);
    const same = known.find((entry) => entry.message === message) ?? known[MAX_MESSAGES_PER_CODE - 1];
    if (same) {
      same.count++;
      return;
    }
    const entry = { code, message, timeUs, count: 1, ...(line && { line }) };
    known.push(entry);
    this.entries.push(entry);
  }
}

/** What went wrong and what was shown, in bounded memory. */
export class Log {
  line: number | undefined;
  /** Codes of violations that the simulated host causes, not the user. They are logged as warnings. */
  readonly excused = new Set<string>();
  readonly #clock: Clock;
  readonly #violations = new Tally();
  readonly #warnings = new Tally();
  readonly #exposures: Exposure[] = [];
  readonly exposureListeners = new Set<(exposure: Exposure) => void>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get violations(): readonly Violation[] {
    return this.#violations.entries.map((entry) => ({ ...entry }));
  }

  get warnings(): readonly Violation[] {
    return this.#warnings.entries.map((entry) => ({ ...entry }));
  }

  get exposures(): readonly Exposure[] {
    return this.#exposures.slice(-KEPT_EXPOSURES);
  }

  violation(code: string, message: string): void {
    (this.excused.has(code) ? this.#warnings : this.#violations).add(code, message, this.#clock.nowUs, this.line);
  }

  warning(code: string, message: string): void {
    this.#warnings.add(code, message, this.#clock.nowUs, this.line);
  }

  /** For what the real chip would do and the model does not. */
  notModelled(what: string): void {
    this.warning('NOT_MODELLED', `${what} is not modelled, and has no effect here.`);
  }

  /** Records an exposure that starts now. */
  exposure(kind: Exposure['kind'], durationUs: number): void {
    const exposure = { kind, startUs: this.#clock.nowUs, durationUs };
    if (this.#exposures.push(exposure) >= 2 * KEPT_EXPOSURES) this.#exposures.splice(0, KEPT_EXPOSURES);
    for (const listener of this.exposureListeners) listener(exposure);
  }
}

/** A time as messages show it. */
export function formatUs(durationUs: number): string {
  return `${Number(durationUs.toFixed(1))} µs`;
}
