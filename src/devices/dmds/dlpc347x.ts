/** The DMDs of the DLPC3470 and DLPC3478. */
import type { Dlpc347xDmd } from './dmd.js';

export const DLP2010: Dlpc347xDmd = {
  id: 'dlp2010',
  aliases: [],
  width: 854,
  height: 480,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc3470',
  controllerCount: 1,
  pmics: [],
  source: 'public code; pitch unknown',
  leadingRowBits: 32,
  borderMirrors: null,
  supplies: null,
  thermal: null,
};

export const DLP3010: Dlpc347xDmd = {
  id: 'dlp3010',
  aliases: [],
  width: 1280,
  height: 720,
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controller: 'dlpc3478',
  controllerCount: 1,
  pmics: [],
  source: 'public code; pitch unknown',
  leadingRowBits: 48,
  borderMirrors: null,
  supplies: null,
  thermal: null,
};
