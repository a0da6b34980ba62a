import { invalidOption } from '../../common/option-table.js';
import { clamp } from '../../common/size.js';
import { LUMA_WEIGHTS } from '../frame.js';
import type { ResolvedOptions } from '../options.js';

/** In the order that the kernel takes them, each with its hue in degrees. */
const HUES = {
  adjustRed: 0,
  adjustGreen: 120,
  adjustBlue: 240,
  adjustCyan: 180,
  adjustMagenta: 300,
  adjustYellow: 60,
} as const;
type Adjustment = keyof typeof HUES | 'adjustWhite';

/** The fully saturated colour at an angle round the hexagon red, yellow, green, cyan, blue, magenta. */
function hueColor(degrees: number): number[] {
  return [0, 120, 240].map((own) => {
    const distance = Math.abs(((((degrees - own) % 360) + 540) % 360) - 180);
    return clamp(2 - distance / 60, 0, 1);
  });
}

function checkedSetting(name: Adjustment, setting: readonly number[]): readonly number[] {
  const [, saturation, gain] = setting;
  if (Math.min(saturation, gain) < 0 || Math.max(saturation, gain) > 2) {
    throw invalidOption(`The saturation and gain of \`${name}\` must be from 0 to 2, not ${saturation} and ${gain}.`);
  }
  return setting;
}

function byChannel(corners: readonly number[]): number[] {
  return [0, 1, 2].flatMap((channel) => corners.filter((_, i) => i % 3 === channel));
}

/** The table for `adjustSevenColors`, or undefined if no colour is adjusted. */
export function sevenColorTable(options: ResolvedOptions): number[] | undefined {
  const names = Object.keys(HUES) as (keyof typeof HUES)[];
  if (options.adjustCorners) return byChannel(options.adjustCorners);
  if (!options.adjustWhite && names.every((name) => !options[name])) return undefined;

  const corners = names.map((name) => {
    const [turn, saturation, gain] = checkedSetting(name, options[name] ?? [0, 1, 1]);
    const color = hueColor(HUES[name] + turn);
    const grey = color.reduce((sum, light, channel) => sum + light * LUMA_WEIGHTS.bt709[channel], 0);
    return color.map((light) => gain * (grey + saturation * (light - grey)));
  });
  const [tint, amount, gain] = checkedSetting('adjustWhite', options.adjustWhite ?? [0, 0, 1]);
  corners.push(hueColor(tint).map((light) => gain * (1 + amount * (light - 1))));
  return byChannel(corners.flat());
}
