// Refuses a run that a mistaken rate, time or repeat would make enormous, before its frames are written.
import { MicromirrorError } from '../../common/errors.js';
import { MAX_OUTPUT_FRAMES } from '../../formats/text/timestamps.js';
import type { ResolvedOptions } from '../../pipeline/options.js';

/** A stretch of source pictures. */
export interface Extent {
  readonly pictureCount: number;
  /** How long they last by their own times, if they have any. */
  readonly durationUs?: number;
}

/** `doneCount` output frames come before the pictures `ahead`. A source that is itself so long is no mistake. */
export function checkRunLength({ fps, sourceFps, repeat }: ResolvedOptions, ahead: Extent, doneCount = 0): void {
  const { pictureCount, durationUs = 0 } = ahead;
  const seconds = sourceFps === null ? durationUs / 1e6 : pictureCount / sourceFps;
  const aheadCount = Math.round(fps === null ? pictureCount : seconds * fps) * repeat;
  if (doneCount + aheadCount <= MAX_OUTPUT_FRAMES || aheadCount <= pictureCount) return;
  const causes = [
    ...(fps === null ? [] : [`${Math.round(seconds)} s at \`fps\` ${fps}`]),
    ...(repeat > 1 ? [`\`repeat\` ${repeat}`] : []),
  ];
  throw new MicromirrorError(
    'TOO_LARGE',
    `With ${causes.join(' and ')}, the run would have ${doneCount + aheadCount} frames, and the most is ` +
      `${MAX_OUTPUT_FRAMES}. Check ${fps === null ? 'that' : "that, and `sourceFps` or the source's times"}, or ` +
      'convert the source in parts.',
  );
}
