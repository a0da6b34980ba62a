import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, describeValue, invalidOption, required } from '../../common/option-table.js';
import { getDevice, type Device } from '../../devices/devices.js';
import { isDiffusedToOneBit } from './diffusion.js';
import { KINDS, PATTERN_KINDS, type PatternKind } from './kinds.js';
import { latticeOf, type Grid } from './lattice.js';
import {
  ARRAY_OPTIONS,
  GENERATE_OPTIONS,
  type GenerateOptions,
  type PatternSettings,
  type SettingName,
} from './options.js';
import {
  parityDrawing,
  zero,
  type Drawing,
  type Kind,
  type Pattern,
  type Recipe,
  type RecipeContext,
} from './recipe.js';

const FORMAT = 'micromirror-pattern-set';

/** Plain JSON that says which patterns a set holds. It is all that decoding needs, and it makes the set again. */
export interface PatternSetDescription {
  readonly format: typeof FORMAT;
  readonly version: 1;
  readonly kind: PatternKind;
  /** The number of patterns, inverses and references included. */
  readonly length: number;
  /** Those given, and the defaults of the rest. */
  readonly options: GenerateOptions;
  /** 1-bit Floyd-Steinberg fringes that allow for the diffusion's shift have this. The first release's do not. */
  readonly diffusionCorrected?: true;
}

/** A checked set with nothing drawn. Its `given` has the defaults filled in. */
export interface PatternPlan extends RecipeContext {
  readonly description: PatternSetDescription;
  readonly notices: readonly string[];
  at(index: number): Pattern;
}

const REFERENCES: readonly Pattern[] = [
  { name: 'white', drawing: parityDrawing(zero, zero) },
  { name: 'black', drawing: parityDrawing(() => 1, zero) },
];

function kindOf(name: PatternKind): Kind {
  if (PATTERN_KINDS.includes(name)) return KINDS[name];
  throw invalidOption(`Unknown kind of pattern ${describeValue(name)}. The kinds are: ${PATTERN_KINDS.join(', ')}.`);
}

function refuseOthers(name: PatternKind, given: PatternSettings): void {
  const { takes } = KINDS[name];
  const other = (Object.keys(given) as SettingName[]).find((each) => !(each in ARRAY_OPTIONS || takes.includes(each)));
  if (!other) return;
  const own = takes.map((each) => `\`${each}\``).join(', ') || 'no options of its own';
  throw invalidOption(`\`${other}\` does not apply to ${name}, which takes ${own}.`);
}

function gridOf(
  kind: Kind,
  device: Device,
  { grid = device.grid === 'square' ? 'native' : kind.grid }: PatternSettings,
): Grid {
  if (device.grid === 'square' && grid === 'rotated') {
    throw invalidOption(`\`grid\` rotated is for diamond arrays, and ${device.id} is square. Leave it out.`);
  }
  // Cut at the true positions, a code's stripes are whole columns and rows: for codes, upright is native.
  return grid === 'upright' && kind.grid === 'native' ? 'native' : grid;
}

function inverseOf({ name, drawing, inverse }: Pattern): Pattern {
  return { name: `${name}-inverse`, drawing: inverse ?? ({ ...drawing, invert: true } as Drawing) };
}

/** The references come first, and each pattern is followed by its inverse. */
function arrange(recipe: Recipe, { inverse, references }: PatternSettings): Pick<Recipe, 'length' | 'at'> {
  const [first, each] = [references ? REFERENCES.length : 0, inverse ? 2 : 1];
  const length = first + recipe.length * each;
  return {
    length,
    at(index) {
      if (!Number.isInteger(index) || index < 0 || index >= length) {
        throw invalidOption(
          `The set's patterns are numbered 0 to ${length - 1}, and ${describeValue(index)} is not one.`,
        );
      }
      if (index < first) return REFERENCES[index];
      const pattern = recipe.at(Math.floor((index - first) / each));
      return (index - first) % each === 1 ? inverseOf(pattern) : pattern;
    },
  };
}

export function planPatterns(name: PatternKind, options: GenerateOptions): PatternPlan {
  const kind = kindOf(name);
  const given = checkOptions(GENERATE_OPTIONS, options);
  refuseOthers(name, given);
  const device = getDevice(required(given.device, 'device', 'dlp4710 or dlp4500'));
  const { diamondShift = 'right' } = given;
  const lattice = latticeOf(device, gridOf(kind, device, given), diamondShift);
  const recipe = kind.recipe({ device, lattice, given });

  const isOnLattice = recipe.at(0).drawing.shape !== 'frame';
  const placement = device.grid === 'diamond' && isOnLattice ? { grid: lattice.grid, diamondShift } : {};
  const settings = { device: device.id, ...given, ...recipe.settings, ...placement };
  const { length, at } = arrange(recipe, settings);
  const notices = [...(recipe.notices ?? [])];
  if (device.pixelShift) {
    notices.push(
      `Patterns are made for the ${device.width}x${device.height} mirrors of ${device.id}, as one subframe. ` +
        'Show them with pixel shift off: shifted subframes overlap, and would blur every edge.',
    );
  }
  const isCorrected = isDiffusedToOneBit(settings) && recipe.at(0).drawing.shape === 'cosine';
  const description = {
    format: FORMAT,
    version: 1,
    kind: name,
    length,
    options: structuredClone(settings),
    ...(isCorrected && { diffusionCorrected: true as const }),
  } as const;
  return { device, lattice, given: settings, description, notices, at };
}

/** Plans a set again from a description that may have come from a file. */
export function planFromDescription(description: PatternSetDescription): PatternPlan {
  const corrupt = (cause: string): MicromirrorError =>
    new MicromirrorError('CORRUPT_FILE', `The description of the pattern set is damaged: ${cause}`);
  if (description?.format !== FORMAT) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      'This is not the description of a pattern set. Use the "description" of a generated set, which is the ' +
        '"patternSet" of its manifest.',
    );
  }
  if (description.version !== 1) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The pattern set is of version ${describeValue(description.version)}, and this release reads version 1. ` +
        'Update micromirror.',
    );
  }
  let plan: PatternPlan;
  try {
    plan = planPatterns(description.kind, description.options);
  } catch (error) {
    throw error instanceof MicromirrorError ? corrupt(error.message.replaceAll('`', '"')) : error;
  }
  if (plan.description.length === description.length) return plan;
  throw corrupt(`its options make ${plan.description.length} patterns, but its length is ${description.length}.`);
}
