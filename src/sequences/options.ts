import {
  choice,
  flag,
  integer,
  real,
  type CheckedOptions,
  type OptionsOf,
  type OptionSpec,
} from '../common/option-table.js';
import { deviceOption } from '../devices/devices.js';
import { ledsOption } from '../formats/boards/leds.js';
import { PATTERN_BLOCK_OPTIONS } from '../formats/boards/pattern-lines.js';
import { planeOrderOption } from '../formats/boards/plane-order.js';
import { AIM_OPTIONS } from '../pipeline/geometry/aim-options.js';
import { GEOMETRY_OPTIONS, LIGHT_OPTIONS, OUTPUT_OPTIONS } from '../pipeline/option-definitions.js';
import { PACK_FORMATS, TRIGGERS, type PackFormat } from './manifest.js';
import { ILLUMINATION_OPTIONS } from '../pipeline/light/illumination.js';

/** About 23 minutes, so that an exposure and two dark times still fit a 32-bit period. */
const MAX_TIME_US = 1_400_000_000;
export const MAX_PATTERNS = 1_000_000;

/** What may differ from pattern to pattern. */
export const PATTERN_OPTIONS = {
  depth: { ...OUTPUT_OPTIONS.depth, help: 'bits in a pattern, 1 to 8 (default: that of a folder of planes, else 1)' },
  exposureUs: integer(1, MAX_TIME_US, 'how long a pattern is lit, in microseconds'),
  preDarkUs: integer(0, MAX_TIME_US, 'dark time before each pattern (default: 0, or what the controller needs)'),
  postDarkUs: integer(0, MAX_TIME_US, 'dark time after each pattern (default: 0, or what the controller needs)'),
  leds: ledsOption,
  trigger: choice(TRIGGERS, "what starts a pattern: the board's clock, or an edge at its input (default: internal)"),
  triggerOut: flag('DLPC900: mark each pattern on trigger output 2 (default: on)'),
  clear: flag('go dark while waiting for a trigger; --no-clear holds each pattern until the next (default: on)'),
};

/** What decides where patterns go and how they play. */
export const SEQUENCE_OPTIONS = {
  device: deviceOption,
  format: choice(
    PACK_FORMATS,
    "what to write (default: the controller's own: splash, erle or pattern-block; else bmp)",
  ),
  ...PATTERN_OPTIONS,
  loop: flag('start again after the last pattern (default: on)'),
  passes: integer(
    1,
    1_000_000,
    'DLPC900: show the whole sequence this many times, then stop (default: as --loop says)',
  ),
  fps: real(1, 1000, 'bmp and png: the rate at which the frames will be streamed as video (DLPC347x default: 60)'),
  patternsPerFrame: integer(1, 24, 'put at most this many patterns in an image (default: as many as fit)'),
  planeOrder: planeOrderOption,
};

export const LIMIT_OPTIONS = {
  cameraExposureUs: real(0.001, MAX_TIME_US, "the camera's exposure, to be held against the patterns'"),
  imageLoadUs: integer(1, MAX_TIME_US, 'DLPC350: your measured time to load an image from flash (default: 200000)'),
};

/** The engine's, for patterns that come as pictures. Planes take only `flip` and `invert`. */
export const PICTURE_OPTIONS = {
  color: { ...OUTPUT_OPTIONS.color, help: 'rgb makes three patterns of a picture, one for each LED (default: mono)' },
  threshold: OUTPUT_OPTIONS.threshold,
  fit: { ...GEOMETRY_OPTIONS.fit, help: 'how another size fits (default: an error)' },
  filter: { ...GEOMETRY_OPTIONS.filter, help: 'scaling filter (default: nearest)' },
  grid: GEOMETRY_OPTIONS.grid,
  diamondShift: GEOMETRY_OPTIONS.diamondShift,
  crop: GEOMETRY_OPTIONS.crop,
  rotate: GEOMETRY_OPTIONS.rotate,
  flip: GEOMETRY_OPTIONS.flip,
  invert: GEOMETRY_OPTIONS.invert,
  ...AIM_OPTIONS,
  dither: { ...LIGHT_OPTIONS.dither, help: 'how light between two levels is shown (default: none)' },
  ...ILLUMINATION_OPTIONS,
};

const firmware: OptionSpec<Uint8Array> = {
  help: 'splash: also write a copy of this DLPC350 firmware with its images replaced',
  placeholder: 'FILE',
  expected: "a firmware file's bytes, in a Uint8Array",
  accept: (value) => (ArrayBuffer.isView(value) && 'length' in value ? (value as Uint8Array) : undefined),
};

export const FILE_FORMAT_OPTIONS = {
  compression: choice(['auto', 'none', 'rle', 'erle', 'four-line'], "splash and erle (default: auto, as TI's tools)"),
  firmware,
  ...PATTERN_BLOCK_OPTIONS,
  rowAlign: { ...OUTPUT_OPTIONS.rowAlign, help: "alp: pad rows to a multiple of this many bytes (default: ViALUX's)" },
};

export const DRAFT_OPTIONS = { ...SEQUENCE_OPTIONS, ...FILE_FORMAT_OPTIONS, ...PICTURE_OPTIONS, ...LIMIT_OPTIONS };
export const PACK_OPTIONS = { ...DRAFT_OPTIONS, ignoreLimits: flag('pack even if a limit is broken') };

/** The depth, times, LEDs and triggers of one pattern. */
export type PatternOptions = OptionsOf<typeof PATTERN_OPTIONS>;
/** The device, the format, and what holds for every pattern that has no setting of its own. */
export type PackOptions = OptionsOf<typeof PACK_OPTIONS> & { device: string };
export type CheckedPackOptions = CheckedOptions<typeof PACK_OPTIONS>;

export const FRAME_FORMATS: readonly PackFormat[] = ['bmp', 'png'];
export const IMAGE_FORMATS: readonly PackFormat[] = [...FRAME_FORMATS, 'splash', 'erle', 'splash-pattern'];

/** 24-bit pictures, which can be streamed as video or handed to TI's GUI. */
export function isFrameFormat(format: PackFormat): boolean {
  return FRAME_FORMATS.includes(format);
}

export function isImageFormat(format: PackFormat): boolean {
  return IMAGE_FORMATS.includes(format);
}
