import { DIAMOND_PITCH_UM, type PlainDmd } from './dmd.js';

/** DLP4500 datasheet, sections 7.4, 7.5, 7.9, 8.5 and 10. Visible light is limited by temperature alone. */
export const DLP4500 = {
  id: 'dlp4500',
  aliases: [],
  width: 912,
  height: 1140,
  grid: 'diamond',
  pitchUm: DIAMOND_PITCH_UM,
  pixelShift: false,
  controller: 'dlpc350',
  controllerCount: 1,
  pmics: [],
  source: 'DLP4500 datasheet',
  borderMirrors: 10,
  supplies: {
    source: 'DLP4500 datasheet',
    logic: [
      { name: 'VCC', volts: 2.5, range: [2.375, 2.625] },
      { name: 'VREF', volts: 1.9, range: [1.6, 2] },
    ],
    offset: { name: 'VOFFSET', volts: 8.5, range: [8.25, 8.75] },
    bias: { name: 'VBIAS', volts: 16, range: [15.5, 16.5] },
    reset: { name: 'VRESET', volts: -10, range: [-10.5, -9.5] },
    deltas: [['VBIAS', 'VOFFSET', 8.75]],
    dischargedVolts: 4,
    biasDelay: null,
  },
  thermal: {
    resistanceCelsiusPerWatt: 2,
    electricalWatts: 0.442,
    absorptivity: 0.42,
    wattsPerLumen: 0.00293,
    arrayAreaCm2: 0.9855 * 0.61614,
    overfill: 0.163,
    minLongTermCelsius: 10,
    deratedCelsius: [40, 70],
    shortTerm: [{ celsius: [-20, 10], maxHours: null }],
    windowCelsius: [0, 90],
    maxWindowDeltaCelsius: 15,
    dewPoint: { maxAverageCelsius: 24, elevated: { celsius: [24, 28], maxHours: 60 * 24 } },
    bands: {
      uv: { wavelengths: 'below 420 nm', maxWattsPerCm2: 0.00068 },
      ir: { wavelengths: 'above 700 nm', maxWattsPerCm2: 0.01 },
    },
  },
} satisfies PlainDmd;
