import type { Device } from '../devices/devices.js';
import type { PackFormat, PatternSettings, Placement } from './manifest.js';

export type PlannedPattern = PatternSettings & Placement;

/** A sequence without its pixels: all that its timing and capacity depend on. */
export interface SequencePlan {
  readonly device: Device;
  readonly format: PackFormat;
  readonly loop: boolean;
  /** How many times a sequence that does not loop is shown, where that was given. */
  readonly passes?: number;
  /** Null unless the images are streamed. */
  readonly fps: number | null;
  readonly patterns: readonly PlannedPattern[];
}

/** The settings that most controllers default to: all three LEDs, and no dark time. */
export function whiteWithoutDark(): Pick<PatternSettings, 'preDarkUs' | 'postDarkUs' | 'leds'> {
  return { preDarkUs: 0, postDarkUs: 0, leds: ['red', 'green', 'blue'] };
}

/** Places a pattern straight after the last, for a controller that can start one at any plane. */
export function nextFreeSlot(_depth: number, placed: number, nextPlane: number): [slot: number, firstPlane: number] {
  return [placed, nextPlane];
}

/** A key that is equal for patterns with the same depth, times and LEDs. */
export function playbackKey({ depth, exposureUs, preDarkUs, postDarkUs, leds }: PatternSettings): string {
  return [depth, exposureUs, preDarkUs, postDarkUs, leds].join();
}

/** The indexes of the patterns of each image or set, a group for each time that one is shown. */
export function groupByImage(patterns: readonly Placement[]): number[][] {
  const groups: number[][] = [];
  patterns.forEach(({ image }, i) => {
    if (i > 0 && patterns[i - 1].image === image) groups[groups.length - 1].push(i);
    else groups.push([i]);
  });
  return groups;
}

/** A key that is equal for entries that show the same stored pattern. */
export function placeKey({ image, slot, bits }: Placement): string {
  return `${image},${bits[0] ?? slot}`;
}

/** For each key, the index at which it first occurs. A key that is undefined equals no other. */
export function firstOfEachKey(keys: readonly (string | undefined)[]): number[] {
  const firsts = new Map<string | undefined, number>();
  return keys.map((key, i) => {
    if (key !== undefined && !firsts.has(key)) firsts.set(key, i);
    return firsts.get(key) ?? i;
  });
}

/** For each entry, whether it is the first to show its stored pattern. */
export function firstUses(patterns: readonly Placement[]): boolean[] {
  return firstOfEachKey(patterns.map(placeKey)).map((first, i) => first === i);
}

/** The indexes of the patterns that each image or set stores, each once. */
export function storedByImage(patterns: readonly Placement[]): number[][] {
  const groups: number[][] = [];
  firstUses(patterns).forEach((isFirst, i) => {
    if (isFirst) (groups[patterns[i].image] ??= []).push(i);
  });
  return groups;
}

export function isTimed({ patterns }: Pick<SequencePlan, 'patterns'>): boolean {
  return patterns[0].exposureUs !== null;
}

export function periodUs({ preDarkUs, exposureUs, postDarkUs }: PatternSettings): number {
  return preDarkUs + (exposureUs ?? 0) + postDarkUs;
}

/** The whole gap between a pattern and the next, for controllers that have dark time only after a pattern. */
export function darkAfterUs(patterns: readonly PatternSettings[], index: number): number {
  return patterns[index].postDarkUs + patterns[(index + 1) % patterns.length].preDarkUs;
}

/** The patterns that a table lists. A streamed sequence lists only its first frame's, since every frame plays alike. */
export function tablePatterns({ patterns, fps }: SequencePlan): readonly PlannedPattern[] {
  return fps === null ? patterns : patterns.filter(({ image }) => image === 0);
}
