// Controllers that show only video, and DMDs that are named by size alone. We know no pattern limits for them.
import { unchecked } from '../../ratings/finding.js';
import { checkFramesAlike } from '../check/shared-settings.js';
import { nextFreeSlot, whiteWithoutDark } from '../plan.js';
import type { SequenceFamily } from './family.js';

export const VIDEO_FAMILY: SequenceFamily = {
  formats: { own: [], imageKind: null, defaultSettings: () => whiteWithoutDark(), defaultFps: () => null },
  placement: { hasKnownPlaneOrder: false, sharings: () => ['none'], nextSlot: nextFreeSlot },
  checks: {
    minExposure: () => undefined,
    maxRate: () => undefined,
    maxFps: () => undefined,
    otherTimes: () => [],
    sharedSettings: (plan) => (plan.fps === null ? [] : checkFramesAlike(plan)),
    capacity: ({ device }) => [unchecked('memory', `The pattern memory of ${device.id} is unknown.`)],
  },
  tables: { write: () => [{}, []], notices: () => [], fileChecks: () => [] },
  tableReaders: [],
  archiveReaders: [],
  block: null,
};
