// The DLPC900, alone or as a pair.
import { nextFreeSlot, whiteWithoutDark } from '../../plan.js';
import type { SequenceFamily } from '../family.js';
import { DLPC900_CHECKS } from './checks.js';
import { DEFINITIONS_READER } from './readers.js';
import { DLPC900_TABLES } from './tables.js';

export const DLPC900_FAMILY: SequenceFamily = {
  formats: { own: ['erle'], imageKind: 'dlpc900', defaultSettings: () => whiteWithoutDark(), defaultFps: () => null },
  placement: {
    hasKnownPlaneOrder: true,
    sharings: (format) => [format === 'erle' ? 'sequence' : 'none'],
    nextSlot: nextFreeSlot,
  },
  checks: DLPC900_CHECKS,
  tables: DLPC900_TABLES,
  tableReaders: [DEFINITIONS_READER],
  archiveReaders: [],
  block: null,
};
