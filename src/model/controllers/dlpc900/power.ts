import { formatUs } from '../../log.js';
import type { Timer } from '../../clock.js';
import type { Chip, Commands } from './chip.js';

const LEAST_IDLE_US = 3e6;
/** Standby exercises the mirrors for this long, and then parks them. */
const STANDBY_EXERCISE_US = 120e6;

/** Idle, standby and park, which each take the mirrors from the display mode. */
export class Power {
  isIdle = false;
  isInStandby = false;
  /** By command. */
  isParked = false;
  readonly #chip: Chip;
  #idleSinceUs = 0;
  #standbyTimer: Timer | null = null;

  constructor(chip: Chip) {
    this.#chip = chip;
  }

  /** Why nothing can be shown, if it cannot. */
  get obstacle(): string | undefined {
    if (this.isInStandby) return 'the controller is in standby';
    if (this.isParked) return 'the DMD is parked';
    return this.isIdle ? 'idle mode is on' : undefined;
  }

  /** Whether the power may be removed. */
  get hasFinishedStandby(): boolean {
    return this.isInStandby && this.#standbyTimer === null;
  }

  /** `onChange` stops whatever is showing, and starts it again if nothing stands in the way. */
  commands(hooks: Record<'onChange' | 'onUnpark' | 'onReset', () => void>): Commands {
    const change = (): void => {
      hooks.onChange();
      this.#moveMirrors();
    };
    return {
      write: {
        idle: ({ enabled }) => {
          if (enabled === this.isIdle) return;
          this.#setIdle(enabled);
          change();
        },
        park: ({ enabled }) => {
          if (this.isParked && !enabled) hooks.onUnpark();
          this.isParked = enabled;
          change();
        },
        power: ({ mode }) => {
          if (mode === 'reset') return hooks.onReset();
          if (this.isInStandby === (mode === 'standby')) return;
          this.#setStandby(mode === 'standby');
          change();
        },
      },
      read: {
        idle: () => ({ enabled: this.isIdle }),
        park: () => ({ enabled: this.#chip.board.dmd.isParked }),
        power: () => ({ mode: this.isInStandby ? 'standby' : 'normal' }),
      },
    };
  }

  #setIdle(isIdle: boolean): void {
    const { clock, log } = this.#chip.board;
    const idleUs = clock.nowUs - this.#idleSinceUs;
    if (!isIdle && idleUs < LEAST_IDLE_US) {
      log.violation('IDLE_TOO_SHORT', `Idle mode lasted ${formatUs(idleUs)}, and must last ${LEAST_IDLE_US / 1e6} s.`);
    }
    this.isIdle = isIdle;
    this.#idleSinceUs = clock.nowUs;
  }

  #setStandby(isInStandby: boolean): void {
    this.isInStandby = isInStandby;
    this.#standbyTimer?.cancel();
    this.#standbyTimer = null;
    if (!isInStandby) return;
    this.#standbyTimer = this.#chip.after(STANDBY_EXERCISE_US, () => {
      this.#standbyTimer = null;
      this.#moveMirrors();
    });
  }

  #moveMirrors(): void {
    const { dmd } = this.#chip.board;
    if (this.isParked || this.hasFinishedStandby) dmd.park();
    else dmd.unpark();
    dmd.isBalancing = this.isIdle || this.isInStandby;
  }
}
