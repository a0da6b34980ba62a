/** Lists the limits of a device's pattern modes, with names for people to read. */
import type { Dlpc347xLimits, InternalPatternTimes } from './controllers/dlpc347x.js';
import type { Dlpc350Controller } from './controllers/dlpc350.js';
import type { Dlpc900Controller } from './controllers/dlpc900.js';
import type { Device } from './devices.js';
import type { Limit } from './limit.js';
import { controllerOf, dmdOf } from './records.js';

type LimitId =
  | 'tableEntries'
  | keyof Dlpc350Controller['limits']
  | keyof Dlpc900Controller['limits']
  | Exclude<keyof Dlpc347xLimits, 'rates' | 'internalTimes'>
  | keyof NonNullable<Dlpc347xLimits['rates']>
  | keyof InternalPatternTimes;

const LIMIT_NAMES: Readonly<Record<LimitId, string>> = {
  minExposureUs: 'Least exposure at depths 1 to 8, µs',
  streamedRateHz: 'Binary patterns from video, Hz',
  burstRateHz: 'Binary patterns from the buffer, Hz',
  burstPatterns: 'Patterns at that rate',
  maxFps: 'Frames of patterns a second',
  fpsByDepth: 'Frames of patterns a second at depths 1 and 8',
  bufferImages: 'Images in the buffer',
  imageLoadUs: 'Longest load of an image from flash, µs',
  minDarkUs: 'Least dark time other than none, µs',
  lutEntries: 'Table entries, with one exposure',
  imageListEntries: 'Images shown, with one exposure',
  variableLutEntries: 'Table entries, with variable exposure',
  variableImageListEntries: 'Images shown, with variable exposure',
  flashImages: 'Images in flash',
  flashBytes: 'Flash, bytes',
  flashImageBytes: 'Flash for images, bytes',
  tableEntries: 'Table entries',
  maxTimeUs: 'Longest exposure or dark time, µs',
  memoryPlanes: 'Binary planes in memory',
  images: 'Images in memory',
  depths: 'Depths whose layout is known',
  orderEntries: 'Table entries',
  binaryRateHz: '1-bit patterns, Hz',
  greyRateHz: '8-bit patterns, Hz',
  setPatterns: 'Patterns in a set at depths 1 and 8',
  monoExposureUs: 'Exposure with one LED at depths 1 and 8, µs',
  rgbExposureUs: 'Exposure with three LEDs at depths 1 and 8, µs',
  fullDepthExposureUs: 'Least exposure that shows all 8 bits, µs',
  minPreDarkUs: 'Least dark time before, µs',
  minPostDarkUs: 'Least dark time after, µs',
};

export interface NamedLimit extends Limit<unknown> {
  readonly id: string;
  readonly name: string;
}

/** Lists the limits in a group and in the groups within it, leaving out those that are unknown. */
function listLimits(group: object): NamedLimit[] {
  return Object.entries(group).flatMap(([id, member]: [string, object | null]) => {
    if (!member) return [];
    return 'source' in member
      ? [{ id, name: LIMIT_NAMES[id as LimitId], ...(member as Limit<unknown>) }]
      : listLimits(member);
  });
}

/** Every limit that we know of a device's pattern modes. */
export function patternLimits(device: Device): NamedLimit[] {
  const dmd = dmdOf(device);
  const ofDmd =
    dmd && 'minExposureUs' in dmd ? { minExposureUs: dmd.minExposureUs, tableEntries: dmd.tableEntries } : null;
  return listLimits({ ofDmd, ofController: controllerOf(device)?.limits });
}
