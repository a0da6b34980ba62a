import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, describeValue, invalidOption } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { createWorkspace, type Pointer } from '../../wasm/workspace.js';
import { planFromDescription, type PatternPlan, type PatternSetDescription } from '../generate/plan.js';
import { CaptureReader, wrongCount, type Capture } from './capture-reader.js';
import { measureCodes } from './codes.js';
import type { Measurement } from './measurement.js';
import type { DecodeKernels } from '../../wasm/pattern-kernels.js';
import { DECODE_DEFAULTS, DECODE_OPTIONS, type DecodeOptions, type DecodeSettings } from './options.js';
import { measurePhase } from './phase.js';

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
}

/** Plans a set, and refuses one that does not tell a camera where it looks. */
export function decodablePlan(description: PatternSetDescription): PatternPlan {
  const plan = planFromDescription(description);
  const { kind } = plan.description;
  const refuse = (message: string): MicromirrorError => new MicromirrorError('UNSUPPORTED_FORMAT', message);
  if (kind === 'phase-shift') return plan;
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
    ? 'If the camera cannot resolve the finest stripes, generate the code with a larger cell, or lower `minBitContrast`.'
    : 'If they are noisy, generate more steps or periods closer together.';
  return [`Only ${valid} of the ${lit} lit pixels could be decoded. Check the order of the captures. ${cure}`];
}

function finish(
  plan: PatternPlan,
  reader: CaptureReader,
  measured: Measurement,
  settings: DecodeSettings,
): Correspondence {
  const { device, lattice, given } = plan;
  const { workspace, bytes, fullScale } = reader;
  const { coordinates, contrast, bitContrast } = measured;
  const { columns, rows } = coordinates;
  const [xs, ys] = [columns ?? rows, rows ?? columns] as Pointer[];
  const isCode = bitContrast !== undefined;

  const staysRotated = lattice.grid === 'rotated' && xs === ys;
  if (lattice.grid === 'rotated' && !staysRotated) {
    const isWhole = isCode && given.cell === 1;
    const margin = isWhole ? 0 : (given.cell ?? 1) + 0.5;
    const evenRowsShifted = given.diamondShift === 'left';
    workspace.kernels.decodedFromRotated(xs, ys, bytes, device.width, device.height, evenRowsShifted, isWhole, margin);
  }

  const pixels = bytes / 4;
  const [valid, counts] = [workspace.allocate(pixels), workspace.allocate(8)];
  const lighting = [contrast, settings.minContrast * fullScale] as const;
  const clarity = [bitContrast ?? contrast, isCode ? settings.minBitContrast * fullScale : 0] as const;
  workspace.kernels.decodedMask(valid, xs, ys, pixels, ...lighting, ...clarity, counts);
  const [validCount, litCount] = new Uint32Array(workspace.take(counts, 8).buffer);
  const floats = (at?: Pointer): Float32Array | null =>
    at ? new Float32Array(workspace.take(at, bytes).buffer) : null;
  return {
    ...reader.size,
    columns: floats(columns),
    rows: floats(rows),
    valid: workspace.take(valid, pixels),
    validCount,
    projector: staysRotated
      ? { width: lattice.x.places, height: lattice.y.places }
      : { width: device.width, height: device.height },
    notices: [...plan.notices, ...reader.notices.list(), ...validityNotices(validCount, litCount, isCode)],
  };
}

/** Turns a camera's pictures of a Gray-code, binary or phase-shift set, in the set's order, into projector coordinates. */
export async function decodeCaptures(
  description: PatternSetDescription,
  captures: Iterable<Capture> | AsyncIterable<Capture>,
  options: DecodeOptions = {},
): Promise<Correspondence> {
  const settings = { ...DECODE_DEFAULTS, ...checkOptions(DECODE_OPTIONS, options) };
  const plan = decodablePlan(description);
  if (typeof captures !== 'object' || !captures || !(Symbol.iterator in captures || Symbol.asyncIterator in captures)) {
    throw invalidOption(`The captures must be an array or other iterable of frames, not ${describeValue(captures)}.`);
  }
  if (Array.isArray(captures) && captures.length !== description.length) {
    throw wrongCount(description, String(captures.length));
  }
  const reader = new CaptureReader(await createWorkspace<DecodeKernels>(), description, captures, settings.channel);
  try {
    await reader.open();
    const measured = await (description.kind === 'phase-shift'
      ? measurePhase(plan, reader, settings.maxPhaseError)
      : measureCodes(plan, reader));
    await reader.checkEnd();
    return finish(plan, reader, measured, settings);
  } finally {
    await reader.close();
  }
}
