import {
  choice,
  flag,
  integer,
  list,
  real,
  type CheckedOptions,
  type OptionSpec,
  type OptionsOf,
} from '../../common/option-table.js';
import { GEOMETRY_OPTIONS, LIGHT_OPTIONS, OUTPUT_OPTIONS } from '../../pipeline/option-definitions.js';
import { TEST_COLORS } from './test-patterns.js';

/** A list that also takes a bare number. */
function numbers(item: OptionSpec<number>, help: string): OptionSpec<readonly number[]> {
  const many = list(item, undefined, 'N,N,...', help);
  return {
    ...many,
    expected: `${item.expected}, or a list of such`,
    accept: (value) => many.accept(typeof value === 'number' ? [value] : value),
  };
}

const MAX_MIRRORS = 1e6;
const micrometres = (help: string): OptionSpec<number> => real(0.001, 1e7, help);
const lineWidths = (help: string): OptionSpec<readonly number[]> => list(integer(1, 32768, ''), 2, 'LINE,GAP', help);

/** Every kind takes these. */
export const ARRAY_OPTIONS = {
  device: OUTPUT_OPTIONS.device,
  diamondShift: GEOMETRY_OPTIONS.diamondShift,
  pitchUm: real(0.1, 1000, "the mirror pitch, for sizes in micrometres (default: the device's, where it is known)"),
  bitOrder: OUTPUT_OPTIONS.bitOrder,
  rowAlign: OUTPUT_OPTIONS.rowAlign,
};

export const SHAPE_OPTIONS = {
  grid: {
    ...GEOMETRY_OPTIONS.grid,
    help:
      'diamond DMDs: true positions, columns and rows, or the 45-degree grid ' +
      '(default: upright; codes: native; random and hadamard: rotated)',
  },
  direction: choice(['both', 'columns', 'rows'], 'what codes and phase shifts measure (default: both)'),
  inverse: flag('follow each pattern with its inverse (default: on for codes, else off)'),
  references: flag('begin with an all-white and an all-black pattern (default: on for codes, else off)'),
  period: numbers(
    real(2, MAX_MIRRORS, ''),
    'periods in mirrors (default: 16; dots: 32; phase-shift: from 16 up to one that spans the array)',
  ),
  periodUm: numbers(micrometres(''), 'periods in micrometres on the array'),
  frequency: numbers(real(0.01, 16384, ''), 'phase-shift: periods across the array, such as 1,8,64 or 59,64,70'),
  steps: integer(1, 256, 'equal shifts over one period (default: 1; phase-shift: 6)'),
  angle: numbers(real(-360, 360, ''), 'degrees clockwise from vertical stripes (default: 0)'),
  duty: real(0.001, 0.999, 'the lit share of a period of stripes (default: 0.5)'),
  cell: real(
    1,
    MAX_MIRRORS,
    "a cell's side in mirrors (default: 1; checkerboard: 32; hadamard: the largest that fits)",
  ),
  cellUm: micrometres("a cell's side in micrometres on the array"),
  diameter: real(1, MAX_MIRRORS, "a dot's diameter in mirrors (default: a quarter of the period)"),
  diameterUm: micrometres("a dot's diameter in micrometres on the array"),
  count: integer(1, 2 ** 24, 'masks, not counting inverses (default: random: 24; hadamard: the whole basis)'),
  seed: integer(0, 2 ** 32 - 1, 'the same seed gives the same random masks (default: 1)'),
  density: real(0.0001, 0.9999, "the share of a random mask's cells that are on (default: 0.5)"),
  order: choice(
    [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024],
    'hadamard: cells a side; the basis has the square of that many masks (default: 16)',
  ),
  ordering: choice(['sequency', 'natural'], "hadamard: coarse masks first, or Sylvester's order (default: sequency)"),
  depth: { ...OUTPUT_OPTIONS.depth, help: 'planes per channel, 1 to 8 (default: 8 for sinusoids and ramps, else 1)' },
  dither: { ...LIGHT_OPTIONS.dither, help: 'for sinusoids and ramps (default: blue-noise at depth 1, else none)' },
};

export const TEST_PATTERN_OPTIONS = {
  foreground: choice(TEST_COLORS, 'the colour of a solid, a ramp, the lines or the first square (default: white)'),
  background: choice(TEST_COLORS, 'the colour between lines or squares (default: black)'),
  border: flag('light the outermost mirrors'),
  ramp: list(integer(0, 255, ''), 2, 'START,END', "a ramp's first and last value (default: 0,255)"),
  lineWidths: lineWidths('lines and grid: the widths of a line and of a gap (default: 1,7)'),
  verticalLineWidths: lineWidths("the same for a grid's vertical lines (default: as the horizontal ones)"),
  spacing: list(integer(1, 255, ''), 2, 'X,Y', 'the gaps between diagonal lines, across and down (default: 15,15)'),
  squares: list(
    integer(1, 2047, ''),
    2,
    'X,Y',
    'a checkerboard of this many squares across and down (default: 4,4 if a colour is given)',
  ),
  color: { ...OUTPUT_OPTIONS.color, help: 'three channels or one (default: rgb if the pattern has colour, else mono)' },
};

export const GENERATE_OPTIONS = { ...ARRAY_OPTIONS, ...SHAPE_OPTIONS, ...TEST_PATTERN_OPTIONS };

type ListName = 'period' | 'periodUm' | 'frequency' | 'angle';

/** The options of `generatePatterns`. Each kind takes some of them, and refuses the others. */
export type GenerateOptions = Omit<OptionsOf<typeof GENERATE_OPTIONS>, ListName> & { device: string } & {
  [Name in keyof Pick<typeof GENERATE_OPTIONS, ListName>]?: number | readonly number[] | null;
};

export type PatternSettings = CheckedOptions<typeof GENERATE_OPTIONS>;
export type SettingName = keyof PatternSettings;
