// The wrong orders that captures come in.
import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { directionsOf } from '../generate/recipe.js';
import { phasePeriods } from '../generate/waves.js';

export interface Order {
  /** For each pattern of the set, the place of its capture among those given. */
  readonly places: readonly number[];
  /** Completes "They fit if ...". */
  readonly cause: string;
}

/** Patterns by direction, then by bit or wave, then by inverse or step. */
type Body = number[][][];
type Choice<Value> = readonly [words: string, change: (value: Value) => Value];

const count = (length: number): number[] => Array.from({ length }, (_, i) => i);
const reversed = <Item>(items: readonly Item[]): Item[] => [...items].reverse();
const transposed = (rows: number[][]): number[][] => rows[0].map((_, i) => rows.map((row) => row[i]));
const AS_IT_IS = ['', <Value>(value: Value): Value => value] as const;

function bodyOf(plan: PatternPlan): Body {
  const { references, inverse, steps, cell = 1 } = plan.given;
  let next = references ? 2 : 0;
  return directionsOf(plan.given).map((direction) => {
    const groups = steps ? phasePeriods(plan, direction).length : codeBits(plan.lattice, direction, cell);
    return count(groups).map(() => count(steps ?? (inverse ? 2 : 1)).map(() => next++));
  });
}

/** For each part of the layout, the ways in which other programs differ from ours. */
function layoutChoices({ given: { steps, inverse } }: PatternPlan, body: Body): Choice<Body>[][] {
  const eachGroup = (change: (group: number[]) => number[]) => (all: Body) => all.map((groups) => groups.map(change));
  const rowsFirst: Choice<Body>[] = body.length > 1 ? [['rows come before columns', reversed]] : [];
  const backwards = (all: Body): Body => all.map(reversed);
  if (steps) {
    const periodSwaps = count(Math.min(body[0].length - 1, 3)).map((i): Choice<Body> => [
      `periods ${i + 1} and ${i + 2} are swapped`,
      (all) => all.map((waves) => count(waves.length).map((k) => waves[k === i ? i + 1 : k === i + 1 ? i : k])),
    ]);
    return [
      rowsFirst,
      [['the periods are in reverse order', backwards], ...periodSwaps],
      [
        ['the steps of each wave are in reverse order', eachGroup(reversed)],
        ['the steps shift the other way', eachGroup(([first, ...rest]) => [first, ...reversed(rest)])],
        ['each step is shown at every period before the next step', (all) => all.map(transposed)],
      ],
    ];
  }
  const codes: Choice<Body>[][] = [rowsFirst, [['the bits run from the lowest up', backwards]]];
  if (!inverse) return codes;
  return [
    ...codes,
    [['each inverse comes before its pattern', eachGroup(reversed)]],
    [
      ['the inverses are grouped, apart from the patterns', (all) => [transposed(all.flat())]],
      ['the inverses of each direction are grouped, apart from its patterns', (all) => all.map(transposed)],
    ],
  ];
}

const REFERENCE_CHOICES: Choice<number[]>[] = [
  ['white and black come last', (patterns) => [...patterns.slice(2), 0, 1]],
  ['black comes before white', (patterns) => [1, 0, ...patterns.slice(2)]],
  ['black and then white come last', (patterns) => [...patterns.slice(2), 1, 0]],
];

/** The places of 0, 1, 2 ... in a list of them. */
function placesIn(list: readonly number[]): number[] {
  const places: number[] = [];
  list.forEach((item, place) => (places[item] = place));
  return places;
}

/** Every mix of the layout's choices, with the fewest changes first. The first of all is our own layout. */
function layouts(plan: PatternPlan): Order[] {
  const body = bodyOf(plan);
  let mixes = [{ body, causes: [] as string[] }];
  for (const choices of layoutChoices(plan, body)) {
    mixes = [AS_IT_IS, ...choices].flatMap(([words, change]) =>
      mixes.map((mix) => ({ body: change(mix.body), causes: [...mix.causes, words] })),
    );
  }
  const { references } = plan.given;
  return [AS_IT_IS, ...(references ? REFERENCE_CHOICES : [])]
    .flatMap(([words, change]) =>
      mixes.map((mix) => ({
        places: placesIn(change([...(references ? [0, 1] : []), ...mix.body.flat(2)])),
        causes: [words, ...mix.causes].filter(Boolean),
      })),
    )
    .sort((a, b) => a.causes.length - b.causes.length)
    .map(({ places, causes }) => ({
      places,
      cause: causes.join(', and ') || 'they are in the order that "micromirror generate" makes',
    }));
}

function swapped(expected: readonly number[], cause: string, ...pairs: number[][]): Order {
  const places = [...expected];
  for (const [a, b] of pairs) [places[a], places[b]] = [places[b], places[a]];
  return { places, cause };
}

function listUsualOrders(plan: PatternPlan, expected: readonly number[]): Order[] {
  const { length } = expected;
  const moved = (cause: string, move: (place: number) => number): Order => ({ cause, places: expected.map(move) });
  const asText = (first: number): Order => {
    const places = placesIn(count(length).sort((a, b) => (`${a + first}` < `${b + first}` ? -1 : 1)));
    return moved('they were sorted as text, so that 10 comes before 2', (place) => places[place]);
  };
  const name = (pattern: number): string => plan.at(pattern).name;
  const groups = bodyOf(plan).flat();
  const slips = groups.flatMap((group, i) => {
    const [first, next] = [group[0], groups[i + 1]];
    const own = group.length === 2 ? [swapped(expected, `${name(first)} and its inverse are swapped`, group)] : [];
    if (!next) return own;
    const what = group.length === 2 ? ', with their inverses,' : group.length > 2 ? ', with their other steps,' : '';
    return [
      ...own,
      swapped(expected, `${name(first)} and ${name(next[0])}${what} are swapped`, ...transposed([group, next])),
    ];
  });
  const mixes = layouts(plan);
  return [
    moved('they are in reverse order', (place) => length - 1 - place),
    ...mixes.filter(({ cause }) => !cause.includes(', and ')),
    moved('each is one place late, as when a camera first hands over an old frame', (place) => (place + 1) % length),
    moved('each is one place early, as when the first pattern was missed', (place) => (place + length - 1) % length),
    moved('each is two places late', (place) => (place + 2) % length),
    moved('each is two places early', (place) => (place + length - 2) % length),
    asText(0),
    asText(1),
    ...slips,
    ...mixes.filter(({ cause }) => cause.includes(', and ')),
  ];
}

/** A scanner decodes one set again and again. */
let lastListed: { key: string; orders: readonly Order[] } | undefined;

/** `expected` is the order that the captures should have. */
export function usualOrders(plan: PatternPlan, expected: readonly number[]): readonly Order[] {
  const key = JSON.stringify([plan.description, expected]);
  if (lastListed?.key !== key) lastListed = { key, orders: listUsualOrders(plan, expected) };
  return lastListed.orders;
}

/** Sets longer than this have too many pairs to try. */
const MAX_SWAPPED_LENGTH = 64;

/** Each wave begun at another step, and shifted either way, as other programs' phase conventions have it. */
function stepOrders(plan: PatternPlan, expected: readonly number[]): Order[] {
  const { steps = 0, references } = plan.given;
  const first = references ? 2 : 0;
  return [1, -1].flatMap((way) =>
    count(steps).map((start) => {
      const shown = count(steps).map((i) => (start + way * i + steps) % steps);
      const places = expected.map((place, pattern) => {
        const step = (pattern - first) % steps;
        return pattern < first ? place : expected[pattern - step + shown.indexOf(step)];
      });
      return { places, cause: `each wave shows its steps in the order ${shown.join(', ')}` };
    }),
  );
}

/** Other orders of the steps, any two captures swapped, and the sequence begun at any pattern. */
export function rareOrders(plan: PatternPlan, expected: readonly number[]): Order[] {
  const { length } = expected;
  if (length > MAX_SWAPPED_LENGTH) return [];
  const names = count(length).map((pattern) => plan.at(pattern).name);
  const slips = count(length).flatMap((a) => [
    {
      cause: `they begin at ${names[a]} and go round`,
      places: expected.map((place) => (place - expected[a] + length) % length),
    },
    ...count(a).map((b) => swapped(expected, `${names[b]} and ${names[a]} are swapped`, [a, b])),
  ]);
  return [...stepOrders(plan, expected), ...slips];
}
