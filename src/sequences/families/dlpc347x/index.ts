// The DLPC3470, DLPC3478 and DLPC3479.
import type { Device } from '../../../devices/devices.js';
import { isFrameFormat } from '../../options.js';
import { nextFreeSlot } from '../../plan.js';
import type { SequenceFamily } from '../family.js';
import { PATTERN_BLOCK_FORMAT } from './block.js';
import { DLPC347X_CHECKS } from './checks.js';
import { limitsOf } from './limits.js';
import { DLPC347X_TABLES } from './tables.js';

/** These controllers cannot store frames, so frames are always streamed. */
const DEFAULT_FPS = 60;

/** For a controller whose least dark times are unpublished. They are from TI's sample program for the DLPC3479. */
const SAMPLE_DARK_US = [250, 60];

function defaultDarkUs(device: Device): number[] {
  const times = limitsOf(device).internalTimes;
  return times ? [times.minPreDarkUs.value, times.minPostDarkUs.value] : SAMPLE_DARK_US;
}

export const DLPC347X_FAMILY: SequenceFamily = {
  formats: {
    own: ['pattern-block', 'splash-pattern'],
    imageKind: null,
    defaultSettings(device, format) {
      const [preDarkUs, postDarkUs] = format === 'pattern-block' ? defaultDarkUs(device) : [0, 0];
      // One LED, since several are shown one after another and need a longer exposure.
      return { preDarkUs, postDarkUs, leds: ['blue'] };
    },
    defaultFps: (format) => (isFrameFormat(format) ? DEFAULT_FPS : null),
  },
  placement: {
    hasKnownPlaneOrder: false,
    // Sharing cuts sets short, and the table may not have enough entries for that.
    sharings: (format) => (format === 'pattern-block' ? ['sequence', 'none'] : ['none']),
    nextSlot: nextFreeSlot,
  },
  checks: DLPC347X_CHECKS,
  tables: DLPC347X_TABLES,
  tableReaders: [],
  archiveReaders: [],
  block: PATTERN_BLOCK_FORMAT,
};
