import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, describeValue, invalidOption } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import type { DecodeKernels, DecodeWorkspace } from '../../wasm/pattern-kernels.js';
import { createFullWorkspace } from '../../wasm/full-workspace.js';
import { planFromDescription, type PatternPlan, type PatternSetDescription } from '../generate/plan.js';
import { CaptureReader, wrongCount, type Capture } from './capture-reader.js';
import { checkCaptureOrder } from './check-order.js';
import { measureCodes } from './codes.js';
import { gammaNotices } from './gamma.js';
import { identifyPatterns, type ShownSet } from './identify.js';
import { BAND_PIXELS, type Measurement } from './measurement.js';
import {
  DECODE_DEFAULTS,
  DECODE_OPTIONS,
  IMAGE_SET_OPTIONS,
  type DecodeOptions,
  type DecodeSettings,
} from './options.js';
import { measurePhase } from './phase.js';

type Captures = Iterable<Capture> | AsyncIterable<Capture>;

/** The projector coordinates that each camera pixel sees. The arrays have the camera's size, rows from the top. */
export interface Correspondence extends Size {
  /** Whole numbers are mirror centres. NaN where not valid; null if the set does not measure this direction. */
  readonly columns: Float32Array | null;
  readonly rows: Float32Array | null;
  /** 1 or 0. */
  readonly valid: Uint8Array;
  readonly validCount: number;
  /** The range of the coordinates: the array's size, or that of the 45-degree grid for one direction of it. */
  readonly projector: Size;
  readonly notices: readonly string[];
  /** The set that was decoded, which `calibrate` needs. */
  readonly patternSet?: PatternSetDescription;
}

/** Plans a set, and refuses one that does not tell a camera where it looks. */
export function decodablePlan(description: PatternSetDescription): PatternPlan {
  const plan = planFromDescription(description);
  const { kind } = plan.description;
  const refuse = (message: string): MicromirrorError => new MicromirrorError('UNSUPPORTED_FORMAT', message);
  if (kind === 'phase-shift') {
    // Planning again describes the fringes as they would be drawn, which may not be how the stored ones were.
    const { diffusionCorrected, ...uncorrected } = plan.description;
    return diffusionCorrected && !description.diffusionCorrected ? { ...plan, description: uncorrected } : plan;
  }
  if (kind !== 'gray-code' && kind !== 'binary-code') {
    throw refuse(`A ${kind} set holds no coordinates. Decoding takes gray-code, binary-code and phase-shift sets.`);
  }
  if (plan.given.inverse || plan.given.references) return plan;
  throw refuse('A code with neither inverses nor references cannot tell lit from unlit. Generate it with either.');
}

function validityNotices(valid: number, lit: number, isCode: boolean): string[] {
  if (lit === 0) {
    return ['No pixel has enough contrast. Check the order and the exposure of the captures, or lower `minContrast`.'];
  }
  if (valid >= lit / 2) return [];
  const cure = isCode
    ? 'If the camera cannot resolve the finest stripes, generate the code with a larger cell, give `keepEdges`, or lower `minBitContrast`.'
    : 'If they are noisy, generate more steps or periods closer together.';
  return [`Only ${valid} of the ${lit} lit pixels could be decoded. Check the order of the captures. ${cure}`];
}

/** Turns a measurement into the result's arrays, a band at a time. */
function finish(plan: PatternPlan, reader: CaptureReader, { coordinates, startBand }: Measurement): Correspondence {
  const { device, lattice, given, description } = plan;
  const { workspace, pixels } = reader;
  const { kernels } = workspace;
  const isCode = description.kind !== 'phase-shift';
  const maps = [coordinates.columns, coordinates.rows].map(
    (write) => write && { write, band: workspace.allocate(4 * BAND_PIXELS), values: new Float32Array(pixels) },
  );
  const measured = maps.filter((map) => map !== undefined);
  const [xs, ys] = [measured[0].band, measured[measured.length - 1].band];
  const staysRotated = lattice.grid === 'rotated' && xs === ys;
  const isWhole = isCode && given.cell === 1;
  const margin = isWhole ? 0 : (given.cell ?? 1) + 0.5;
  const diamond = [device.width, device.height, given.diamondShift === 'left', isWhole, margin] as const;

  const valid = new Uint8Array(pixels);
  const [validBand, counts] = [workspace.allocate(BAND_PIXELS), workspace.allocateZeroed(8)];
  const { buffer } = workspace.bytes;
  for (let first = 0; first < pixels; first += BAND_PIXELS) {
    const count = Math.min(BAND_PIXELS, pixels - first);
    const lit = startBand(first, count);
    for (const { write, band } of measured) write(band, first, count);
    if (lattice.grid === 'rotated' && !staysRotated) kernels.decodedFromRotated(xs, ys, 4 * count, ...diamond);
    kernels.decodedMask(validBand, xs, ys, lit, count, counts);
    for (const { band, values } of measured) values.set(new Float32Array(buffer, band, count), first);
    valid.set(new Uint8Array(buffer, validBand, count), first);
  }
  const [validCount, litCount] = new Uint32Array(buffer, counts, 2);
  return {
    ...reader.size,
    columns: maps[0]?.values ?? null,
    rows: maps[1]?.values ?? null,
    valid,
    validCount,
    projector: staysRotated
      ? { width: lattice.x.places, height: lattice.y.places }
      : { width: device.width, height: device.height },
    notices: [
      ...plan.notices,
      ...reader.notices.list(),
      ...validityNotices(validCount, litCount, isCode),
      ...gammaNotices(plan, reader.probes),
    ],
    patternSet: description,
  };
}

/** The last decoding's memory, until it is collected. Touching fresh memory takes longer than decoding does. */
let spare: WeakRef<DecodeWorkspace> | undefined;

/** Decodes captures that come in the order of our own set, whatever the order in which it was shown. */
export async function decodeArranged(
  set: ShownSet,
  captures: Captures,
  settings: DecodeSettings,
): Promise<Correspondence> {
  const plan = decodablePlan(set.description);
  const reused = spare?.deref();
  spare = undefined;
  reused?.reset();
  const workspace = reused ?? (await createFullWorkspace<DecodeKernels>());
  const reader = new CaptureReader(workspace, plan.description, captures, settings.channel);
  try {
    await reader.open();
    const measured = await (plan.description.kind === 'phase-shift' ? measurePhase : measureCodes)(
      plan,
      reader,
      settings,
    );
    await reader.checkEnd();
    if (settings.checkOrder) checkCaptureOrder(plan, reader, set.shownAt, settings.minContrast * reader.fullScale);
    return finish(plan, reader, measured);
  } finally {
    await reader.close();
    spare = new WeakRef(workspace);
  }
}

/** A set that `generate` made, shown in its own order. */
export function ownSet(description: PatternSetDescription, device: string | undefined): ShownSet {
  const plan = decodablePlan(description);
  if (device !== undefined && device !== plan.device.id) {
    throw invalidOption(`The set was generated for ${plan.device.id}. Leave out \`device\`.`);
  }
  const { length } = plan.description;
  return { description: plan.description, length, shownAt: Array.from({ length }, (_, i) => i) };
}

/** Copies the captures of a generator, which may fill one buffer again and again. */
async function collect(captures: Captures, most: number): Promise<readonly Capture[]> {
  if (Array.isArray(captures)) return captures as Capture[];
  const all: Capture[] = [];
  for await (const capture of captures) {
    const copy = ArrayBuffer.isView(capture?.data) ? { ...capture, data: frameBytes(capture).slice() } : capture;
    if (all.push(copy) > most) break;
  }
  return all;
}

/**
 * Turns a camera's pictures of a Gray-code, binary or phase-shift set, in the order shown, into projector coordinates.
 * The set is given by its description, or for another tool's Gray code as an array of its images.
 */
export async function decodeCaptures(
  description: PatternSetDescription | readonly Frame[],
  captures: Iterable<Capture> | AsyncIterable<Capture>,
  options: DecodeOptions = {},
): Promise<Correspondence> {
  const { device, ...given } = checkOptions({ ...DECODE_OPTIONS, ...IMAGE_SET_OPTIONS }, options);
  const settings = { ...DECODE_DEFAULTS, ...given };
  const isImages = Array.isArray(description);
  const set = isImages
    ? await identifyPatterns(description, device)
    : ownSet(description as PatternSetDescription, device);
  if (typeof captures !== 'object' || !captures || !(Symbol.iterator in captures || Symbol.asyncIterator in captures)) {
    throw invalidOption(`The captures must be an array or other iterable of frames, not ${describeValue(captures)}.`);
  }
  if (!isImages && !Array.isArray(captures)) return decodeArranged(set, captures, settings);
  const all = await collect(captures, set.length);
  if (all.length !== set.length) throw wrongCount({ ...set.description, ...set }, String(all.length));
  const arranged = set.shownAt.map((i) => ({ ...all[i], name: all[i]?.name ?? `Capture ${i}` }));
  return decodeArranged(set, arranged, settings);
}
