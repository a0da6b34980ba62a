import { MicromirrorError } from '../../common/errors.js';
import {
  checkOptions,
  integer,
  invalidOption,
  list,
  required,
  type OptionSpec,
  type OptionsOf,
} from '../../common/option-table.js';
import { chipsetOf, type Chipset } from '../../devices/chipsets.js';
import { deviceOption, getDevice } from '../../devices/devices.js';
import { encodeBoardImage } from '../../formats/boards/board-image.js';
import { BYTES } from '../../formats/boards/bytes.js';
import { packFrame } from '../../formats/streams/pack-frame.js';
import { drawTestPattern } from '../../patterns/generate/test-patterns.js';
import type { Frame } from '../../pipeline/frame.js';
import { stockFirmware } from '../controllers/dlpc350/firmware.js';
import {
  checkFits,
  encodeDegamma,
  encodeDirectory,
  encodeFirmware,
  encodeList,
  encodeSplash,
  MIN_FLASH_BYTES,
  planRegions,
  REGION_NAMES,
} from './layout.js';

/** Its fields are checked when it is packed. */
const FRAME: OptionSpec<Frame> = { help: '', expected: 'a frame', accept: (value) => value as Frame | undefined };

const FLASH_IMAGE_OPTIONS = {
  device: deviceOption,
  sizeBytes: integer(
    MIN_FLASH_BYTES,
    2 ** 30,
    "the size of the flash, rounded up to a power of two (default: the chipset's usual size)",
  ),
  splashes: list(
    FRAME,
    undefined,
    'FRAME,...',
    'the splash screens (default: four test patterns; none for a DLPC350 or DLPC900, whose images these are)',
  ),
  batchFiles: list(
    list(BYTES, undefined, 'COMMAND,...', ''),
    undefined,
    'FILE,...',
    'lists of commands, of which number 0 is run at boot (default: none)',
  ),
  degammaTables: list(
    list(integer(0, 65535, ''), undefined, 'LIGHT,...', ''),
    undefined,
    'TABLE,...',
    'tables of light from 0 to 65535 (default: the exponents 2.2, 1, 1.8 and 2.5)',
  ),
  patternBlock: { ...BYTES, help: 'a packed pattern block (default: none)' },
};

/** What goes into a flash image. A batch file is a list of commands, and number 0 is run at boot. */
export type FlashImageOptions = OptionsOf<typeof FLASH_IMAGE_OPTIONS> & { device: string };

const STOCK_SPLASHES = ['color-bars', 'checkerboard', 'horizontal-ramp', 'vertical-ramp'] as const;
const STOCK_SPLASH_SIZE = { width: 160, height: 90 };
const STOCK_EXPONENTS = [2.2, 1, 1.8, 2.5];

function powerCurve(exponent: number): number[] {
  return Array.from({ length: 256 }, (_, code) => 65535 * (code / 255) ** exponent);
}

function blankFlash({ controller, flash }: Chipset, byteLength: number): Uint8Array {
  if (byteLength > flash.maxBytes) {
    const limit = `the ${controller.toUpperCase()} addresses at most ${flash.maxBytes}`;
    throw new MicromirrorError('LIMIT_EXCEEDED', `The flash is ${byteLength} bytes, and ${limit}.`);
  }
  return new Uint8Array(2 ** Math.ceil(Math.log2(Math.max(byteLength, MIN_FLASH_BYTES)))).fill(0xff);
}

/** A saved flash on a part that holds it. */
export function loadFlash(chipset: Chipset, saved: Uint8Array): Uint8Array {
  const { bootsFromLayout, defaultBytes } = chipset.flash;
  const contents = blankFlash(chipset, Math.max(saved.length, bootsFromLayout ? 0 : defaultBytes));
  contents.set(saved);
  return contents;
}

/** Builds a flash in micromirror's own layout, with four stock splash screens and degamma tables unless given others. */
export async function createFlashImage(options: FlashImageOptions): Promise<Uint8Array> {
  const given = checkOptions(FLASH_IMAGE_OPTIONS, options);
  const chipset = chipsetOf(getDevice(required(given.device, 'device', 'dlp4710')));
  const contents = blankFlash(chipset, given.sizeBytes ?? chipset.flash.defaultBytes);
  const { bootsFromLayout, holdsPatternImages } = chipset.flash;
  if ((holdsPatternImages ?? !bootsFromLayout) && (given.batchFiles ?? given.degammaTables ?? given.patternBlock)) {
    const kind = bootsFromLayout ? 'holds pattern images' : "is in TI's layout";
    throw invalidOption(`The ${given.device}'s flash ${kind}, and takes only \`splashes\`.`);
  }
  if (!bootsFromLayout) {
    const firmware = await stockFirmware(given.splashes ?? []);
    checkFits('The firmware and its images', firmware.length, contents.length);
    contents.set(firmware);
    return contents;
  }
  const stock = holdsPatternImages ? [] : STOCK_SPLASHES;
  const frames = given.splashes ?? stock.map((kind) => drawTestPattern(STOCK_SPLASH_SIZE, { kind }));
  const splashes: Uint8Array[] = [];
  for (const frame of frames) {
    const data = await packFrame(frame, { pixelFormat: 'rgb24' });
    const pixels: Frame = { data, width: frame.width, height: frame.height, format: 'rgb24' };
    splashes.push(holdsPatternImages ? await encodeBoardImage(pixels, 'dlpc900') : encodeSplash(frame, data));
  }
  const directory = planRegions(contents.length);
  const regions = {
    firmware: encodeFirmware(directory.firmware.size),
    batch: encodeList((given.batchFiles ?? []).map(encodeList)),
    degamma: encodeList((given.degammaTables ?? STOCK_EXPONENTS.map(powerCurve)).map(encodeDegamma)),
    patterns: given.patternBlock ?? new Uint8Array(),
    splash: encodeList(splashes),
  };
  contents.set(encodeDirectory(directory));
  for (const name of REGION_NAMES) {
    checkFits(`The flash's ${name} region`, regions[name].length, directory[name].size);
    contents.set(regions[name], directory[name].address);
  }
  return contents;
}
