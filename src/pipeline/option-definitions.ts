import { choice, flag, integer, list, numberFromText, real, type OptionSpec } from '../common/option-table.js';
import { rectangleOption } from '../common/size.js';
import { deviceOption } from '../devices/devices.js';
import { diamondShiftOption } from '../devices/mirror-grid.js';
import { FRAME_PROPERTIES } from './frame.js';
import { AIM_OPTIONS } from './geometry/aim-options.js';
import { acceptTable, type ChannelTables } from './light/tables.js';
import { ILLUMINATION_OPTIONS } from './light/illumination.js';

const NAMED_CURVES = ['none', 'srgb', 'bt1886', 'pq', 'hlg'] as const;
export type NamedCurve = (typeof NAMED_CURVES)[number];
/**
 * A name, an exponent, or a table of light at evenly spaced codes from black to white: one for all channels, or a
 * list of three for red, green and blue.
 */
export type Degamma = NamedCurve | number | ArrayLike<number> | ChannelTables;

/** The quarters of a mirror's 2 x 2 pixels, in reading order. */
export const SUBFRAME_CORNERS = ['top-left', 'top-right', 'bottom-left', 'bottom-right'] as const;

const exponent = real(0.1, 10, '');

const degamma: OptionSpec<Degamma> = {
  help: 'none, an exponent, srgb, bt1886, pq, hlg, or a table file (default: 2.2; pattern: none)',
  placeholder: 'CURVE',
  expected: `${NAMED_CURVES.join(', ')}, an exponent from 0.1 to 10, or a table of 2 to 65536 numbers from 0 to 65535 (or three, for red, green and blue)`,
  accept(value) {
    if (typeof value === 'string') return NAMED_CURVES.find((name) => name === value.toLowerCase());
    return Array.isArray(value) || ArrayBuffer.isView(value) ? acceptTable(value) : exponent.accept(value);
  },
  fromText: (text) => (Number.isNaN(numberFromText(text)) ? text : Number(text)),
};

function colorAdjustment(name: string): OptionSpec<readonly number[]> {
  return list(real(-180, 180, ''), 3, 'HUE,SAT,GAIN', `${name}: hue in degrees, saturation, gain (default: 0,1,1)`);
}

/** A flag may give it as a fraction, such as 30000/1001. */
function frameRate(help: string): OptionSpec<number> {
  return {
    ...real(0.001, 100000, help),
    fromText: (text) =>
      text
        .split('/')
        .map(numberFromText)
        .reduce((rate, divisor) => rate / divisor),
  };
}

export const OUTPUT_OPTIONS = {
  device: deviceOption,
  mode: choice(['video', 'pattern'], 'video looks right; pattern keeps stored values exactly (default: video)'),
  depth: integer(1, 8, 'planes per channel, 1 to 8 (default: 8; pattern: 1)'),
  color: choice(['rgb', 'mono'], 'three channels or one (default: rgb; pattern: mono)'),
  threshold: integer(
    0,
    65535,
    'at depth 1, a mirror is on where the stored value is above this, so 0 turns every label on (default: the top bit)',
  ),
  bitOrder: choice(['msb', 'lsb'], 'the bit of a byte that holds its leftmost mirror (default: msb)'),
  rowAlign: integer(1, 4096, 'pad each row of a plane to a multiple of this many bytes (default: 1)'),
};

export const GEOMETRY_OPTIONS = {
  fit: choice(['contain', 'cover', 'stretch', 'center'], 'how another size fits (default: contain; pattern: an error)'),
  filter: choice(
    ['nearest', 'bilinear', 'bicubic', 'lanczos', 'area'],
    'scaling filter (default: bicubic; pattern: nearest)',
  ),
  scaleIn: choice(
    ['code', 'light'],
    'scale the stored codes, or linear light, which keeps fine detail as bright (default: code)',
  ),
  grid: choice(
    ['upright', 'native', 'rotated'],
    'diamond DMDs: true shape, a pixel per mirror, or the 45-degree grid (default: upright; pattern: native)',
  ),
  diamondShift: diamondShiftOption,
  crop: rectangleOption('the part of the source to use (default: all of it)'),
  rotate: choice([0, 90, 180, 270], 'degrees clockwise, after cropping (default: 0)'),
  flip: choice(['none', 'horizontal', 'vertical', 'both'], 'mirror the picture, after rotating (default: none)'),
  invert: flag('swap black and white'),
  pixelShift: choice(['four-way', 'off'], 'four subframes half a mirror apart (default: four-way on dlp472tp)'),
  subframeOrder: list(
    choice(SUBFRAME_CORNERS, ''),
    4,
    'A,B,C,D',
    'the corner that each subframe shows (default: top-left,top-right,bottom-right,bottom-left)',
  ),
  keystonePitch: real(-40, 40, '1D keystone: degrees that the projector is tilted up, -40 to 40 (default: 0)'),
  throwRatio: real(0.1, 20, '1D keystone: throw distance over picture width'),
  lensOffset: real(-3, 3, "1D keystone: 0 is centred, 1 puts the picture's bottom edge on the lens axis (default: 0)"),
  keystoneCorners: list(
    real(0, 32768, ''),
    8,
    'X,Y,X,Y,X,Y,X,Y',
    "2D keystone: the picture's corners on the array, in columns and rows, clockwise from top left",
  ),
};

export const LIGHT_OPTIONS = {
  degamma,
  degammaFullScale: real(
    1e-6,
    65535,
    'the value of full light in a degamma table (default: from its unit or largest value)',
  ),
  peakNits: real(10, 10000, "pq and hlg: the projector's white in cd/m2 (default: 100)"),
  sourcePeakNits: real(10, 10000, 'pq: the peak that the source was mastered to, in cd/m2 (default: 1000)'),
  gamut: choice(['bt709', 'bt2020'], "the source's primaries (default: bt2020 with pq and hlg, else bt709)"),
  labb: real(0, 1, 'local area brightness boost, 0 to 1 (default: 0)'),
  caic: choice(['off', 'power', 'brightness'], 'a gain and LED drive per channel (default: off)'),
  agc: flag('automatic gain control: one gain and LED drive for all channels'),
  dynamicBlack: flag("DynamicBlack: the DLPC8445's name for one gain and LED drive for all channels"),
  caicMaxGain: real(1, 4, 'the largest gain of CAIC, AGC and DynamicBlack, 1 to 4 (default: 4)'),
  caicClip: real(0, 1, "the share of a channel's pixels that those gains may clip (default: 0)"),
  dither: choice(
    ['none', 'ordered', 'blue-noise', 'floyd-steinberg'],
    'how light between two levels is shown (default: blue-noise; pattern: none)',
  ),
  temporal: flag('move threshold dithers with the frame index (default: on; pattern: off)'),
};

export const COLOR_OPTIONS = {
  adjustRed: colorAdjustment('red'),
  adjustGreen: colorAdjustment('green'),
  adjustBlue: colorAdjustment('blue'),
  adjustCyan: colorAdjustment('cyan'),
  adjustMagenta: colorAdjustment('magenta'),
  adjustYellow: colorAdjustment('yellow'),
  adjustWhite: list(real(-360, 360, ''), 3, 'HUE,SAT,GAIN', "white: a tint's hue, its amount, gain (default: 0,0,1)"),
  adjustCorners: list(
    real(0, 2, ''),
    21,
    'R,G,B,...',
    'in place of those seven: the linear RGB to show for each, in that order (default: as they are)',
  ),
  colorMatrix: list(real(-8, 8, ''), 9, 'M11,M12,...,M33', 'a 3x3 matrix on linear RGB, row by row'),
  colorTemperature: real(2000, 25000, "the screen's white in kelvin (default: D65)"),
  ledChromaticities: list(real(0, 1, ''), 6, 'XR,YR,XG,YG,XB,YB', "the LEDs' measured CIE 1931 x, y"),
  ledLuminances: list(real(1e-6, 1e9, ''), 3, 'R,G,B', "the LEDs' measured luminances when always on, in any one unit"),
  colorShares: list(real(1e-3, 100, ''), 3, 'R,G,B', "the colours' shares of the frame time (default: equal)"),
};

export const SOURCE_OPTIONS = {
  matrix: FRAME_PROPERTIES.matrix,
  range: FRAME_PROPERTIES.range,
  chromaSiting: FRAME_PROPERTIES.chromaSiting,
  pixelAspect: FRAME_PROPERTIES.pixelAspect,
  deinterlace: choice(
    ['auto', 'off', 'top-first', 'bottom-first'],
    'show each field as a frame; auto does so for sources marked interlaced (default: auto; pattern: off)',
  ),
  stereo: choice(
    ['off', 'frame-sequential', 'side-by-side', 'top-and-bottom'],
    'the layout of a 3D source (default: off)',
  ),
  stereoSqueezed: flag('each eye of a side-by-side or top-and-bottom picture is squeezed to half its size'),
  firstEye: choice(['left', 'right'], 'the eye that comes first in time (default: left)'),
  sourceFps: frameRate("the source's frames a second (default: from its header or timestamps)"),
  fps: frameRate('frames a second to put out, by repeating and dropping (default: as the source)'),
  repeat: integer(1, 1000, 'show each frame this many times, each with a fresh dither (default: 1)'),
};

export const CONVERT_OPTIONS = {
  ...OUTPUT_OPTIONS,
  ...GEOMETRY_OPTIONS,
  ...AIM_OPTIONS,
  ...LIGHT_OPTIONS,
  ...ILLUMINATION_OPTIONS,
  ...COLOR_OPTIONS,
  ...SOURCE_OPTIONS,
};
