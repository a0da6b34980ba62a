/** From a simulation's options and inputs to a projector and a plan. All that can be refused is, before any output. */
import { inFile, MicromirrorError } from '../../common/errors.js';
import { invalidOption, pickOptions, required, type CheckedOptions } from '../../common/option-table.js';
import { parseScript, SCRIPT_LIMIT } from '../../formats/text/batch-script.js';
import { STREAM_OPTIONS } from '../../formats/streams/stream-options.js';
import { isVByOne } from '../../formats/streams/v-by-one.js';
import type { PictureOptions } from '../../model/board.js';
import { BOARD_OPTIONS, VIDEO_SOURCE_OPTIONS } from '../../model/options.js';
import { createModelledProjector, type ModelledProjector } from '../../model/projector.js';
import { checkPlayable, flashOf, wiringOf } from '../../model/session/play-sequence.js';
import type { SessionPlan } from '../../model/session/session.js';
import { checkVideoTiming, FRAME_TIMING_OPTIONS } from '../../ratings/video-timing.js';
import type { PackedSequence } from '../../sequences/manifest.js';
import { loadSettings, type ConvertSettings } from '../batch/convert-settings.js';
import { isPackedFolder, readPackedFolder } from '../sequences/packed-folder.js';
import { listInputs, passedOverNotice } from '../files/list-inputs.js';
import { naming, readBytes, readParsed } from '../files/read.js';
import { inputFrames } from './input-frames.js';
import { FIRMWARE_OPTIONS, type SIMULATE_OPTIONS, type SimulateOptions } from './options.js';

type Given = CheckedOptions<typeof SIMULATE_OPTIONS>;

export interface SetUp {
  readonly projector: ModelledProjector;
  readonly plan: SessionPlan;
  /** Every file that is read. */
  readonly paths: readonly string[];
}

async function findPacked(inputs: readonly string[], given: Given): Promise<PackedSequence | undefined> {
  const folder = inputs[(await Promise.all(inputs.map(isPackedFolder))).indexOf(true)];
  if (given.startOnly && !(folder && given.flash))
    throw invalidOption('`startOnly` needs a packed folder and `flash`.');
  if (!folder) return undefined;
  if (inputs.length > 1) throw invalidOption(`${folder} is a packed sequence, which is played alone. Give only that.`);
  const packed = await readPackedFolder(folder);
  const { device } = packed.manifest;
  if (given.device && given.device !== device) {
    throw invalidOption(`${folder} was packed for ${device}, and \`device\` is ${given.device}.`);
  }
  await naming(folder, () => checkPlayable(packed.manifest));
  return packed;
}

/** The lanes are the link's, and concern the stream only if it is that link's raw words. */
function readSettings(device: string, given: Given): Promise<ConvertSettings> {
  const { lanes, byteMode, ...stream } = pickOptions(STREAM_OPTIONS, given);
  const link = isVByOne(stream.pixelFormat) && { lanes, byteMode };
  return loadSettings({ device, out: given.out, ...pickOptions(FIRMWARE_OPTIONS, given), ...stream, ...link });
}

async function buildProjector(
  given: Given,
  settings: ConvertSettings,
  packed?: PackedSequence,
): Promise<ModelledProjector> {
  const { device, degamma } = settings.options;
  const picture = { ...pickOptions(FIRMWARE_OPTIONS, given), ...(given.degamma && { degamma }) } as PictureOptions;
  const board = { ...(packed && wiringOf(packed.manifest)), ...pickOptions(BOARD_OPTIONS, given) };
  const flash = given.flash ? await readBytes(given.flash) : packed && (await flashOf(packed));
  return createModelledProjector({ ...board, device, picture, flash }).catch((error: unknown) => {
    const isTooLarge = error instanceof MicromirrorError && error.code === 'LIMIT_EXCEEDED';
    throw isTooLarge && given.flash ? inFile(given.flash, error) : error;
  });
}

export async function setUp(
  inputs: readonly string[],
  given: Given,
  hooks: Pick<SimulateOptions, 'onProgress' | 'onNotice'>,
): Promise<SetUp> {
  const { script: scriptPath, durationUs, startOnly, cameraDelayUs, cameraExposureUs, sourceSize } = given;
  if (!given.captures && (cameraDelayUs ?? cameraExposureUs) !== undefined) {
    throw invalidOption('`cameraExposureUs` and `cameraDelayUs` are for `captures`. Give that too.');
  }
  const misplaced = inputs.find((input) => /\.bf$/i.test(input));
  if (misplaced) throw invalidOption(`${misplaced} is a script, not a picture. Give it as \`script\`.`);
  const packed = await findPacked(inputs, given);
  const hasFrames = inputs.length > 0 && !packed;
  if (!hasFrames && (sourceSize ?? given.pixelFormat)) {
    throw invalidOption(
      '`sourceSize` and `pixelFormat` are for pictures and video, and none are given. Leave them out.',
    );
  }
  const skipped: string[] = [];
  const accept = given.pixelFormat ? 'any' : 'images';
  const files = hasFrames ? await listInputs(inputs, { accept, onSkip: (path) => skipped.push(path) }) : inputs;
  if (skipped.length > 0) hooks.onNotice?.(passedOverNotice(skipped));
  const device = required(given.device ?? packed?.manifest.device, 'device', 'dlp4710 or dlp4500');
  const settings = await readSettings(device, given);
  const projector = await buildProjector(given, settings, packed);
  const timing = pickOptions(VIDEO_SOURCE_OPTIONS, given);
  checkVideoTiming({ ...pickOptions(FRAME_TIMING_OPTIONS, given), device, size: { width: 1920, height: 1080 } });

  const script = scriptPath ? await readParsed(scriptPath, parseScript, SCRIPT_LIMIT) : undefined;
  const mode = (): 'video' | 'pattern' => (projector.controller.display.isExternal ? 'video' : 'pattern');
  const frames = hasFrames ? inputFrames(files, settings, { ...hooks, sourceSize, mode }) : undefined;
  return {
    projector,
    plan: { script, frames, packed, timing, durationUs, startOnly, cameraDelayUs, cameraExposureUs },
    paths: [...files, ...settings.optionFiles, scriptPath, given.flash].filter((path) => path !== undefined),
  };
}
