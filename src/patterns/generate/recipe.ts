import { invalidOption } from '../../common/option-table.js';
import type { Device } from '../../devices/devices.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Grid, Lattice } from './lattice.js';
import type { PatternSettings, SettingName } from './options.js';

/** A whole turn of a wave, and the range of the sums. */
export const TURN = 2 ** 32;

/** A mirror's value is a function of `x(place) + y(place)`, modulo `TURN`. */
export interface SumTerms {
  x(place: number): number;
  y(place: number): number;
}

/** A wave's phase at a mirror, in turns. */
export type WavePhase = (column: number, row: number) => number;

export type Drawing =
  | (SumTerms & { readonly shape: 'below'; readonly limit: number; readonly invert?: boolean })
  | (SumTerms & {
      readonly shape: 'random';
      readonly limit: number;
      readonly invert?: boolean;
      readonly seed: number;
      readonly mask: number;
    })
  | (SumTerms & { readonly shape: 'cosine'; readonly turnsAt?: WavePhase })
  | { readonly shape: 'frame'; draw(): Frame };

export interface Pattern {
  readonly name: string;
  readonly drawing: Drawing;
  /** Where the inverse is not the whole array inverted. */
  readonly inverse?: Drawing;
}

/** A kind's patterns, before inverses and references. Nothing is computed until one is drawn. */
export interface Recipe {
  /** The defaults that the kind chose, which the set's description records. */
  readonly settings: PatternSettings;
  readonly length: number;
  at(index: number): Pattern;
  readonly notices?: readonly string[];
}

export interface RecipeContext {
  readonly device: Device;
  readonly lattice: Lattice;
  readonly given: PatternSettings;
}

export interface Kind {
  /** For `--help`. */
  readonly summary: string;
  /** Besides those that every kind takes. */
  readonly takes: readonly SettingName[];
  /** The default on a diamond array. */
  readonly grid: Grid;
  recipe(context: RecipeContext): Recipe;
}

export const zero = (): number => 0;

/** On where two parities are equal. A term that is neither 0 nor half a turn switches a mirror off. */
export function parityDrawing(x: (place: number) => number, y: (place: number) => number): Drawing {
  return { shape: 'below', limit: 1, x, y };
}

export function parityTerm(value: number): number {
  return (value & 1) * (TURN / 2);
}

export function single(name: string, drawing: Drawing, settings: PatternSettings): Recipe {
  return { settings, length: 1, at: () => ({ name, drawing }) };
}

export function refuseTogether(given: PatternSettings, names: readonly SettingName[]): void {
  const [first, second] = names.filter((name) => given[name] !== undefined);
  if (second) throw invalidOption(`\`${first}\` and \`${second}\` cannot be given together. Choose one.`);
}

/** A length that the option `name` gives in micrometres, in mirror pitches. */
function inMirrors({ device, lattice, given }: RecipeContext, name: string, um: number, least: number): number {
  const pitchUm = given.pitchUm ?? device.pitchUm;
  if (pitchUm === null) {
    throw invalidOption(
      `\`${name}\` needs the mirror pitch, and we have no source for that of ${device.id}. ` +
        "Give `pitchUm` from the DMD's datasheet, or give the size in mirrors.",
    );
  }
  if (device.grid === 'diamond' && lattice.grid === 'native') {
    throw invalidOption(
      `\`${name}\` needs true distances, which \`grid\` native does not keep. Use upright or rotated.`,
    );
  }
  // 43.2 / 5.4 is meant to be 8, and not 8.000000000000002.
  const mirrors = Number((um / pitchUm).toPrecision(12));
  if (mirrors < least) {
    throw invalidOption(
      `\`${name}\` must be at least ${shortNumber(least * pitchUm)} µm on ${device.id} ` +
        `(${least} x its pitch), not ${um}.`,
    );
  }
  return mirrors;
}

/** `cell` or `diameter` in mirrors, whichever unit it was given in. */
export function givenLength(context: RecipeContext, name: 'cell' | 'diameter'): number | undefined {
  refuseTogether(context.given, [name, `${name}Um`]);
  const um = context.given[`${name}Um`];
  return um === undefined ? context.given[name] : inMirrors(context, `${name}Um`, um, 1);
}

/** The periods in mirrors, whichever unit they were given in. */
export function givenPeriods(context: RecipeContext): readonly number[] | undefined {
  const { given } = context;
  refuseTogether(given, ['period', 'periodUm', 'frequency']);
  return given.period ?? given.periodUm?.map((um) => inMirrors(context, 'periodUm', um, 2));
}

export function shortNumber(value: number): string {
  return String(Number(value.toFixed(3)));
}

export type Direction = 'columns' | 'rows';
export const AXIS_OF = { columns: 'x', rows: 'y' } as const;

export function directionsOf({ direction = 'both' }: PatternSettings): Direction[] {
  return direction === 'both' ? ['columns', 'rows'] : [direction];
}

/** Terms that vary along one direction alone. */
export function along(direction: Direction, term: (place: number) => number): SumTerms {
  return direction === 'columns' ? { x: term, y: zero } : { x: zero, y: term };
}
