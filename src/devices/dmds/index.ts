import { DLP4500 } from './dlp4500.js';
import { DLP4710 } from './dlp4710.js';
import { DLP2010, DLP3010 } from './dlpc347x.js';
import { DLP500YX, DLP5500, DLP6500, DLP670S, DLP9000 } from './dlpc900.js';
import type { DmdRecord } from './dmd.js';
import { DLP2000, DLP3000, DLP472TP } from './video.js';

/** Every named DMD. Where a file could be for several, the first that fits is taken, so add new ones at the end. */
export const DMDS: readonly DmdRecord[] = [
  DLP4710,
  DLP4500,
  DLP2000,
  DLP3000,
  DLP472TP,
  DLP2010,
  DLP3010,
  DLP6500,
  DLP9000,
  DLP670S,
  DLP500YX,
  DLP5500,
];
