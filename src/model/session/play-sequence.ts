/** Plays what `pack` wrote, as its user's host would: through the drivers, the video port and the trigger input. */
import { invalidOption } from '../../common/option-table.js';
import { chipsetOf } from '../../devices/chipsets.js';
import { getDevice } from '../../devices/devices.js';
import { createDlpc347xDriver } from '../../drivers/dlpc347x.js';
import { checkUploadable, uploadSequence } from '../../drivers/upload-sequence.js';
import { ledMask } from '../../formats/boards/leds.js';
import { DEFAULT_PLANE_ORDER } from '../../formats/boards/plane-order.js';
import { decodeImage } from '../../formats/images/decode-image.js';
import { checkPacked } from '../../sequences/check/sequence.js';
import { packedFile, type PackedSequence, type PackManifest } from '../../sequences/manifest.js';
import { isFrameFormat } from '../../sequences/options.js';
import type { Frame } from '../../pipeline/frame.js';
import type { PatternWiring } from '../board.js';
import { EXACT } from '../display.js';
import { createFlashImage } from '../flash/image.js';
import { planRegions } from '../flash/layout.js';
import { choiceOfMask } from '../parts/leds.js';
import type { ModelledProjector } from '../projector.js';
import { answerTriggers, sendFrames, type Source } from './host.js';

export interface Playback extends Source {
  readonly startOnly?: boolean;
}

/** Findings of `check` about settings that no command can carry, so that the controller never hears of them. */
const UNSENDABLE = ['shared-settings', 'trigger', 'depth'];
/** A splash screen's place in the list, and its size. */
const SPLASH_HEADER_BYTES = 16;

/** The projector options of a board that is wired as the sequence assumes. */
export function wiringOf({ dlpc347x, patterns, imageLoadUs }: PackManifest): PatternWiring {
  if (!dlpc347x) return { imageLoadUs };
  const { mode, revision, eastWestFlip, longAxisFlip, verticalSetFlip, horizontalSetFlip } = dlpc347x;
  if (mode === 'internal') return { revision, eastWestFlip, longAxisFlip, verticalSetFlip, horizontalSetFlip };
  const used = patterns.flatMap(({ image, bits }) => (image === 0 ? bits : []));
  return { planeOrder: [...new Set([...used, ...DEFAULT_PLANE_ORDER])] };
}

export function hasPatternModes({ device }: PackManifest): boolean {
  return chipsetOf(getDevice(device)).triggers !== null;
}

/** Refuses a sequence that cannot be played, before anything is simulated. */
export function checkPlayable(manifest: PackManifest): void {
  const { device, packFormat, dlpc347x, patterns } = manifest;
  if (hasPatternModes(manifest)) {
    const isTimedSplash = dlpc347x?.mode === 'splash' && patterns[0].exposureUs !== null;
    return isTimedSplash ? undefined : checkUploadable(manifest);
  }
  if (isFrameFormat(packFormat)) return;
  throw invalidOption(`The ${device} cannot show ${packFormat} files. Pack again with --format bmp.`);
}

async function imageOf(packed: PackedSequence, image: number): Promise<Frame> {
  const [frame] = await decodeImage(packedFile(packed, packed.manifest.images[image].files[0]));
  return frame;
}

function imagesOf(packed: PackedSequence): Promise<Frame[]> {
  return Promise.all(packed.manifest.images.map((_, image) => imageOf(packed, image)));
}

function splashesFit({ device: id, images }: PackManifest): boolean {
  const device = getDevice(id);
  const room = planRegions(chipsetOf(device).flash.defaultBytes).splash.size;
  return images.length * (2 * device.width * device.height + SPLASH_HEADER_BYTES) <= room;
}

/** TI's firmware compresses splash screens, so those that overflow our layout may still fit a board. */
async function lendSplashes({ controller, board }: ModelledProjector, packed: PackedSequence): Promise<void> {
  controller.store.lentSplashes = await imagesOf(packed);
  const message = "The splash patterns are too many for the model's flash, and are shown without being stored in it.";
  board.log.warning('ASSUMED', `${message} Whether they fit a board's depends on how TI's tools compress them.`);
}

/** Without pattern modes, the patterns' times are among what cannot be sent. */
function reportUnsendable({ board }: ModelledProjector, packed: PackedSequence): void {
  const codes = hasPatternModes(packed.manifest) ? UNSENDABLE : [...UNSENDABLE, 'frame-time'];
  for (const { status, code, message } of checkPacked(packed).findings) {
    if (status === 'broken' && codes.includes(code)) board.log.violation('PATTERN_CONFIGURATION', message);
  }
}

/** Splash patterns are part of the firmware, so they go into the flash as it is built. */
export async function flashOf(packed: PackedSequence): Promise<Uint8Array | undefined> {
  const { device, dlpc347x } = packed.manifest;
  if (dlpc347x?.mode !== 'splash' || !splashesFit(packed.manifest)) return undefined;
  return createFlashImage({ device, splashes: await imagesOf(packed) });
}

/** The images in the order shown: once, or round and round. */
function* imageOrder({ patterns }: PackManifest, repeats: boolean): Generator<number> {
  do {
    for (const [i, { image }] of patterns.entries()) if (i === 0 || patterns[i - 1].image !== image) yield image;
  } while (repeats);
}

async function* framesOf(packed: PackedSequence, repeats: boolean): AsyncGenerator<Frame> {
  for (const image of imageOrder(packed.manifest, repeats)) yield await imageOf(packed, image);
}

/** The controller repeats one splash screen's patterns, so the host stops it after each round. */
async function playSplashes(projector: ModelledProjector, manifest: PackManifest, forUs?: number): Promise<void> {
  const driver = createDlpc347xDriver(projector, { device: manifest.device });
  const endUs = projector.nowUs + (forUs ?? Infinity);
  for (const trigger of ['out1', 'out2'] as const) await driver.write('triggerOut', { trigger, enabled: true });
  for (const index of imageOrder(manifest, manifest.loop && forUs !== undefined)) {
    if (projector.nowUs >= endUs) return;
    const patterns = manifest.patterns.filter(({ image }) => image === index);
    const [{ depth, leds, preDarkUs, postDarkUs }] = patterns;
    const times = { exposureUs: patterns[0].exposureUs ?? 0, preDarkUs, postDarkUs };
    const shape = { sequenceType: depth === 1 ? '1-bit-mono' : '8-bit-mono', patternCount: patterns.length } as const;
    await driver.write('patternConfiguration', { ...shape, ...choiceOfMask(ledMask(leds)), ...times });
    await driver.write('splashSelect', { index });
    await driver.write('splashExecute');
    await driver.write('operatingMode', { mode: 'splash-pattern' });
    await projector.wait(patterns.length * (preDarkUs + times.exposureUs + postDarkUs) - 1);
    // Over I2C the stop would come some patterns late.
    projector.controller.sequencer.pause();
    await driver.write('operatingMode', { mode: 'standby' });
  }
}

/** Plays it once; or, given `durationUs`, as it was packed for that long. */
export async function playSequence(
  projector: ModelledProjector,
  packed: PackedSequence,
  { startOnly, durationUs, ...source }: Playback,
): Promise<void> {
  const manifest = { ...packed.manifest, loop: packed.manifest.loop && durationUs !== undefined };
  reportUnsendable(projector, packed);
  if (manifest.dlpc347x?.mode === 'splash') {
    if (!splashesFit(manifest)) await lendSplashes(projector, packed);
    return playSplashes(projector, manifest, durationUs);
  }
  if (hasPatternModes(manifest)) {
    if (manifest.fps !== null) projector.controller.connectSource?.();
    // Times that are too short go through to the model, which names the rule that they break.
    const options = { startOnly, ignoreLimits: true };
    const { notices } = await uploadSequence({ manifest, files: packed.files }, projector, options);
    for (const notice of notices) projector.board.log.warning('UPLOAD', notice);
    if (manifest.fps === null) return answerTriggers(projector, durationUs);
  } else {
    const message = `The ${manifest.device} has no pattern modes, so the packed frames are shown as linear video.`;
    projector.board.log.warning('NO_PATTERN_MODE', message);
    projector.configure(EXACT);
    // Frames with no rate were not packed for the video port, and go to it only so that they can be seen.
    if ((source.timing.fps ?? manifest.fps) === null) projector.board.log.excused.add('SOURCE_SIZE');
  }
  const timing = { ...source.timing, fps: source.timing.fps ?? manifest.fps };
  await sendFrames(projector, framesOf(packed, manifest.loop), { ...source, timing, durationUs });
}
