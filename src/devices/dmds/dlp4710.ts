import type { Dlpc347xDmd } from './dmd.js';

/** DLP4710LC datasheet, sections 6.4, 6.5, 6.10, 7.6, 7.7 and 9. */
export const DLP4710 = {
  id: 'dlp4710',
  aliases: ['dlp4710lc'],
  width: 1920,
  height: 1080,
  grid: 'square',
  pitchUm: 5.4,
  pixelShift: false,
  controller: 'dlpc3479',
  controllerCount: 2,
  pmics: ['dlpa3000', 'dlpa3005'],
  source: 'DLP4710LC datasheet',
  leadingRowBits: 8,
  borderMirrors: 20,
  supplies: {
    source: 'DLP4710LC datasheet',
    logic: [
      { name: 'VDD', volts: 1.8, range: [1.7, 1.95] },
      { name: 'VDDI', volts: 1.8, range: [1.7, 1.95] },
    ],
    offset: { name: 'VOFFSET', volts: 10, range: [9.5, 10.5] },
    bias: { name: 'VBIAS', volts: 18, range: [17.5, 18.5] },
    reset: { name: 'VRESET', volts: -14, range: [-14.5, -13.5] },
    deltas: [
      ['VDDI', 'VDD', 0.3],
      ['VBIAS', 'VOFFSET', 10.5],
      ['VBIAS', 'VRESET', 33],
    ],
    dischargedVolts: 4,
    biasDelay: { us: 2000, volts: 6 },
  },
  thermal: {
    resistanceCelsiusPerWatt: 1.1,
    electricalWatts: 0.25,
    absorptivity: 0.4,
    wattsPerLumen: null,
    arrayAreaCm2: 1.0368 * 0.5832,
    overfill: 0.163,
    minLongTermCelsius: 0,
    deratedCelsius: [40, 70],
    shortTerm: [
      { celsius: [-10, 0], maxHours: 500 },
      { celsius: [-20, -10], maxHours: 25 },
      { celsius: [70, 75], maxHours: 500 },
    ],
    windowCelsius: [-Infinity, 90],
    maxWindowDeltaCelsius: 15,
    // Six months.
    dewPoint: { maxAverageCelsius: 24, elevated: { celsius: [28, 36], maxHours: (365 * 24) / 2 } },
    bands: {
      uv: { wavelengths: 'below 410 nm', maxWattsPerCm2: 0.01 },
      visible: { wavelengths: 'from 410 to 800 nm', maxWattsPerCm2: 20.5 },
      ir: { wavelengths: 'above 800 nm', maxWattsPerCm2: 0.01 },
      blue: { wavelengths: 'from 410 to 475 nm', maxWattsPerCm2: 6.5 },
      deepBlue: { wavelengths: 'from 410 to 445 nm', maxWattsPerCm2: 1.2 },
    },
  },
} satisfies Dlpc347xDmd;
