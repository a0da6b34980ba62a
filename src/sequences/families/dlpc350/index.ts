// The DLPC350, of the LightCrafter 4500.
import { dlpc350FirstPlane, dlpc350PatternCount } from '../../../formats/boards/plane-order.js';
import { whiteWithoutDark } from '../../plan.js';
import type { SequenceFamily } from '../family.js';
import { DLPC350_CHECKS } from './checks.js';
import { DLPC350_ARCHIVE_READERS, DLPC350_TABLE_READERS } from './readers.js';
import { DLPC350_TABLES } from './tables.js';

/** Takes the first free pattern number. The controller fixes the planes of each number, so some may be skipped. */
function nextSlot(depth: number, _placed: number, nextPlane: number): [slot: number, firstPlane: number] {
  let slot = 0;
  while (slot < dlpc350PatternCount(depth) && dlpc350FirstPlane(depth, slot) < nextPlane) slot++;
  return [slot, dlpc350FirstPlane(depth, slot)];
}

export const DLPC350_FAMILY: SequenceFamily = {
  formats: { own: ['splash'], imageKind: 'dlpc350', defaultSettings: () => whiteWithoutDark(), defaultFps: () => null },
  placement: {
    hasKnownPlaneOrder: true,
    // Going back to an earlier image means loading it again, for which there may be no time.
    sharings: (format, isTimed) => (format === 'splash' || isTimed ? ['sequence', 'image', 'none'] : ['none']),
    nextSlot,
  },
  checks: DLPC350_CHECKS,
  tables: DLPC350_TABLES,
  tableReaders: DLPC350_TABLE_READERS,
  archiveReaders: DLPC350_ARCHIVE_READERS,
  block: null,
};
