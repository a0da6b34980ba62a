import type { Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { rotatedGridSize } from '../../devices/mirror-grid.js';
import { patternLimits } from '../../devices/pattern-limits.js';
import { sourceLimitsOf } from '../../devices/records.js';
import type { Range } from '../../devices/source-limits.js';
import type { ResolvedOptions } from '../../pipeline/options.js';

/** How fast a device takes its input. A figure that we do not know is null. */
export interface DeviceRate {
  /** The highest rate of its video port, for frames that fill the array. */
  readonly framesPerSecond: number | null;
  /** The highest rate of 1-bit patterns that it shows from that port. */
  readonly planesPerSecond: number | null;
}

/** The size of a source that needs no scaling. */
export function nativeSize({ device, grid, diamondShift, pixelShift }: ResolvedOptions): Size {
  const array = getDevice(device);
  if (grid === 'rotated') return rotatedGridSize(array, diamondShift);
  const pixelsPerMirror = pixelShift === 'four-way' ? 2 : 1;
  return { width: array.width * pixelsPerMirror, height: array.height * pixelsPerMirror };
}

export function deviceRate(options: ResolvedOptions): DeviceRate {
  const device = getDevice(options.device);
  const { width, height } = nativeSize({ ...options, grid: 'native' });
  const holds = (range: Range | undefined, side: number): boolean => !range || (side >= range[0] && side <= range[1]);
  const ratesHz = (sourceLimitsOf(device)?.modes ?? [])
    .filter((mode) => holds(mode.width, width) && holds(mode.height, height))
    .filter(({ stereo }) => stereo === undefined || stereo === (options.stereo !== 'off'))
    .flatMap(({ fps }) => fps.map(([, highest]) => highest));
  const limits = patternLimits(device);
  const binaryHz = ['streamedRateHz', 'binaryRateHz'].map((id) => limits.find((limit) => limit.id === id)?.value);
  return {
    framesPerSecond: ratesHz.length > 0 ? Math.max(...ratesHz) : null,
    planesPerSecond: binaryHz.find((value) => typeof value === 'number') ?? null,
  };
}
