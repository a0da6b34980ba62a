/** The checks that need no patterns: a video source, a thermal load, or both. */
import { invalidOption, pickOptions, required } from '../common/option-table.js';
import { toReport, type CheckReport } from './finding.js';
import { checkThermal, THERMAL_OPTIONS } from './thermal.js';
import { checkVideoTiming, LINK_TIMING_OPTIONS, VIDEO_TIMING_OPTIONS } from './video-timing.js';

export const SOURCE_CHECK_OPTIONS = { size: VIDEO_TIMING_OPTIONS.size, ...LINK_TIMING_OPTIONS };
export const OPERATION_OPTIONS = { ...SOURCE_CHECK_OPTIONS, ...THERMAL_OPTIONS };

export function checkOperation({ device: id, ...given }: { device?: string }, inputs: readonly string[]): CheckReport {
  const [video, thermal] = [pickOptions(VIDEO_TIMING_OPTIONS, given), pickOptions(THERMAL_OPTIONS, given)];
  const other = Object.keys(given).find((name) => !(name in video || name in thermal));
  if (other ?? inputs.length > 0) {
    const own = Object.keys(given).find((name) => name in OPERATION_OPTIONS);
    const stranger = other ? `\`${other}\`` : inputs[0];
    throw invalidOption(`${stranger} is about a sequence, and \`${own}\` is not. Check them one at a time.`);
  }
  const device = required(id, 'device', 'dlp4710');
  return toReport([
    ...(Object.keys(video).length > 0 ? checkVideoTiming({ ...video, device }).findings : []),
    ...(Object.keys(thermal).length > 0 ? checkThermal({ ...thermal, device }).findings : []),
  ]);
}
