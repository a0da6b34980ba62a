/** The DMDs of the DLPC900. */
import { DLPC900_GUIDE } from '../controllers/dlpc900.js';
import type { Dlpc900Dmd } from './dmd.js';

export const DLP6500: Dlpc900Dmd = {
  id: 'dlp6500',
  aliases: [],
  width: 1920,
  height: 1080,
  grid: 'square',
  pitchUm: 7.56,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 1,
  pmics: [],
  source: 'public code',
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
  pitchUm: 7.56,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 2,
  pmics: [],
  source: 'public code',
  minExposureUs: { value: [105, 304, 380, 733, 1215, 1487, 1998, 4046], source: DLPC900_GUIDE },
  tableEntries: { value: 400, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};

/** The datasheet gives 105 µs at depth 1, where the guide gives 100. */
export const DLP670S: Dlpc900Dmd = {
  id: 'dlp670s',
  aliases: [],
  width: 2716,
  height: 1600,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 2,
  pmics: [],
  source: 'DLPC900 datasheet; pitch unknown',
  minExposureUs: { value: [100, 343, 438, 768, 1299, 1488, 2000, 4046], source: DLPC900_GUIDE },
  tableEntries: { value: 400, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};

export const DLP500YX: Dlpc900Dmd = {
  id: 'dlp500yx',
  aliases: [],
  width: 2048,
  height: 1200,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 2,
  pmics: [],
  source: 'DLPC900 datasheet; pitch unknown',
  minExposureUs: { value: [62, 184, 269, 458, 682, 807, 1083, 2263], source: DLPC900_GUIDE },
  tableEntries: { value: 400, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};

export const DLP5500: Dlpc900Dmd = {
  id: 'dlp5500',
  aliases: [],
  width: 1024,
  height: 768,
  grid: 'square',
  pitchUm: 10.8,
  pixelShift: false,
  controller: 'dlpc900',
  controllerCount: 1,
  pmics: [],
  source: "TI's support forum; the number of controllers is assumed",
  minExposureUs: {
    value: [94, 275, 356, 444, 972, 1517, 1877, 3753],
    source: 'public code that cites the DLPC900 datasheet',
  },
  tableEntries: { value: 960, source: DLPC900_GUIDE },
  borderMirrors: null,
  supplies: null,
  thermal: null,
};
