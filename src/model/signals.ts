import { checkArgument, FUNCTION } from '../common/json-shape.js';
import { describeValue, invalidOption } from '../common/option-table.js';
import { TimerGroup, type Clock } from './clock.js';

/** A signal changing its level. */
export interface Edge {
  readonly name: string;
  readonly level: boolean;
  readonly timeUs: number;
}

/** The board's one-bit signals. Nothing is stored but their levels; a trace is a listener. */
export interface Probe {
  readonly names: readonly string[];
  get(name: string): boolean;
  /** Calls back at every edge until the returned function is called. */
  listen(listener: (edge: Edge) => void): () => void;
}

export class Signals implements Probe {
  readonly names: readonly string[];
  readonly #clock: Clock;
  readonly #levels: Map<string, boolean>;
  readonly #listeners = new Set<(edge: Edge) => void>();

  constructor(clock: Clock, names: readonly string[]) {
    this.#clock = clock;
    this.names = names;
    this.#levels = new Map(names.map((name) => [name, false]));
  }

  get(name: string): boolean {
    const level = this.#levels.get(name);
    if (level !== undefined) return level;
    throw invalidOption(`Unknown signal ${describeValue(name)}. This board has ${this.names.join(', ')}.`);
  }

  /** A signal that this board lacks is a pin left open. */
  set(name: string, level: boolean): void {
    if (this.#levels.get(name) !== !level) return;
    this.#levels.set(name, level);
    for (const listener of this.#listeners) listener({ name, level, timeUs: this.#clock.nowUs });
  }

  pulse(name: string, durationUs: number): void {
    this.set(name, true);
    this.#clock.after(durationUs, () => this.set(name, false));
  }

  listen(listener: (edge: Edge) => void): () => void {
    this.#listeners.add(checkArgument('listener', FUNCTION, listener));
    return () => void this.#listeners.delete(listener);
  }
}

export interface OutputSettings {
  readonly enabled: boolean;
  readonly inverted: boolean;
  /** Of both edges. */
  readonly delayUs: number;
  /** Of the closing edge, where it differs. */
  readonly endDelayUs?: number;
}

/** A trigger output with its enable, polarity and delay. */
export class TriggerOutput {
  readonly #signals: Signals;
  readonly #name: string;
  readonly #timers: TimerGroup;
  #settings: OutputSettings = { enabled: false, inverted: false, delayUs: 0 };
  #isActive = false;

  constructor(clock: Clock, signals: Signals, name: string) {
    this.#signals = signals;
    this.#name = name;
    this.#timers = new TimerGroup(clock);
  }

  get settings(): OutputSettings {
    return this.#settings;
  }

  configure(settings: Partial<OutputSettings>): void {
    this.#settings = { ...this.#settings, ...settings };
    this.set(this.#isActive);
  }

  set(isActive: boolean): void {
    this.#isActive = isActive;
    const { enabled, inverted } = this.#settings;
    this.#signals.set(this.#name, enabled && isActive !== inverted);
  }

  /** Times are from now, before the delays. With no `endUs` the output stays active. */
  schedule(startUs: number, endUs?: number): void {
    const { delayUs, endDelayUs = delayUs } = this.#settings;
    this.#timers.after(startUs + delayUs, () => this.set(true));
    if (endUs !== undefined) this.#timers.after(Math.max(endUs + endDelayUs, startUs + delayUs), () => this.set(false));
  }

  cancel(): void {
    this.#timers.cancel();
    this.set(false);
  }
}
