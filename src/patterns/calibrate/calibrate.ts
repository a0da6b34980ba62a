import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, flag, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { checkSize, formatSize, type Size } from '../../common/size.js';
import { deviceOption, getDevice, type Device } from '../../devices/devices.js';
import { diamondShiftOption, rowShift, type DiamondShift } from '../../devices/mirror-grid.js';
import type { Frame } from '../../pipeline/frame.js';
import { CALIBRATION_FORMAT, type Calibration, type CalibrationResidual } from '../../pipeline/geometry/calibration.js';
import { decodablePlan } from '../decode/decode-captures.js';
import { fringesOf } from '../decode/fringes.js';
import type { PatternSetDescription } from '../generate/plan.js';
import { fitPlain, meanSquareMiss, spreadPick, withDistortion, type Fit, type Sighting } from './fit.js';
import { measureResidual, type SightingAt } from './residual.js';

export const CALIBRATE_OPTIONS = {
  device: { ...deviceOption, help: "the DMD that showed the patterns (default: the pattern set's)" },
  diamondShift: {
    ...diamondShiftOption,
    help: 'diamond DMDs: where odd rows sit (default: as a code shows, else right)',
  },
  distortion: flag('correct the lens distortion that a homography leaves, if there is any (default: on)'),
};

/** The options of `calibrate`. */
export type CalibrateOptions = OptionsOf<typeof CALIBRATE_OPTIONS>;

/** What `calibrate` needs of a `Correspondence`. Without `patternSet`, the coordinates are taken as those of a code. */
export interface DecodedMap extends Size {
  /** For each camera pixel, rows from the top; NaN where not valid. */
  readonly columns: ArrayLike<number> | null;
  readonly rows: ArrayLike<number> | null;
  /** A pixel is also left out where this is 0. */
  readonly valid?: ArrayLike<number>;
  readonly patternSet?: PatternSetDescription;
}

/** What `calibrate` returns. */
export interface CalibrateResult {
  readonly calibration: Calibration & { readonly residual: CalibrationResidual };
  /** The residual over the camera's picture, as rgb24. */
  readonly picture: Frame;
  readonly notices: readonly string[];
}

/** More points than this make the fit slower and hardly better. */
const MAX_FITTED = 60_000;
const LEAST_FITTED = 12;
/** The other diamond shift is believed if it leaves less than this share of the squared miss. */
const CLEARLY_BETTER = 0.8;

/** How a set's decoded coordinates relate to true positions. */
interface Reading {
  readonly device: Device;
  /** In mirrors: the side of the patch that decodes to one coordinate. */
  readonly cell: number;
  /** On a diamond array: whether a column names a mirror, names a zigzag stripe of them, or is a true position. */
  readonly columnIs: 'mirror' | 'zigzag' | 'position';
  /** Set where the patterns themselves were drawn for a shift. */
  readonly drawnShift?: DiamondShift;
  readonly assumedShift: DiamondShift;
}

function cannotFit(cause: string): MicromirrorError {
  return new MicromirrorError('INVALID_FRAME', `No calibration can be fitted: ${cause}`);
}

function readingOf({ patternSet }: DecodedMap, id: string | undefined): Reading {
  const plan = patternSet && decodablePlan(patternSet);
  const device = getDevice(required(id ?? plan?.device.id, 'device', 'dlp4710 or dlp4500'));
  if (!plan) return { device, cell: 1, columnIs: 'mirror', assumedShift: 'right' };
  const { cell = 1, diamondShift = 'right' } = plan.given;
  const isNative = plan.lattice.grid === 'native';
  if (formatSize(device) !== formatSize(plan.device) || (device.grid !== plan.device.grid && !isNative)) {
    throw invalidOption(`The patterns were made for ${plan.device.id}, not ${device.id}. Leave out \`device\`.`);
  }
  const isPhase = plan.description.kind === 'phase-shift';
  if (isPhase && !fringesOf(plan).every(({ spansArray }) => spansArray)) {
    throw cannotFit("the set's periods do not span the array, so positions repeat. Add a longer period.");
  }
  const columnIs = !isPhase && cell === 1 ? 'mirror' : isNative ? 'zigzag' : 'position';
  return { device, cell, columnIs, drawnShift: isNative ? undefined : diamondShift, assumedShift: diamondShift };
}

function sightingsOf(decoded: DecodedMap, { device, columnIs }: Reading, shift: DiamondShift): SightingAt {
  const { width, valid } = decoded;
  const [columns, rows] = [decoded.columns, decoded.rows] as ArrayLike<number>[];
  const isShifted = device.grid === 'diamond' && columnIs !== 'position';
  return (pixel) => {
    const x = columns[pixel];
    const y = rows[pixel];
    if (!Number.isFinite(x + y) || (valid && !valid[pixel])) return undefined;
    const offset = !isShifted ? 0 : columnIs === 'mirror' ? rowShift(Math.round(y), shift) / 2 : 0.25;
    return { x: x + offset, y, u: pixel % width, v: Math.floor(pixel / width) };
  };
}

/** Leaves out the outermost mirrors where it can, since their light spills past the edge with no neighbour's to meet it. */
function pickSightings({ width, height }: Size, sightingAt: SightingAt, { device, cell }: Reading): Sighting[] {
  const seen = new Uint32Array(width * height);
  let count = 0;
  for (let pixel = 0; pixel < seen.length; pixel++) if (sightingAt(pixel)) seen[count++] = pixel;
  const picked = Array.from(
    { length: Math.min(count, MAX_FITTED) },
    (_, i) => sightingAt(seen[count > MAX_FITTED ? spreadPick(i, count) : i]) as Sighting,
  );
  const isInner = (value: number, length: number): boolean => value >= cell && value <= length - 1 - cell;
  const inner = picked.filter(({ x, y }) => isInner(x, device.width) && isInner(y, device.height));
  return inner.length > picked.length / 2 ? inner : picked;
}

function checkMap(decoded: DecodedMap): void {
  if (typeof decoded !== 'object' || !decoded) throw invalidOption('Give the result of decodeCaptures.');
  checkSize(decoded);
  const { columns, rows, valid, width, height } = decoded;
  if (!columns || !rows) throw cannotFit('it needs both columns and rows. Project a set that has both directions.');
  if ([columns, rows, valid ?? rows].every(({ length }) => length === width * height)) return;
  throw new MicromirrorError('SIZE_MISMATCH', `The decoded arrays must each hold ${formatSize(decoded)} values.`);
}

/** Refuses a fit that explains little, and warns of one that is loose. */
function judge({ map, kept }: Fit, residual: CalibrationResidual, { device, cell }: Reading): string[] {
  const { rmsPixels, usedCount, outlierCount } = residual;
  const h = map.mirrorToCamera;
  const { x, y, u, v } = kept[kept.length >> 1];
  const w = h[6] * x + h[7] * y + h[8];
  const step = (i: number): number => Math.hypot(h[i] - u * h[6 + i], h[3 + i] - v * h[6 + i]) / Math.abs(w);
  const mirrorPixels = Math.max(step(0), step(1));
  const cure = 'The patterns must fall on one flat surface, and nothing may move while they are captured.';
  const figure = `${rmsPixels.toFixed(1)} camera pixels RMS`;
  if (rmsPixels > mirrorPixels * Math.max(cell, Math.hypot(device.width, device.height) / 20)) {
    throw cannotFit(`the best map is out by ${figure}. ${cure}`);
  }
  const notices = rmsPixels > Math.max(mirrorPixels * cell, 1) ? [`The fit is loose, at ${figure}. ${cure}`] : [];
  const outlierShare = outlierCount / (usedCount + outlierCount);
  if (outlierShare < 0.1) return notices;
  return [...notices, `${Math.round(100 * outlierShare)}% of the pixels do not fit, and were left out. ${cure}`];
}

function calibrateNow(decoded: DecodedMap, options: CalibrateOptions): CalibrateResult {
  const { device: id, diamondShift: givenShift, distortion = true } = checkOptions(CALIBRATE_OPTIONS, options);
  checkMap(decoded);
  const reading = readingOf(decoded, id);
  const { device, drawnShift, assumedShift, columnIs } = reading;
  if (givenShift && drawnShift && givenShift !== drawnShift) {
    throw invalidOption(`The patterns were drawn with \`diamondShift\` ${drawnShift}. Leave it out.`);
  }
  const fitWith = (shift: DiamondShift): { shift: DiamondShift; fit: Fit; miss: number } => {
    const sightings = pickSightings(decoded, sightingsOf(decoded, reading, shift), reading);
    const plain = sightings.length < LEAST_FITTED ? undefined : fitPlain(sightings);
    if (!plain)
      throw cannotFit('the valid pixels are too few, or lie along a line. Light more of what the camera sees.');
    const fit = distortion ? withDistortion(plain, sightings) : plain;
    return { shift, fit, miss: meanSquareMiss(fit.map, fit.kept) };
  };

  const notices: string[] = [];
  let best = fitWith(givenShift ?? assumedShift);
  if (device.grid === 'diamond' && columnIs === 'mirror' && !givenShift && !drawnShift) {
    const other = fitWith(assumedShift === 'right' ? 'left' : 'right');
    if (other.miss < CLEARLY_BETTER * best.miss) {
      best = other;
      notices.push(`The captures show that odd rows sit to the ${other.shift}, so the calibration says so.`);
    }
  }
  const { residual, picture } = measureResidual(decoded, sightingsOf(decoded, reading, best.shift), best.fit);
  notices.push(...judge(best.fit, residual, reading));
  const calibration = {
    format: CALIBRATION_FORMAT,
    version: 1,
    device: device.id,
    ...(device.grid === 'diamond' && { diamondShift: best.shift }),
    camera: { width: decoded.width, height: decoded.height },
    ...best.fit.map,
    residual,
  } as const;
  return { calibration, picture, notices };
}

/** Fits the map from mirrors to camera pixels to a decoded view of a flat surface, for the `calibration` option. */
export function calibrate(decoded: DecodedMap, options: CalibrateOptions = {}): Promise<CalibrateResult> {
  return new Promise((resolve) => resolve(calibrateNow(decoded, options)));
}
