import type { Pointer } from '../../wasm/workspace.js';
import type { Frame } from '../frame.js';
import { surveyed, type Survey } from '../loss/survey.js';
import { pixelLayout } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, viewRows, type Rows } from '../rows.js';
import { withFullRange } from './grey-range.js';
import { asCodes, unpackPacked, unpackRgb565 } from './packed.js';
import { anyChannel, markedCodes } from './threshold.js';
import { unpack422, unpackPlanar } from './ycbcr.js';

export interface UnpackSettings {
  /** Whether deep input is to become bytes at once, as nothing later could use the rest. */
  readonly keepsTopBits: boolean;
  readonly isMono: boolean;
}

export interface Unpacked {
  readonly codes: Rows;
  /** The samples as stored, for telling a black picture from one that was lost on the way. */
  readonly stored: Rows;
  /** What pattern mode finds in the values. There is none where a threshold says what to make of them. */
  readonly survey?: Survey;
}

/** Until the survey finds a colour, the red line is the luma as it stands. */
function luma(plan: Plan, source: Rows, survey: Survey | undefined): Rows {
  const { width, sampleBytes } = source;
  const lineBytes = lineBytesOf(source);
  const shape = { ...source, channels: 1 };
  const mix = (row: Pointer, target: Pointer): Pointer => {
    plan.kernels.mixLuma(row, lineBytes, target, width, sampleBytes);
    return target;
  };
  if (!survey) return computedRows(plan, shape, (y, target) => mix(source.read(y), target));
  const line = plan.workspace.allocate(lineBytes);
  return viewRows(shape, (y) => {
    const row = source.read(y);
    return survey.hasColor() ? mix(row, line) : row;
  });
}

/** Formats that are turned into codes as they are read. */
function decoded(plan: Plan, frame: Frame, { keepsTopBits, isMono }: UnpackSettings): { stored: Rows; shown: Rows } {
  const layout = pixelLayout(frame.format);
  const { threshold } = plan.options;
  let stored: Rows;
  if (layout.kind === 'planar') stored = unpackPlanar(plan, frame, layout, keepsTopBits && threshold === null, isMono);
  else if (layout.kind === 'packed422') stored = unpack422(plan, frame, layout.lumaFirst, isMono);
  else stored = unpackRgb565(plan, frame);
  const shown = isMono && layout.kind !== 'rgb565' ? viewRows({ ...stored, channels: 1 }, stored.read) : stored;
  return { stored, shown: threshold === null ? shown : markedCodes(plan, shown, threshold) };
}

/** A frame as lines of R, G and B codes, or as one line if it is grey or mono is wanted. */
export function unpack(plan: Plan, frame: Frame, settings: UnpackSettings): Unpacked {
  const { mode, threshold } = plan.options;
  const layout = pixelLayout(frame.format);
  const isPacked = layout.kind === 'packed';
  const { stored, shown } = isPacked ? unpackPacked(plan, frame, layout) : decoded(plan, frame, settings);
  const survey = mode === 'pattern' && threshold === null ? surveyed(plan, shown, settings.isMono) : undefined;
  // Deep codes are not stored values, so the survey is not shown them.
  let codes = survey && (isPacked || shown.sampleBytes === 1) ? survey.rows : shown;
  if (isPacked && layout.sampleBytes === 2) codes = asCodes(plan, codes, settings.keepsTopBits);
  if (isPacked) codes = withFullRange(plan, frame, codes);
  if (settings.isMono && codes.channels === 3)
    codes = threshold === null ? luma(plan, codes, survey) : anyChannel(plan, codes);
  return { codes, stored, survey };
}
