/** The DMD's window, the dew point, and the conditions that a datasheet allows only for so many hours. */
import { real, type CheckedOptions } from '../common/option-table.js';
import type { ShortTermBand, ThermalRatings } from '../devices/dmd-ratings.js';
import { atLeast, atMost, quantity, unchecked, type Finding } from './finding.js';

export const CLIMATE_OPTIONS = {
  windowCelsius: real(-100, 300, "the highest temperature measured on the edge of the DMD's window"),
  dewPointCelsius: real(-100, 100, 'the dew point of the air around the DMD'),
  hours: real(0, 1e7, "how long these conditions last, in all, over the DMD's life (default: the whole of it)"),
};

type Climate = CheckedOptions<typeof CLIMATE_OPTIONS> & { readonly ceramicCelsius?: number };

/** On the edge between two bands, the first holds. */
export function bandAt(bands: readonly ShortTermBand[], celsius: number): ShortTermBand | undefined {
  return bands.find(({ celsius: [min, max] }) => celsius >= min && celsius <= max);
}

export function describeBand({ celsius: [min, max], maxHours }: ShortTermBand): string {
  const time = maxHours === null ? 'a short term, which it does not define' : `${maxHours} hours in all`;
  return `The datasheet allows ${min} to ${max} °C for ${time}.`;
}

/** `what` completes "The time with ... from 70 to 75 °C". */
export function checkHours(code: string, what: string, band: ShortTermBand, hours: number, source: string): Finding {
  const subject = `The time with ${what} from ${band.celsius[0]} to ${band.celsius[1]} °C`;
  const { maxHours } = band;
  if (maxHours === null) return unchecked(code, `${subject} must be short, and the datasheet gives no hours for it.`);
  const limit = { value: maxHours, source };
  return atMost({ code, subject, value: hours, unit: 'hours', limit, nearest: { hours: maxHours } });
}

function checkWindow({ windowCelsius, ceramicCelsius }: Climate, ratings: ThermalRatings, source: string): Finding[] {
  if (windowCelsius === undefined) return [];
  const [min, max] = ratings.windowCelsius;
  const window = { code: 'window-temperature', subject: "The window's temperature", value: windowCelsius, unit: '°C' };
  const temperature =
    windowCelsius < min
      ? atLeast({ ...window, limit: { value: min, source } })
      : atMost({ ...window, limit: { value: max, source } });
  const subject = 'The difference between the window and the ceramic';
  if (ceramicCelsius === undefined)
    return [temperature, unchecked('window-delta', `${subject} needs \`ceramicCelsius\`.`)];
  const value = Number(Math.abs(windowCelsius - ceramicCelsius).toFixed(6));
  const limit = { value: ratings.maxWindowDeltaCelsius, source };
  return [temperature, atMost({ code: 'window-delta', subject, value, unit: '°C', limit })];
}

function checkDewPoint(value: number, hours: number | undefined, ratings: ThermalRatings, source: string): Finding {
  const { maxAverageCelsius, elevated } = ratings.dewPoint;
  const dewPoint = { code: 'dew-point', subject: 'The dew point', value, unit: '°C' };
  const average = { ...dewPoint, limit: { value: maxAverageCelsius, source } };
  if (value <= maxAverageCelsius) return atMost(average);
  if (value > elevated.celsius[1]) return atMost({ ...dewPoint, limit: { value: elevated.celsius[1], source } });
  const isElevated = bandAt([elevated], value) !== undefined;
  if (isElevated && hours !== undefined) return checkHours('dew-point-hours', 'the dew point', elevated, hours, source);
  const advice = isElevated
    ? `${describeBand(elevated)} Give \`hours\`.`
    : "That is of the average over the DMD's life.";
  return atMost({ ...average, advice, miss: hours === undefined ? 'broken' : 'warning' });
}

/** Every dew point in the datasheets is for air that does not condense. */
function checkCondensation(dewPoint: number, { windowCelsius, ceramicCelsius }: Climate, source: string): Finding[] {
  const value = Math.min(windowCelsius ?? Infinity, ceramicCelsius ?? Infinity);
  if (value > dewPoint) return [];
  const message = `Water condenses on a package at ${quantity(value, '°C')} when the dew point is ${quantity(dewPoint, '°C')}.`;
  return [
    { code: 'condensation', status: 'broken', message, value, limit: dewPoint, unit: '°C', source, nearest: null },
  ];
}

export function checkClimate(climate: Climate, ratings: ThermalRatings, source: string): Finding[] {
  const { dewPointCelsius, hours } = climate;
  const window = checkWindow(climate, ratings, source);
  if (dewPointCelsius === undefined) return window;
  const dewPoint = checkDewPoint(dewPointCelsius, hours, ratings, source);
  return [...window, dewPoint, ...checkCondensation(dewPointCelsius, climate, source)];
}
