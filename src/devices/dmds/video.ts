/** The DMDs whose controllers have no pattern mode. */
import { DLPC2607_SOURCES } from '../controllers/dlpc2607.js';
import { DLP4500 } from './dlp4500.js';
import { DLP4710 } from './dlp4710.js';
import { DIAMOND_PITCH_UM, type Dlpc2607Dmd, type PlainDmd } from './dmd.js';

export const DLP2000: Dlpc2607Dmd = {
  id: 'dlp2000',
  aliases: [],
  width: 640,
  height: 360,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc2607',
  controllerCount: 1,
  pmics: ['dlpa1000'],
  source: 'DLPC2607 datasheet and public code; pitch unknown',
  sourceLimits: DLPC2607_SOURCES.nhd,
  borderMirrors: null,
  supplies: { ...DLP4500.supplies, source: "assumed: the DLP4500's, which has the same kind of bus" },
  thermal: null,
};

export const DLP3000: Dlpc2607Dmd = {
  id: 'dlp3000',
  aliases: [],
  width: 608,
  height: 684,
  grid: 'diamond',
  pitchUm: DIAMOND_PITCH_UM,
  pixelShift: false,
  controller: 'dlpc2607',
  controllerCount: 1,
  pmics: ['dlpa1000'],
  source: "TI's structured-light SDK",
  sourceLimits: DLPC2607_SOURCES.diamond,
  borderMirrors: null,
  supplies: { ...DLP4500.supplies, source: "assumed: the DLP4500's, which has the same kind of bus" },
  thermal: null,
};

export const DLP472TP: PlainDmd = {
  id: 'dlp472tp',
  aliases: [],
  width: 1920,
  height: 1080,
  grid: 'square',
  pitchUm: null,
  pixelShift: true,
  controller: 'dlpc8445',
  controllerCount: 1,
  pmics: ['dlpa3085'],
  source: 'DLPC8445 datasheet for the picture; the mirror count is from one user note; pitch unknown',
  borderMirrors: null,
  supplies: { ...DLP4710.supplies, source: "assumed: the DLP4710's, which has the same kind of bus" },
  thermal: null,
};
