import type { Chipset } from '../devices/chipsets.js';
import type { Device } from '../devices/devices.js';
import type { PmicFacts } from '../devices/pmics.js';
import type { PatternBlockOptions } from '../formats/boards/pattern-lines.js';
import type { ConvertOptions } from '../pipeline/options.js';
import type { Bench } from './bench.js';
import { Clock } from './clock.js';
import { railsOf } from './parts/dmd-supplies.js';
import { Dmd } from './parts/dmd.js';
import { SpiFlash } from './flash/spi-flash.js';
import { LED_SIGNALS, Leds, type LedSettings } from './parts/leds.js';
import { SumPool } from './light/mirror-sums.js';
import { Player } from './light/player.js';
import { Log } from './log.js';
import { Pmic, type SupplySettings } from './parts/pmic.js';
import { Signals } from './signals.js';

/** Options of the engine that the controller's pixels go through. */
export type PictureOptions = Omit<ConvertOptions, 'device'>;

/** What a board does with patterns, where that is not published. */
export interface PatternWiring extends Omit<PatternBlockOptions, 'device'> {
  /** The bits of an RGB pixel, such as "G0", in the order shown. */
  readonly planeOrder?: readonly string[];
  /** The time that a DLPC350 takes to load an image from flash. */
  readonly imageLoadUs?: number;
}

/** Everything but the controller. */
export interface Board extends Bench {
  readonly dmd: Dmd;
  readonly leds: Leds;
  readonly pmic: Pmic;
  readonly flash: SpiFlash;
  readonly player: Player;
  readonly wiring: PatternWiring;
  /** What the firmware was built with. Commands override it. */
  pictureOptions: PictureOptions;
  /** What the light sensor reads, from 0 to 1. */
  ambientLight: number;
}

export interface BoardPlan extends SupplySettings, LedSettings {
  readonly device: Device;
  readonly chipset: Chipset;
  readonly pmic: PmicFacts;
  readonly wiring: PatternWiring;
  readonly flash: Uint8Array;
  readonly balanceWhenIdle: boolean;
  readonly ambientLight: number;
  readonly pictureOptions: PictureOptions;
}

function signalNames({ chipset }: BoardPlan): string[] {
  const rails = railsOf(chipset.supplies).map(({ name }) => name);
  const triggers = Object.values(chipset.triggers ?? {}).sort();
  const power = ['PROJ_ON', 'PARKZ', 'RESETZ', 'HOST_IRQ', ...rails, 'DMD_PARKED'];
  return [
    ...power,
    'HOST_BUS',
    'VSYNC',
    ...chipset.inputs,
    ...triggers,
    ...chipset.outputs,
    'DMD_RESET',
    ...LED_SIGNALS,
  ];
}

export async function createBoard(plan: BoardPlan): Promise<Board> {
  const { device, chipset, pictureOptions, wiring, ambientLight } = plan;
  const clock = new Clock();
  const log = new Log(clock);
  const signals = new Signals(clock, signalNames(plan));
  const bench = { device, chipset, clock, log, signals, sums: await SumPool.create(device) };
  const dmd = new Dmd(bench, plan.balanceWhenIdle);
  const leds = new Leds(bench, plan.pmic, plan);
  const flash = new SpiFlash(clock, log, chipset.flash, plan.flash);
  const [logicRail] = dmd.supplies.rules.logic;
  signals.listen(({ name, level }) => {
    if (name === logicRail.name && !level) flash.interrupt('Power was lost');
  });
  const pmic = new Pmic(bench, dmd, plan.pmic, plan);
  return {
    ...bench,
    dmd,
    leds,
    flash,
    pmic,
    player: new Player(bench, dmd, leds),
    pictureOptions,
    wiring,
    ambientLight,
  };
}
