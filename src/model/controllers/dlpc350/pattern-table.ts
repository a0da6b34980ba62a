import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import { hasTimePerEntry, type TimedLutEntry } from '../../../formats/boards/dlpc350-ini.js';
import { decodeLutEntry, lutEntryOfWord } from '../../../formats/boards/dlpc350-lut.js';
import { ENTRY_BYTES, MAX_ENTRIES, TRIGGER_MODES, wireImageOrder } from '../../../protocols/dlpc350.js';
import { Refusal } from '../picture-commands.js';
import type { Commands, Setting } from './chip.js';

/** The sequence that the commands so far describe. */
export interface Sequence {
  readonly source: Setting<'patternSource'>['source'];
  readonly triggerMode: Setting<'triggerMode'>['mode'];
  readonly entries: readonly TimedLutEntry[];
  /** In the order shown. */
  readonly imageList: readonly number[];
  readonly repeat: boolean;
  readonly patternCount: number;
}

type Settings = {
  [Name in 'patternSource' | 'triggerMode' | 'timing' | 'sequence' | 'variableSequence']: Setting<Name>;
};

const UNWRITTEN: TimedLutEntry = { ...lutEntryOfWord(0), exposureUs: 0, periodUs: 0 };
const ONE_OF_EACH = { entryCount: 1, patternCount: 1, imageCount: 1, repeat: false };

/** The settings of pattern mode, and the three tables behind the mailbox. All are empty at power-on. */
export class PatternTable {
  readonly #settings: Settings = {
    patternSource: { source: 'flash' },
    triggerMode: { mode: 'internal-or-external' },
    timing: { exposureUs: 0, periodUs: 0 },
    sequence: ONE_OF_EACH,
    variableSequence: ONE_OF_EACH,
  };
  readonly #images = new Uint8Array(DLPC350.limits.variableImageListEntries.value);
  readonly #fixedEntries = new Uint8Array(MAX_ENTRIES.fixed * ENTRY_BYTES);
  readonly #variableEntries = new Array<TimedLutEntry>(MAX_ENTRIES.variable).fill(UNWRITTEN);
  #open: Setting<'mailbox'>['open'] = 'none';
  /** In entries. It moves on as data is written. */
  #offset = 0;

  get isMailboxOpen(): boolean {
    return this.#open !== 'none';
  }

  get sequence(): Sequence {
    const { patternSource, triggerMode, timing } = this.#settings;
    const { entryCount, imageCount, repeat, patternCount } = this.#counts;
    const entries = Array.from({ length: entryCount }, (_, i) =>
      this.#isVariable
        ? this.#variableEntries[i]
        : { ...decodeLutEntry(this.#fixedEntries.subarray(i * ENTRY_BYTES)), ...timing },
    );
    const imageList = wireImageOrder([...this.#images.subarray(0, imageCount)]);
    return { source: patternSource.source, triggerMode: triggerMode.mode, entries, imageList, repeat, patternCount };
  }

  /** `beforeChange` may refuse a write that would change the sequence. */
  commands(beforeChange: () => void): Commands {
    const settings = this.#settings;
    const names = Object.keys(settings) as (keyof Settings)[];
    const keep = (name: keyof Settings) => (values: object) => {
      beforeChange();
      Object.assign(settings, { [name]: values });
    };
    return {
      write: {
        ...Object.fromEntries(names.map((name) => [name, keep(name)])),
        mailbox: ({ open }) => (this.#open = open),
        mailboxOffset: ({ offset }) => (this.#offset = offset),
        variableOffset: ({ offset }) => (this.#offset = offset),
        mailboxData: ({ data }) => {
          const { bytes, entryBytes } = this.#openBytes();
          if (data.length % entryBytes !== 0) throw new Refusal('length', `An entry is ${entryBytes} bytes.`);
          this.#checkRoom(data.length / entryBytes, bytes.length / entryBytes);
          beforeChange();
          bytes.set(data, this.#offset * entryBytes);
          this.#offset += data.length / entryBytes;
        },
        variableEntry: (entry) => {
          this.#checkVariableEntry();
          beforeChange();
          this.#variableEntries[this.#offset++] = entry;
        },
      },
      read: {
        ...Object.fromEntries(names.map((name) => [name, () => settings[name]])),
        mailboxData: () => {
          const { bytes, entryBytes } = this.#openBytes();
          const count = this.#open === 'images' ? this.#counts.imageCount : this.#counts.entryCount;
          return { data: bytes.slice(this.#offset * entryBytes, count * entryBytes) };
        },
        variableEntry: () => {
          this.#checkVariableEntry();
          return this.#variableEntries[this.#offset];
        },
      },
    };
  }

  get #isVariable(): boolean {
    return hasTimePerEntry(TRIGGER_MODES.indexOf(this.#settings.triggerMode.mode));
  }

  get #counts(): Setting<'sequence'> {
    return this.#isVariable ? this.#settings.variableSequence : this.#settings.sequence;
  }

  #openBytes(): { bytes: Uint8Array; entryBytes: number } {
    if (this.#open === 'images') return { bytes: this.#images, entryBytes: 1 };
    if (this.#open === 'patterns') return { bytes: this.#fixedEntries, entryBytes: ENTRY_BYTES };
    throw new Refusal('state', 'The mailbox must be open for the image list or the pattern table.');
  }

  #checkVariableEntry(): void {
    if (this.#open !== 'variable') throw new Refusal('state', 'The mailbox must be open for the variable table.');
    this.#checkRoom(1, MAX_ENTRIES.variable);
  }

  #checkRoom(count: number, capacity: number): void {
    if (this.#offset + count > capacity)
      throw new Refusal('length', `That goes beyond the table's ${capacity} entries.`);
  }
}
