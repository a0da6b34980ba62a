import { latin1Bytes } from '../../../common/bytes.js';
import type { Frame } from '../../../pipeline/frame.js';
import type { ParsedCommand } from '../../../protocols/commands.js';
import type { PictureOptions } from '../../board.js';
import type { Timer } from '../../clock.js';
import { ALL_LEDS, maskOfChoice } from '../../parts/leds.js';
import { currentsOf, flipOf, keptSettings, mergeHandlers } from '../picture-commands.js';
import { Failure, type Chip, type Commands, type Mode, type Setting, type Table } from './chip.js';
import { modesOf, NEEDS_STOP, STANDBY_READS } from './command-modes.js';
import { ImageMemory } from './image-memory.js';
import { PatternTable } from './pattern-table.js';
import { Playback } from './playback.js';
import { Power } from './power.js';
import { Triggers } from './triggers.js';
import { VideoPort } from './video-port.js';

type Settings = { [Name in 'longAxisFlip' | 'shortAxisFlip' | 'ledEnable']: Setting<Name> };

const VIDEO_PATTERN_CHANGE_US = 300_000;
/** 6.0.0, the first firmware that has every modelled command. Hosts choose what to send by it. */
const VERSION = 6 * 2 ** 24;
const FIRMWARE_TAG = 'micromirror model\0';

/** The firmware: the four display modes, run control and the status bytes. It starts in pre-stored mode, stopped. */
export class Application {
  readonly memory: ImageMemory;
  readonly port: VideoPort;
  readonly power: Power;
  readonly #chip: Chip;
  readonly #table: PatternTable;
  readonly #triggers: Triggers;
  readonly #settings: Settings = {
    longAxisFlip: { enabled: false },
    shortAxisFlip: { enabled: false },
    ledEnable: { red: false, green: false, blue: false, sequencer: true },
  };
  #mode: Mode = 'pre-stored';
  #modeChange: Timer | null = null;
  #playback: Playback | null = null;

  constructor(chip: Chip) {
    this.#chip = chip;
    this.memory = new ImageMemory(chip);
    this.port = new VideoPort(chip);
    this.power = new Power(chip);
    this.#table = new PatternTable(chip, this.memory);
    this.#triggers = new Triggers(chip);
  }

  get mode(): Mode {
    return this.#mode;
  }

  get usesVideoPort(): boolean {
    const isStreaming = this.#mode === 'video-pattern' && this.#runState === 'start';
    return this.port.isReceiving && (isStreaming || this.#chip.display.isExternal);
  }

  commands(onReset: () => void): Commands {
    const { display, board, facts } = this.#chip;
    const flip = (): void => display.configure({ flip: this.#flip });
    const kept = keptSettings(this.#settings, {
      longAxisFlip: flip,
      shortAxisFlip: flip,
      ledEnable: (choice) => (board.leds.enabled = choice.sequencer ? ALL_LEDS : maskOfChoice(choice)),
    });
    const own: Commands = {
      write: {
        displayMode: ({ mode }) => this.#changeMode(mode),
        patternControl: ({ action }) => (action === 'start' ? this.#start() : this.#playback?.halt(action)),
        ledCurrent: ({ red, green, blue }) => board.leds.setCodes([red, green, blue]),
      },
      read: {
        displayMode: () => ({ mode: this.#mode }),
        ledCurrent: () => currentsOf(board.leds.codes),
        versions: () => ({ application: VERSION, api: VERSION, softwareConfig: VERSION, sequencerConfig: VERSION }),
        dmdType: () => ({ code: facts.typeCode, tag: latin1Bytes(FIRMWARE_TAG) }),
        systemStatus: () => ({ memoryTestPassed: true }),
        hardwareStatus: () => ({
          initialized: true,
          secondaryReady: facts.controllerCount === 2,
          sequencerAbort: this.#playback?.hasAborted,
        }),
        mainStatus: () => ({
          parked: board.dmd.isParked,
          sequencerRunning: display.isExternal || this.#runState === 'start',
          ...this.port.status,
        }),
      },
    };
    const power = this.power.commands({
      onChange: () => this.#showMode(),
      onUnpark: () => (this.#table.sequence = null),
      onReset,
    });
    const parts = [this.memory.commands, this.#table.commands, this.#triggers.commands(), this.port.commands()];
    return mergeHandlers([...parts, power, kept, own]);
  }

  /** Refuses a command that the present state does not allow. */
  admit(command: ParsedCommand<Table>): void {
    const isWaking = command.name === 'power' && command.direction === 'write' && command.values.mode === 'normal';
    const isStatus = command.direction === 'read' && STANDBY_READS.includes(command.name);
    if (this.power.isInStandby && !isWaking && !isStatus) {
      throw new Failure('state', 'In standby the controller takes only the return to normal.');
    }
    if (command.direction === 'read') return;
    const modes = modesOf(command.name);
    if (modes && !modes.includes(this.#mode)) {
      throw new Failure('state', `The mode is ${this.#mode}, and must be ${modes.join(' or ')}.`);
    }
    if (this.#runState !== 'stop' && NEEDS_STOP.includes(command.name)) {
      throw new Failure('state', 'The patterns must be stopped first.');
    }
  }

  /** Input 1 lets a waiting pattern go. Input 2 starts and stops the table. */
  onTrigger(name: string, level: boolean): void {
    const { triggerIn1, triggerIn2 } = this.#triggers.settings;
    if (name === 'TRIG_IN_1') {
      if (level === (triggerIn1.edge === 'rising')) this.#chip.sequencer.trigger();
    } else if (level === triggerIn2.invert) this.#playback?.halt('stop');
    else if (this.#mode !== 'video') this.#start();
  }

  /** One frame of video-pattern mode. */
  async showPatterns(frame: Frame, fps: number): Promise<void> {
    this.#playback?.showFrame(await this.#chip.display.slicePatterns(frame, this.#flip), fps);
  }

  get #runState(): Playback['state'] {
    return this.#playback?.state ?? 'stop';
  }

  get #flip(): PictureOptions['flip'] {
    return flipOf(this.#settings.longAxisFlip.enabled, this.#settings.shortAxisFlip.enabled);
  }

  #changeMode(mode: Mode): void {
    const enter = (): void => {
      this.#mode = mode;
      this.#playback = null;
      this.#table.selectMode(mode);
      if (!this.power.obstacle) this.#showMode();
    };
    this.#modeChange?.cancel();
    if (mode === 'video' && this.power.isIdle) throw new Failure('state', 'Idle mode must be turned off first.');
    if (mode !== 'video-pattern' || this.#mode === mode) return enter();
    if (this.#mode !== 'video' || !this.port.isLocked) {
      const lack = this.#mode === 'video' ? 'no source is locked' : `the mode is ${this.#mode}`;
      throw new Failure('state', `Video-pattern mode is reached from video mode with a locked source, but ${lack}.`);
    }
    this.#modeChange = this.#chip.after(VIDEO_PATTERN_CHANGE_US, enter);
  }

  #showMode(): void {
    const { display } = this.#chip;
    this.#playback?.halt('stop');
    if (this.#mode === 'video' && !this.power.obstacle) display.selectExternal();
    else display.stop();
  }

  #start(): void {
    const { obstacle } = this.power;
    if (obstacle) throw new Failure('state', `The patterns cannot start: ${obstacle}.`);
    if (this.#runState === 'stop') {
      this.#playback = new Playback(this.#chip, {
        sequence: this.#table.playable(),
        triggers: this.#triggers,
        blocks: this.#table.blocks,
        pictureOf: this.#mode === 'video-pattern' ? null : (image) => this.memory.picture(image, this.#flip),
        ledsFor: (mask) => (this.#settings.ledEnable.sequencer ? mask : ALL_LEDS),
      });
    }
    if (this.#runState === 'pause') this.#playback?.resume();
  }
}
