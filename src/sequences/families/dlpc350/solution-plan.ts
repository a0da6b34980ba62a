import { invalidOption, required } from '../../../common/option-table.js';
import type { Device } from '../../../devices/devices.js';
import { imageListPositions, type Solution } from '../../../formats/boards/dlpc350-ini.js';
import { bitsOfEntry } from '../../../formats/boards/dlpc350-lut.js';
import type { SequencePlan } from '../../plan.js';
import { resolveSettings } from '../../resolve.js';
import { sequenceOfSolution } from './solution.js';

/** Plans an `.ini` file's patterns in the places that it gives them. Packing them anew might place them better. */
export function planOfSolution(solution: Solution, device: Device, fps: number | undefined): SequencePlan {
  const { source, entries, loop } = solution;
  const isStreamed = source === 'video';
  if (!isStreamed && fps !== undefined) throw invalidOption('`fps` has no effect here: the patterns come from flash.');
  const format = isStreamed ? 'bmp' : 'splash';
  const positions = imageListPositions(entries);
  const patterns = sequenceOfSolution(solution).steps.map((step, i) => ({
    ...resolveSettings(device, format, step),
    image: isStreamed ? 0 : positions[i],
    slot: entries[i].patternNumber,
    bits: bitsOfEntry(entries[i]),
  }));
  const rate = isStreamed ? required(fps, 'fps', '60: the patterns come from video') : null;
  return { device, format, loop, fps: rate, patterns };
}
