import type { Dlpc900Dmd } from '../../../devices/dmds/dmd.js';
import type { Handlers, Written } from '../../../protocols/commands.js';
import type { DLPC900_COMMANDS } from '../../../protocols/dlpc900.js';
import type { Board } from '../../board.js';
import type { Action, Timer } from '../../clock.js';
import type { Display } from '../../display.js';
import type { FlashStore } from '../../flash/store.js';
import type { Sequencer } from '../../sequencer.js';

export type Table = typeof DLPC900_COMMANDS;
export type Commands = Handlers<Table>;
export type Setting<Name extends keyof Table> = Written<Table, Name>;
export type Mode = Setting<'displayMode'>['mode'];

/** What the groups of commands work on. */
export interface Chip {
  readonly board: Board;
  readonly facts: Dlpc900Dmd;
  readonly display: Display;
  readonly sequencer: Sequencer;
  readonly store: FlashStore;
  /** A timer that dies when the controller halts. */
  readonly after: (delayUs: number, action: Action) => Timer;
}

/** Each kind of failure: the chip's error code, from table 2-12 of the programmer's guide, and the model's violation. */
export const FAILURES = {
  opcode: [3, 'UNKNOWN_COMMAND'],
  state: [5, 'COMMAND_REFUSED'],
  length: [6, 'COMMAND_LENGTH'],
  value: [6, 'COMMAND_VALUE'],
  imageData: [6, 'IMAGE_DATA'],
  absent: [7, 'PATTERN_CONFIGURATION'],
  memory: [8, 'PATTERN_MEMORY'],
  compression: [9, 'IMAGE_DATA'],
  bitPosition: [10, 'PATTERN_NUMBER'],
  notInFlash: [11, 'FLASH_IMAGE'],
  darkTime: [12, 'PATTERN_TIMING'],
  delay: [13, 'TRIGGER_DELAY'],
  exposure: [14, 'EXPOSURE_TOO_SHORT'],
  patternNumber: [15, 'TOO_MANY_ENTRIES'],
  definition: [16, 'PATTERN_CONFIGURATION'],
  imageIndex: [17, 'PATTERN_MEMORY'],
} as const;

/** Thrown by a command's handler. It becomes the controller's last error. */
export class Failure extends Error {
  readonly kind: keyof typeof FAILURES;

  constructor(kind: Failure['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}
