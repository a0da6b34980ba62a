import { FAMILY_LIMITS } from '../../../devices/controllers/dlpc347x.js';
import { ledMask, ledsOfMask } from '../../../formats/boards/leds.js';
import type { PatternBlockEntry } from '../../../formats/boards/pattern-block.js';
import { REPEAT_FOREVER } from '../../../protocols/dlpc347x.js';
import { choiceOfMask, maskOfChoice } from '../../parts/leds.js';
import { planeRange } from '../../light/pwm.js';
import type { PatternStep } from '../../sequencer.js';
import { Refusal } from '../picture-commands.js';
import type { Commands, Setting } from './command-types.js';
import type { Chip } from './chip.js';
import { PatternMemory } from './pattern-memory.js';
import { arePlayable, fitStoredSequences } from './pattern-timing.js';

const MAX_ENTRIES = FAMILY_LIMITS.orderEntries.value;

/** Internal pattern mode: the order table, and playing it free-running or on triggers. */
export class InternalPatterns {
  /** Whether the controller is in this mode. */
  isSelected = false;
  readonly #chip: Chip;
  #memory: PatternMemory | string = '';
  #table: readonly PatternBlockEntry[] = [];
  #triggerIn: Setting<'triggerIn'> = { enabled: false, activeHigh: true };
  #place = { entryIndex: 0, patternsShown: 0 };
  #repeatCount = 0;

  constructor(chip: Chip) {
    this.#chip = chip;
    this.#reload();
  }

  readonly commands: Commands = {
    write: {
      triggerIn: (values) => (this.#triggerIn = values),
      patternReady: ({ enabled, activeHigh }) =>
        this.#chip.sequencer.outputs.ready.configure({ enabled, inverted: !activeHigh }),
      orderEntry: (values) => this.#writeEntry(values),
      patternControl: ({ action, repeatCount }) => this.#control(action, repeatCount),
    },
    read: {
      triggerIn: () => this.#triggerIn,
      patternReady: () => {
        const { enabled, inverted } = this.#chip.sequencer.outputs.ready.settings;
        return { enabled, activeHigh: !inverted };
      },
      orderEntry: ({ index }) => {
        if (index >= this.#table.length) throw new Refusal('value', `The table has ${this.#table.length} entries.`);
        const { set, count, leds, invertMask = 0n, exposureUs, preDarkUs, postDarkUs } = this.#table[index];
        const masks = { invertLow: Number(invertMask & 0xffffffffn), invertHigh: Number(invertMask >> 32n) };
        return {
          setIndex: set,
          patternCount: count,
          ...choiceOfMask(ledMask(leds)),
          ...masks,
          exposureUs,
          preDarkUs,
          postDarkUs,
        };
      },
      patternStatus: () => {
        const { sequencer } = this.#chip;
        const [current, next] = [0, 1].map((ahead) =>
          this.#table.at((this.#place.entryIndex + ahead) % this.#table.length),
        );
        return {
          ready: this.isSelected && this.#table.length > 0 && (sequencer.isWaiting || !sequencer.isRunning),
          entryCount: Math.min(this.#table.length, 255),
          ...this.#place,
          setIndex: current?.set ?? 0,
          patternCount: current?.count ?? 0,
          nextSetIndex: next?.set ?? 0,
        };
      },
    },
  };

  onTriggerEdge(level: boolean): void {
    const { enabled, activeHigh } = this.#triggerIn;
    if (this.isSelected && enabled && level === activeHigh) this.#chip.sequencer.trigger();
  }

  #reload(): void {
    this.#memory = PatternMemory.load(this.#chip);
    this.#table = typeof this.#memory === 'string' ? [] : this.#memory.block.order;
  }

  #writeEntry(values: Setting<'orderEntry'>): void {
    const { control, setIndex, patternCount, invertLow, invertHigh, exposureUs, preDarkUs, postDarkUs, entryIndex } =
      values;
    if (control === 'reload') {
      this.#reload();
      if (typeof this.#memory === 'string') throw new Refusal('state', this.#memory);
      return;
    }
    const table = control === 'start' ? [] : this.#table;
    if (!this.#hasRoomFor(table.length + 1)) return;
    const invertMask = (BigInt(invertHigh) << 32n) | BigInt(invertLow);
    const leds = ledsOfMask(maskOfChoice(values));
    this.#table = [
      ...table,
      { set: setIndex, count: patternCount, leds, invertMask, exposureUs, preDarkUs, postDarkUs, entryIndex },
    ];
  }

  #hasRoomFor(entryCount: number): boolean {
    if (entryCount <= MAX_ENTRIES) return true;
    const message = `The order table would have ${entryCount} entries, and the limit is ${MAX_ENTRIES}.`;
    this.#chip.status.failSequence('too-many-entries', 'TOO_MANY_ENTRIES', message);
    return false;
  }

  #control(action: Setting<'patternControl'>['action'], repeatCount: number): void {
    const { sequencer } = this.#chip;
    if (!this.isSelected) {
      // TI's own sample stops the patterns whatever the mode.
      if (action === 'stop') return;
      throw new Refusal('state', 'The controller is not in internal pattern mode.');
    }
    if (action === 'start') this.#start(repeatCount);
    else if (action !== 'reset') sequencer[action]();
    else if (sequencer.isRunning) {
      this.#start(this.#repeatCount);
      sequencer.pause();
    }
  }

  #start(repeatCount: number): void {
    // The patterns are read afresh; the table may be the host's own.
    const memory = (this.#memory = PatternMemory.load(this.#chip));
    if (typeof memory === 'string') throw new Refusal('state', memory);
    const table = this.#table;
    if (table.length === 0) throw new Refusal('state', 'The order table is empty. Reload it from flash first.');
    this.#chip.sequencer.stop();
    if (!this.#hasRoomFor(table.length)) return;
    for (const [i, entry] of table.entries()) {
      const set = memory.block.sets.at(entry.set);
      if (!set || entry.count < 1 || (entry.entryIndex ?? 0) + entry.count > set.patterns.length) {
        throw new Refusal(
          'state',
          `Entry ${i} asks for ${entry.count} patterns of set ${entry.set}, which the flash lacks.`,
        );
      }
      if (!fitStoredSequences(this.#chip, entry, set.depth) || !arePlayable(this.#chip, entry, set.depth)) return;
    }
    this.#repeatCount = repeatCount;
    this.#place = { entryIndex: 0, patternsShown: 0 };
    this.#chip.sequencer.start(this.#steps(memory, table, repeatCount === REPEAT_FOREVER ? Infinity : repeatCount + 1));
  }

  async *#steps(
    memory: PatternMemory,
    table: readonly PatternBlockEntry[],
    passes: number,
  ): AsyncGenerator<PatternStep> {
    for (let pass = 0; pass < passes; pass++) {
      for (const [entryIndex, entry] of table.entries()) {
        const { set, count, invertMask = 0n, exposureUs, preDarkUs, postDarkUs } = entry;
        const parts = [{ planes: planeRange(0, memory.block.sets[set].depth), leds: ledMask(entry.leds) }];
        for (const [shown, pattern] of planeRange(entry.entryIndex ?? 0, count).entries()) {
          this.#place = { entryIndex, patternsShown: shown };
          yield {
            picture: await memory.picture(set, pattern),
            parts,
            invert: ((invertMask >> BigInt(pattern)) & 1n) === 1n,
            exposureUs,
            preDarkUs,
            postDarkUs,
            startsGroup: shown === 0,
            waitsForTrigger: this.#triggerIn.enabled,
          };
        }
        this.#place = { entryIndex, patternsShown: count };
      }
    }
  }
}
