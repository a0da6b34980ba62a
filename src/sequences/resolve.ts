// Fills in the format and the settings that the user left out, from the family of the device.
import { invalidOption, type CheckedOptions } from '../common/option-table.js';
import type { Device } from '../devices/devices.js';
import { familyOf } from './families/index.js';
import type { PackFormat, PatternSettings } from './manifest.js';
import { FRAME_FORMATS, IMAGE_FORMATS, PATTERN_OPTIONS, type CheckedPackOptions } from './options.js';

/** The options that only some formats take. */
const FORMATS_BY_OPTION: Partial<Record<keyof CheckedPackOptions, readonly PackFormat[]>> = {
  fps: FRAME_FORMATS,
  patternsPerFrame: IMAGE_FORMATS,
  planeOrder: [...FRAME_FORMATS, 'splash-pattern'],
  compression: ['splash', 'erle'],
  firmware: ['splash'],
  revision: ['pattern-block'],
  eastWestFlip: ['pattern-block'],
  longAxisFlip: ['pattern-block'],
  verticalSetFlip: ['pattern-block'],
  horizontalSetFlip: ['pattern-block'],
  rowAlign: ['alp'],
};

/** The formats that a device takes, its default first. */
export function formatsOf(device: Device): PackFormat[] {
  const isPolygon = device.width === 912 && device.height === 1140;
  return [...familyOf(device).formats.own, ...FRAME_FORMATS, 'alp', ...(isPolygon ? (['polygon'] as const) : [])];
}

export function checkFormat(device: Device, format: PackFormat): void {
  const formats = formatsOf(device);
  if (!formats.includes(format)) {
    throw invalidOption(`\`format\` ${format} is not for ${device.id}, which takes ${formats.join(', ')}.`);
  }
}

/** The format given or implied. Refuses options that it would ignore. */
export function resolveFormat(device: Device, options: CheckedPackOptions): PackFormat {
  const format = options.format ?? (options.fps === undefined ? formatsOf(device)[0] : 'bmp');
  checkFormat(device, format);
  for (const [name, formats] of Object.entries(FORMATS_BY_OPTION)) {
    if (options[name as keyof CheckedPackOptions] !== undefined && !formats.includes(format)) {
      throw invalidOption(`\`${name}\` is for \`format\` ${formats.join(' or ')}, not ${format}.`);
    }
  }
  return format;
}

export function resolveSettings(
  device: Device,
  format: PackFormat,
  given: CheckedOptions<typeof PATTERN_OPTIONS>,
): PatternSettings {
  const { preDarkUs, postDarkUs, leds } = familyOf(device).formats.defaultSettings(device, format);
  return {
    depth: given.depth ?? 1,
    exposureUs: given.exposureUs ?? null,
    preDarkUs: given.preDarkUs ?? preDarkUs,
    postDarkUs: given.postDarkUs ?? postDarkUs,
    leds: given.leds ?? leds,
    trigger: given.trigger ?? 'internal',
    triggerOut: given.triggerOut ?? true,
    ...(given.clear === false && { clear: false }),
  };
}
