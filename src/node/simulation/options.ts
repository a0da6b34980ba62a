import { flag, real, text, type OptionsOf } from '../../common/option-table.js';
import { sizeOption } from '../../common/size.js';
import { STREAM_OPTIONS } from '../../formats/streams/stream-options.js';
import { BOARD_OPTIONS, VIDEO_SOURCE_OPTIONS } from '../../model/options.js';
import { COLOR_OPTIONS, GEOMETRY_OPTIONS, LIGHT_OPTIONS, SOURCE_OPTIONS } from '../../pipeline/option-definitions.js';
import { degammaOrFileOption } from '../batch/convert-settings.js';
import { OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';

const HOUR_US = 3600e6;

export const CAMERA_OPTIONS = {
  captures: flag('write what a camera sees of each pattern or frame, as 16-bit PNGs with a pixel for each mirror'),
  cameraExposureUs: real(0.001, HOUR_US, "how long the camera's shutter is open (default: as long as the exposure)"),
  cameraDelayUs: real(0, HOUR_US, 'how long after the start of an exposure it opens (default: 0)'),
};

export const FLASH_OPTIONS = {
  flash: text('FILE', "a saved flash to boot from (default: the model's own)"),
  saveFlash: flag('write the flash as it is at the end, as flash.bin'),
  startOnly: flag('do not upload the packed sequence, but start the one that the flash holds'),
};

export const VIDEO_OPTIONS = {
  sourceSize: sizeOption('scale each input to this size first, as a computer would (default: its own)'),
  ...STREAM_OPTIONS,
  ...VIDEO_SOURCE_OPTIONS,
  pixelFormat: STREAM_OPTIONS.pixelFormat,
};

/** The engine's options that a firmware would be built with. */
export const FIRMWARE_OPTIONS = {
  ...GEOMETRY_OPTIONS,
  ...LIGHT_OPTIONS,
  degamma: degammaOrFileOption,
  ...COLOR_OPTIONS,
  matrix: SOURCE_OPTIONS.matrix,
  range: SOURCE_OPTIONS.range,
  chromaSiting: SOURCE_OPTIONS.chromaSiting,
};

export const SIMULATE_OPTIONS = {
  ...OUTPUT_FOLDER_OPTIONS,
  ...BOARD_OPTIONS,
  script: text('FILE', 'a TI batch file (.bf) to run once the controller is ready'),
  durationUs: real(1, HOUR_US, 'how long the show lasts after the script (default: one pass of the inputs)'),
  ...CAMERA_OPTIONS,
  ...FLASH_OPTIONS,
  ...VIDEO_OPTIONS,
  ...FIRMWARE_OPTIONS,
};

/** The options of `simulateFiles`. `onEcho` hears the script's `echo` lines. */
export type SimulateOptions = OptionsOf<typeof SIMULATE_OPTIONS> & {
  out: string;
  /** Hears each `echo` line of the script. */
  onEcho?: (text: string) => void;
  /** Hears how long the run will take, if that is long. */
  onNotice?: (message: string) => void;
  /** Hears how many frames have been shown and, where it is known, their share of the whole. */
  onProgress?: (progress: { frameCount: number; fraction?: number }) => void;
};
