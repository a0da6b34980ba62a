// The `.ini` files of TI's LightCrafter 4500 GUI, as sequences.
import type { Device } from '../../../devices/devices.js';
import { controllerOf } from '../../../devices/records.js';
import type { Solution } from '../../../formats/boards/dlpc350-ini.js';
import type { LutEntry } from '../../../formats/boards/dlpc350-lut.js';
import type { Sequence, SequenceStep } from '../../sequence.js';

/** The DMD of that board, which such a file does not name. */
export const SOLUTION_DEVICE = 'dlp4500';

/** Whether an `.ini` file can be for this device. */
export function takesSolution(device: Device): boolean {
  return controllerOf(device)?.family === 'dlpc350';
}

export function stepOfEntry({ depth, leds, invert, trigger }: LutEntry): SequenceStep {
  return { depth, leds, trigger: trigger === 'none' ? 'internal' : trigger, ...(invert && { invert }) };
}

/** A step for each entry. Entries that share an exposure get equal parts of it. */
export function sequenceOfSolution({ entries, loop, source }: Solution): Sequence {
  const steps = entries.map((entry, i): SequenceStep => {
    const { exposureUs, periodUs } = entry;
    let [first, last] = [i, i];
    while (first > 0 && entries[first].sharesExposure) first--;
    while (entries[last + 1]?.sharesExposure) last++;
    return {
      ...stepOfEntry(entry),
      exposureUs: Math.max(1, Math.floor(exposureUs / (last - first + 1))),
      postDarkUs: i === last ? periodUs - exposureUs : 0,
      // From video, the edge is VSYNC.
      ...(source === 'video' && { trigger: 'internal' }),
    };
  });
  return { defaults: { device: SOLUTION_DEVICE, loop }, steps };
}
