import {
  checkOptions,
  choice,
  flag,
  invalidOption,
  list,
  pickOptions,
  real,
  required,
  type OptionSpec,
  type OptionsOf,
} from '../common/option-table.js';
import { chipsetOf } from '../devices/chipsets.js';
import { deviceOption, getDevice } from '../devices/devices.js';
import { PMIC_FACTS } from '../devices/pmics.js';
import { BYTES } from '../formats/boards/bytes.js';
import { PATTERN_BLOCK_OPTIONS } from '../formats/boards/pattern-lines.js';
import { planeOrderOption } from '../formats/boards/plane-order.js';
import { FRAME_TIMING_OPTIONS } from '../ratings/video-timing.js';
import { LIMIT_OPTIONS } from '../sequences/options.js';
import { resolveOptions } from '../pipeline/options.js';
import type { BoardPlan, PictureOptions } from './board.js';
import { createFlashImage, loadFlash } from './flash/image.js';

/** Assumed: long enough for every controller's fast park. */
const DEFAULT_HOLD_UP_US = 1000;

const curve = list(
  real(0, 1e9, ''),
  undefined,
  'N,N,...',
  "the LEDs' light at even steps of current, from none to full (default: 0,1)",
);

export const AMBIENT_LIGHT = real(
  0,
  1,
  'what the light sensor of automatic LABB reads: 0 is dark, 1 bright (default: 0.5)',
);

const WIRING_OPTIONS = {
  ...PATTERN_BLOCK_OPTIONS,
  planeOrder: planeOrderOption,
  imageLoadUs: LIMIT_OPTIONS.imageLoadUs,
};

export const HARDWARE_OPTIONS = {
  pmic: choice(['dlpa3000', 'dlpa3005', 'dlpa1000', 'dlpa3085'], "the PMIC (default: the device's first)"),
  senseOhms: real(0.001, 10, "DLPA300x: the LED sense resistor (default: the one for the PMIC's full current)"),
  ledCurve: {
    ...curve,
    accept: (value) => ((value as unknown[]).length > 1 ? curve.accept(value) : undefined),
  } as typeof curve,
  balanceWhenIdle: flag('flip every mirror at 50/50 whenever no picture or pattern is on the DMD (default: all off)'),
  ambientLight: AMBIENT_LIGHT,
  ...WIRING_OPTIONS,
};

/** How a source sends its frames. */
export const VIDEO_SOURCE_OPTIONS = {
  ...FRAME_TIMING_OPTIONS,
  vsyncPolarity: choice(['high', 'low'], 'the active level of VSYNC (default: what the controller expects)'),
  hsyncPolarity: choice(['high', 'low'], 'the active level of HSYNC (default: what the controller expects)'),
};

export const BOARD_OPTIONS = { device: deviceOption, ...HARDWARE_OPTIONS };

const PICTURE: OptionSpec<PictureOptions> = {
  help: "the engine options that the firmware starts with (default: the engine's own)",
  expected: "an object of the engine's options",
  accept: (value) => (typeof value === 'object' && !Array.isArray(value) ? (value as PictureOptions) : undefined),
};

const PROJECTOR_OPTIONS = {
  ...BOARD_OPTIONS,
  flash: { ...BYTES, help: 'the contents of a saved flash (default: a stock image from createFlashImage)' },
  picture: PICTURE,
  underVoltageVolts: real(0.1, 30, "the supply voltage below which the PMIC shuts down (default: the PMIC's own)"),
  holdUpUs: real(0, 1e9, `microseconds that the rails hold after the supply fails (default: ${DEFAULT_HOLD_UP_US})`),
};

/** `flash` is a saved flash, and `picture` holds the engine options that the firmware starts with. */
export type ProjectorOptions = OptionsOf<typeof PROJECTOR_OPTIONS> & { device: string };

export function checkPictureOptions(device: string, options: PictureOptions): PictureOptions {
  resolveOptions({ ...options, device });
  return structuredClone(options);
}

export async function planBoard(options: ProjectorOptions): Promise<BoardPlan> {
  const given = checkOptions(PROJECTOR_OPTIONS, options);
  const device = getDevice(required(given.device, 'device', 'dlp4710 or dlp4500'));
  const chipset = chipsetOf(device);
  if (given.pmic && !device.pmics.includes(given.pmic)) {
    if (chipset.unnamedPmic === 'unknown')
      throw invalidOption(`The ${device.id}'s PMIC is unknown. Leave \`pmic\` out.`);
    throw invalidOption(
      `The ${device.id} does not work with \`pmic\` ${given.pmic}. It takes ${device.pmics.join(' or ') || 'none'}.`,
    );
  }
  const pmic = PMIC_FACTS[given.pmic ?? device.pmics.at(0) ?? chipset.unnamedPmic ?? 'none'];
  if (given.senseOhms && !pmic.senseVolts)
    throw invalidOption('`senseOhms` is for the DLPA3000 and DLPA3005. Leave it out.');
  return {
    device,
    chipset,
    pmic,
    senseOhms: given.senseOhms,
    ledCurve: given.ledCurve,
    balanceWhenIdle: given.balanceWhenIdle ?? false,
    ambientLight: given.ambientLight ?? 0.5,
    underVoltageVolts: given.underVoltageVolts ?? pmic.underVoltageVolts,
    holdUpUs: given.holdUpUs ?? DEFAULT_HOLD_UP_US,
    wiring: pickOptions(WIRING_OPTIONS, given),
    pictureOptions: checkPictureOptions(device.id, given.picture ?? {}),
    flash: given.flash ? loadFlash(chipset, given.flash) : await createFlashImage({ device: device.id }),
  };
}
