/** The DMDs of the DLPC900. */
import { DLPC900_GUIDE } from '../controllers/dlpc900.js';
import type { Dlpc900Dmd } from './dmd.js';

export const DLP6500: Dlpc900Dmd = {
  id: 'dlp6500',
  aliases: [],
  width: 1920,
  height: 1080,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 1,
  pmics: [],
  source: 'public code; pitch unknown',
  minExposureUs: { value: [105, 304, 394, 823, 1215, 1487, 1998, 4046], source: DLPC900_GUIDE },
  tableEntries: { value: 400, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};

export const DLP9000: Dlpc900Dmd = {
  id: 'dlp9000',
  aliases: [],
  width: 2560,
  height: 1600,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 2,
  pmics: [],
  source: 'public code; pitch unknown',
  minExposureUs: { value: [105, 304, 380, 733, 1215, 1487, 1998, 4046], source: DLPC900_GUIDE },
  tableEntries: { value: 400, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};
