import { checkOptions, invalidOption, required, type CheckedOptions, type OptionsOf } from '../common/option-table.js';
import { getDevice } from '../devices/devices.js';
import { aimDefaults, checkAiming } from './geometry/aim-options.js';
import { factsOf } from './light/tables.js';
import { CONVERT_OPTIONS } from './option-definitions.js';
import { illuminationDefaults } from './light/illumination.js';

type Given = CheckedOptions<typeof CONVERT_OPTIONS>;

/** What a conversion does. Only `device` is required. */
export type ConvertOptions = OptionsOf<typeof CONVERT_OPTIONS> & { device: string };

const COMMON_DEFAULTS = {
  bitOrder: 'msb',
  rowAlign: 1,
  diamondShift: 'right',
  scaleIn: 'code',
  rotate: 0,
  flip: 'none',
  invert: false,
  subframeOrder: ['top-left', 'top-right', 'bottom-right', 'bottom-left'],
  keystonePitch: 0,
  lensOffset: 0,
  peakNits: 100,
  sourcePeakNits: 1000,
  coherent: false,
  labb: 0,
  caic: 'off',
  agc: false,
  dynamicBlack: false,
  caicMaxGain: 4,
  caicClip: 0,
  stereo: 'off',
  stereoSqueezed: false,
  firstEye: 'left',
  repeat: 1,
} satisfies Given;

const MODE_DEFAULTS = {
  video: {
    depth: 8,
    color: 'rgb',
    fit: 'contain',
    filter: 'bicubic',
    degamma: 2.2,
    dither: 'blue-noise',
    temporal: true,
    deinterlace: 'auto',
  },
  pattern: {
    depth: 1,
    color: 'mono',
    filter: 'nearest',
    degamma: 'none',
    dither: 'none',
    temporal: false,
    deinterlace: 'off',
  },
} satisfies Record<string, Given>;

type Defaulted =
  | keyof typeof COMMON_DEFAULTS
  | keyof typeof MODE_DEFAULTS.pattern
  | ('device' | 'mode' | 'grid' | 'pixelShift' | 'gamut');

/** Every option, as JSON can hold it; null where one is not set. It is valid as `ConvertOptions` again. */
export type ResolvedOptions = {
  readonly [Name in keyof Given]-?: NonNullable<Given[Name]> | (Name extends Defaulted ? never : null);
};

export function isHdr({ degamma }: Pick<Given, 'degamma'>): boolean {
  return degamma === 'pq' || degamma === 'hlg';
}

function hasKeystone(options: ResolvedOptions): boolean {
  return options.keystonePitch !== 0 || options.keystoneCorners !== null;
}

function checkCombinations(options: ResolvedOptions): void {
  if (options.grid === 'rotated' && hasKeystone(options)) {
    throw invalidOption('Keystone resamples the picture, and `grid` rotated does not. Use `grid` upright with it.');
  }
  if (options.threshold !== null && options.depth !== 1) {
    throw invalidOption(`\`threshold\` makes binary patterns, and \`depth\` is ${options.depth}. Set \`depth\` to 1.`);
  }
  if (options.ledChromaticities && !options.ledLuminances) {
    throw invalidOption('A white point depends on brightness too: give `ledLuminances` with `ledChromaticities`.');
  }
  if (options.grid === 'rotated' && getDevice(options.device).grid !== 'diamond') {
    throw invalidOption(`\`grid\` rotated is for diamond arrays, and ${options.device} is square. Leave it out.`);
  }
  if (new Set(options.subframeOrder).size !== 4) throw invalidOption('`subframeOrder` must name each corner once.');
  if (options.caic !== 'off' && (options.agc || options.dynamicBlack)) {
    throw invalidOption('`caic` sets a gain per channel; `agc` and `dynamicBlack` set one for all. Choose one.');
  }
  if (options.keystonePitch !== 0 && options.keystoneCorners) {
    throw invalidOption('`keystonePitch` and `keystoneCorners` both place the picture. Choose one.');
  }
  if (options.keystonePitch !== 0 && options.throwRatio === null) {
    throw invalidOption(
      "`keystonePitch` needs the lens's `throwRatio` (throw distance over picture width), such as 1.4.",
    );
  }
}

/** Validates options and fills in their defaults. */
export function resolveOptions(options: ConvertOptions): ResolvedOptions {
  const given = checkOptions(CONVERT_OPTIONS, options);
  const device = getDevice(required(given.device ?? given.calibration?.device, 'device', 'dlp4710 or dlp4500'));
  const mode = given.mode ?? 'video';
  const resolved = {
    ...Object.fromEntries(Object.keys(CONVERT_OPTIONS).map((name) => [name, null])),
    ...structuredClone(COMMON_DEFAULTS),
    ...MODE_DEFAULTS[mode],
    mode,
    grid: mode === 'pattern' && !given.fit ? 'native' : 'upright',
    pixelShift: device.pixelShift ? 'four-way' : 'off',
    gamut: isHdr(given) ? 'bt2020' : 'bt709',
    degammaFullScale: factsOf(given.degamma).fullScale ?? null,
    ...illuminationDefaults(given),
    ...aimDefaults(given),
    ...given,
  } as ResolvedOptions;
  checkAiming(resolved);
  checkCombinations(resolved);
  return Object.freeze(resolved);
}
