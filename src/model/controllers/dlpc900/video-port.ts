import { formatSize, type Size } from '../../../common/size.js';
import { DLPC900 } from '../../../devices/controllers/dlpc900.js';
import { VSYNC_PATIENCE_FRAMES } from '../../controller.js';
import { keptSettings } from '../picture-commands.js';
import type { Chip, Commands, Setting } from './chip.js';

type Settings = { [Name in 'receiver' | 'videoPort' | 'channelSwap']: Setting<Name> };

/** Swaps channels A and B, which on TI's boards gives the source's own colours. */
const USUAL_SWAP = 4;

/** The HDMI and DisplayPort receiver, and the lock to its source. The source is plugged into both sockets. */
export class VideoPort {
  readonly #chip: Chip;
  readonly #settings: Settings = {
    receiver: { input: 'off' },
    videoPort: { port: '1' },
    channelSwap: { secondPort: false, order: USUAL_SWAP },
  };
  #lockedUntilUs = -Infinity;
  /** Whether a source runs whose frames are not simulated. It is on whichever input is selected. */
  hasUnseenSource = false;

  constructor(chip: Chip) {
    this.#chip = chip;
  }

  get isReceiving(): boolean {
    return this.#settings.receiver.input !== 'off';
  }

  get isLocked(): boolean {
    return this.hasUnseenSource || this.#chip.board.clock.nowUs <= this.#lockedUntilUs;
  }

  get status(): Record<'sourceLocked' | 'port1SyncValid' | 'port2SyncValid', boolean> {
    const { isLocked } = this;
    const { port } = this.#settings.videoPort;
    return {
      sourceLocked: isLocked,
      port1SyncValid: isLocked && port !== '2',
      port2SyncValid: isLocked && port !== '1',
    };
  }

  commands(): Commands {
    const { log } = this.#chip.board;
    const kept = keptSettings(this.#settings, {
      channelSwap: ({ order }) => order !== USUAL_SWAP && log.notModelled('Another order of the colour channels'),
    });
    const receiver = (values: Setting<'receiver'>): void => {
      if (values.input !== this.#settings.receiver.input) this.#lockedUntilUs = -Infinity;
      kept.write.receiver(values);
    };
    return { write: { ...kept.write, receiver }, read: kept.read };
  }

  /** One VSYNC. The controller locks at the first, if it can take the source. */
  sync(size: Size, fps: number): void {
    const { board, facts } = this.#chip;
    this.hasUnseenSource = false;
    if (!this.isReceiving) return;
    const fits = facts.controllerCount === 1 || formatSize(size) === formatSize(facts);
    if (!fits) {
      const sizes = `takes only ${formatSize(facts)}, not ${formatSize(size)}`;
      board.log.violation('SOURCE_SIZE', `A pair of DLPC900s cannot scale, so the ${facts.id} ${sizes}.`);
    }
    const canLock = fits && fps <= DLPC900.limits.maxFps.value;
    this.#lockedUntilUs = canLock ? board.clock.nowUs + (VSYNC_PATIENCE_FRAMES * 1e6) / fps : -Infinity;
  }
}
