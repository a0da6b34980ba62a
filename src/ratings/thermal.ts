import { interpolate } from '../common/interpolate.js';
import {
  checkOption,
  checkOptions,
  invalidOption,
  list,
  real,
  required,
  type CheckedOptions,
  type OptionsOf,
} from '../common/option-table.js';
import { deviceOption, devices } from '../devices/devices.js';
import { dmdOf } from '../devices/records.js';
import type { Band, ThermalRatings } from '../devices/dmd-ratings.js';
import { COLOR_OPTIONS } from '../pipeline/option-definitions.js';
import { bandAt, checkClimate, checkHours, CLIMATE_OPTIONS, describeBand } from './climate.js';
import { atLeast, atMost, quantity, toReport, unchecked, type CheckReport, type Finding } from './finding.js';

export const THERMAL_OPTIONS = {
  ceramicCelsius: real(-100, 300, "the temperature measured on the DMD's ceramic, at test point 1"),
  incidentWatts: real(0, 1000, 'the optical power that falls on the DMD'),
  wattsPerCm2: real(0, 1000, 'the same as a density, instead'),
  screenLumens: real(0, 1e6, 'dlp4500: the light on the screen, instead'),
  overfill: real(0, 0.99, 'the share of the light that falls outside the array (default: 0.163)'),
  illuminatedCm2: real(0.001, 100, 'the lit area, instead of the overfill'),
  electricalWatts: real(0, 100, "the DMD's own power (default: the datasheet's nominal figure)"),
  uvRatio: real(0, 1, 'the share of the optical power below 410 nm (dlp4500: 420 nm)'),
  visibleRatio: real(0, 1, 'the share from 410 to 800 nm (default: what UV and IR leave)'),
  irRatio: real(0, 1, 'the share above 800 nm (dlp4500: 700 nm)'),
  blueRatio: real(0, 1, 'the share from 410 to 475 nm'),
  deepBlueRatio: real(0, 1, 'the share from 410 to 445 nm'),
  dutyCycle: real(
    0,
    100,
    'the percentage of its time that the most lopsided mirror is on, for the derating curve (default: 100)',
  ),
  deratingCurve: list(
    real(-100, 300, ''),
    undefined,
    'C,C,...',
    "the datasheet's highest temperatures at even steps from 50/50 to 100/0",
  ),
  ...CLIMATE_OPTIONS,
};

/** The light on a DMD, the temperatures of its case, and the air around it. */
export type ThermalOptions = OptionsOf<typeof THERMAL_OPTIONS> & {
  /** The DMD, such as dlp4710 or dlp4500. */
  device: string;
};
type Given = CheckedOptions<typeof THERMAL_OPTIONS> & { device: string };

/** The datasheets' sums. What the options do not determine is null or missing. */
export interface ThermalLoad {
  /** Electrical and absorbed. */
  readonly arrayWatts: number;
  readonly arrayCelsius: number | null;
  readonly illuminatedCm2: number;
  readonly wattsPerCm2: Partial<Record<Band, number>>;
}

const BANDS = ['uv', 'visible', 'ir', 'blue', 'deepBlue'] as const;
const INTENSITIES = list(real(0, 1, ''), 3, 'R,G,B', '');

function checkThermalOptions(options: ThermalOptions): Given {
  const given = checkOptions({ device: deviceOption, ...THERMAL_OPTIONS }, options);
  if (given.deratingCurve?.length === 1)
    throw invalidOption('`deratingCurve` needs at least its two ends, such as 70,40.');
  if (given.deratingCurve?.some((celsius, i, curve) => celsius > curve[i - 1])) {
    throw invalidOption(
      '`deratingCurve` rises, but a more lopsided duty cycle never allows more heat. Give only temperatures, from ' +
        'that at 50/50 to that at 100/0, such as 70,60,40.',
    );
  }
  return { ...given, device: required(given.device, 'device', 'dlp4710 or dlp4500') };
}

function incidentWattsOf(given: Given, ratings: ThermalRatings, areaCm2: number): number {
  const { incidentWatts, wattsPerCm2, screenLumens } = given;
  if ([incidentWatts, wattsPerCm2, screenLumens].filter((value) => value !== undefined).length !== 1) {
    throw invalidOption('Give the light as one of `incidentWatts`, `wattsPerCm2` and `screenLumens`.');
  }
  if (screenLumens === undefined) return incidentWatts ?? (wattsPerCm2 ?? 0) * areaCm2;
  if (ratings.wattsPerLumen !== null) return (screenLumens * ratings.wattsPerLumen) / ratings.absorptivity;
  throw invalidOption(`The ${given.device}'s datasheet has no figure for \`screenLumens\`. Give \`incidentWatts\`.`);
}

function sum(given: Given, ratings: ThermalRatings): ThermalLoad {
  const illuminatedCm2 = given.illuminatedCm2 ?? ratings.arrayAreaCm2 / (1 - (given.overfill ?? ratings.overfill));
  const incidentWatts = incidentWattsOf(given, ratings, illuminatedCm2);
  const arrayWatts = (given.electricalWatts ?? ratings.electricalWatts) + ratings.absorptivity * incidentWatts;
  const ratios = { visibleRatio: Math.max(0, 1 - (given.uvRatio ?? 0) - (given.irRatio ?? 0)), ...given };
  const densities = BANDS.flatMap((band) => {
    const ratio = ratios[`${band}Ratio`];
    return ratio === undefined ? [] : [[band, (ratio * incidentWatts) / illuminatedCm2]];
  });
  const { ceramicCelsius } = given;
  const arrayCelsius =
    ceramicCelsius === undefined ? null : ceramicCelsius + arrayWatts * ratings.resistanceCelsiusPerWatt;
  return { arrayWatts, arrayCelsius, illuminatedCm2, wattsPerCm2: Object.fromEntries(densities) };
}

/** Works out the array's temperature and the optical power densities, as the DMD's datasheet does. */
export function thermalLoad(options: ThermalOptions): ThermalLoad {
  const given = checkThermalOptions(options);
  const ratings = dmdOf({ id: given.device })?.thermal;
  if (ratings) return sum(given, ratings);
  const rated = devices.filter((device) => dmdOf(device)?.thermal).map(({ id }) => id);
  throw invalidOption(`The ${given.device}'s thermal figures are unknown. Set \`device\` to ${rated.join(' or ')}.`);
}

/** The share of its time that a mirror is on, from each colour's linear intensity (0 to 1) and share of the frame. */
export function nominalDutyCycle(intensities: readonly number[], colorShares: readonly number[] = [1, 1, 1]): number {
  const shares = checkOption('colorShares', COLOR_OPTIONS.colorShares, colorShares);
  const onTime = checkOption('intensities', INTENSITIES, intensities).reduce(
    (all, each, i) => all + each * shares[i],
    0,
  );
  return onTime / shares.reduce((all, share) => all + share);
}

function checkTemperature(given: Given, ratings: ThermalRatings, value: number, source: string): Finding[] {
  const { deratingCurve, dutyCycle = 100, ceramicCelsius = 0, hours } = given;
  const [worst, best] = ratings.deratedCelsius;
  const band = value < ratings.minLongTermCelsius || value > best ? bandAt(ratings.shortTerm, value) : undefined;
  if (band && hours !== undefined) return [checkHours('short-term-hours', 'the array', band, hours, source)];
  const array = { code: 'array-temperature', subject: "The array's temperature", value, unit: '°C' };
  const advice = band
    ? `${describeBand(band)} Give \`hours\`.`
    : 'The datasheet does not allow that even for a short term.';
  if (value < ratings.minLongTermCelsius) {
    return [atLeast({ ...array, limit: { value: ratings.minLongTermCelsius, source }, advice })];
  }
  const below = (celsius: number): Record<string, number> => ({
    ceramicCelsius: Math.floor(10 * (ceramicCelsius - value + celsius)) / 10,
  });
  const findings = [atMost({ ...array, limit: { value: best, source }, nearest: below(best), advice })];
  const derated = { ...array, code: 'derated-temperature', subject: "For lopsided mirrors, the array's temperature" };
  if (deratingCurve) {
    const limit = {
      value: interpolate(deratingCurve, Math.abs(dutyCycle - 50) / 50),
      source: 'the derating curve given',
    };
    const subject = `At a duty cycle of ${dutyCycle}/${quantity(100 - dutyCycle, '')}, the array's temperature`;
    return [...findings, atMost({ ...derated, subject, limit, nearest: below(limit.value) })];
  }
  const curveAdvice = `The limit lies between ${worst} and ${best} °C: give \`dutyCycle\` and \`deratingCurve\` to find it.`;
  return [...findings, atMost({ ...derated, limit: { value: worst, source }, miss: 'warning', advice: curveAdvice })];
}

function checkDensities({ bands }: ThermalRatings, { wattsPerCm2 }: ThermalLoad, source: string): Finding[] {
  return BANDS.flatMap((band) => {
    const [rating, density] = [bands[band], wattsPerCm2[band]];
    if (!rating) return [];
    const code = `${band.replace('B', '-b')}-power-density`;
    const subject = `The power density ${rating.wavelengths}`;
    if (density === undefined) return [unchecked(code, `${subject} needs \`${band}Ratio\`.`)];
    const [scale, unit] = rating.maxWattsPerCm2 < 1 ? [1000, 'mW/cm²'] : [1, 'W/cm²'];
    return [
      atMost({ code, subject, value: density * scale, unit, limit: { value: rating.maxWattsPerCm2 * scale, source } }),
    ];
  });
}

/** Holds the temperatures, the dew point and the optical power densities against the DMD's limits. */
export function checkThermal(options: ThermalOptions): CheckReport {
  const given = checkThermalOptions(options);
  const ratings = dmdOf({ id: given.device })?.thermal;
  if (!ratings) return toReport([unchecked('array-temperature', `The ${given.device}'s thermal figures are unknown.`)]);
  const source = `${given.device.toUpperCase()} datasheet, recommended operating conditions`;
  const climate = checkClimate(given, ratings, source);
  const isDark = (given.incidentWatts ?? given.wattsPerCm2 ?? given.screenLumens) === undefined;
  if (isDark && climate.length > 0) {
    const message = "The array's temperature and the power densities need the light, such as `incidentWatts`.";
    return toReport([unchecked('array-temperature', message), ...climate]);
  }
  const load = sum(given, ratings);
  const temperature =
    load.arrayCelsius === null
      ? [unchecked('array-temperature', "The array's temperature needs `ceramicCelsius`.")]
      : checkTemperature(given, ratings, load.arrayCelsius, source);
  return toReport([...temperature, ...climate, ...checkDensities(ratings, load, source)]);
}
