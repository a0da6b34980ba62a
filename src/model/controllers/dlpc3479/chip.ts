import type { Board } from '../../board.js';
import type { Display } from '../../display.js';
import type { FlashStore } from '../../flash/store.js';
import type { Sequencer } from '../../sequencer.js';
import type { Status } from './status.js';

/** What the groups of commands work on. */
export interface Chip {
  readonly board: Board;
  readonly display: Display;
  readonly sequencer: Sequencer;
  readonly store: FlashStore;
  readonly status: Status;
}
