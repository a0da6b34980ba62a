import { invalidOption } from '../common/option-table.js';
import type { Device } from '../devices/devices.js';
import { DLPC3479_LIMITS, DLPC347X_LIMITS, isDlpc347x } from '../devices/pattern-limits.js';
import type { Direction } from '../formats/boards/pattern-lines.js';
import {
  DEFAULT_PLANE_ORDER,
  dlpc350FirstPlane,
  dlpc350PatternCount,
  RGB565_PLANE_ORDER,
} from '../formats/boards/plane-order.js';
import type { PackFormat, PatternSettings, Placement } from './manifest.js';
import { isFrameFormat, isImageFormat, type CheckedPackOptions } from './options.js';

export type PlannedPattern = PatternSettings & Placement;

/** A sequence without its pixels: all that its timing and capacity depend on. */
export interface Plan {
  readonly device: Device;
  readonly format: PackFormat;
  readonly loop: boolean;
  /** Null unless the images are streamed. */
  readonly fps: number | null;
  readonly patterns: readonly PlannedPattern[];
}

type ImageOptions = Pick<CheckedPackOptions, 'planeOrder' | 'patternsPerFrame'>;

export function hasKnownPlaneOrder({ controller }: Device): boolean {
  return controller === 'dlpc350' || controller === 'dlpc900';
}

function planeOrderOf(device: Device, format: PackFormat, { planeOrder }: ImageOptions): readonly string[] {
  if (planeOrder && hasKnownPlaneOrder(device)) {
    throw invalidOption(`The order of planes on ${device.id} is known and fixed. Leave \`planeOrder\` out.`);
  }
  if (format !== 'splash-pattern') return planeOrder ?? DEFAULT_PLANE_ORDER;
  return planeOrder?.filter((bit) => RGB565_PLANE_ORDER.includes(bit)) ?? RGB565_PLANE_ORDER;
}

/** Fills images in order. A pattern never straddles two. */
export function placeInImages(
  device: Device,
  format: PackFormat,
  depths: readonly number[],
  options: ImageOptions,
): Placement[] {
  const order = planeOrderOf(device, format, options);
  let [image, placed, nextPlane] = [0, 0, 0];
  const nextSlot = (depth: number): [slot: number, firstPlane: number] => {
    if (device.controller !== 'dlpc350') return [placed, nextPlane];
    let slot = 0;
    while (slot < dlpc350PatternCount(depth) && dlpc350FirstPlane(depth, slot) < nextPlane) slot++;
    return [slot, dlpc350FirstPlane(depth, slot)];
  };
  return depths.map((depth) => {
    if (depth > order.length) {
      throw invalidOption(`\`planeOrder\` gives ${order.length} usable bits, too few for a pattern of depth ${depth}.`);
    }
    if (nextSlot(depth)[1] + depth > order.length || placed === options.patternsPerFrame) {
      [image, placed, nextPlane] = [image + 1, 0, 0];
    }
    const [slot, firstPlane] = nextSlot(depth);
    [placed, nextPlane] = [placed + 1, firstPlane + depth];
    return { image, slot, bits: order.slice(firstPlane, nextPlane) };
  });
}

/** Equal for patterns that a DLPC347x can play as one group. */
export function playbackKey({ depth, exposureUs, preDarkUs, postDarkUs, leds }: PatternSettings): string {
  return [depth, exposureUs, preDarkUs, postDarkUs, leds].join();
}

/**
 * A set holds neighbours that share a direction and settings, up to its capacity. That is known for the DLP4710 only;
 * the others have shorter lines, and get the same. A flat pattern, with no direction of its own, takes a neighbour's.
 */
function placeInSets(patterns: readonly PatternSettings[], directions: readonly (Direction | null)[]): Placement[] {
  let direction = directions.find((known) => known !== null) ?? 'vertical';
  let [image, slot, key] = [-1, 0, ''];
  return patterns.map((pattern, i) => {
    direction = directions[i] ?? direction;
    const capacity = DLPC3479_LIMITS.setPatterns.value[direction][pattern.depth === 1 ? 0 : 1];
    const ownKey = `${direction},${playbackKey(pattern)}`;
    if (ownKey !== key || slot === capacity) [image, slot, key] = [image + 1, 0, ownKey];
    return { image, slot: slot++, bits: [], direction };
  });
}

function checkDepths(format: PackFormat, patterns: readonly PatternSettings[]): void {
  const depths = format === 'pattern-block' ? DLPC347X_LIMITS.depths.value : [1];
  const index = isImageFormat(format) ? -1 : patterns.findIndex(({ depth }) => !depths.includes(depth));
  if (index < 0) return;
  throw invalidOption(
    `Pattern ${index} has depth ${patterns[index].depth}, and the layout of \`format\` ${format} is known only for ` +
      `depth ${depths.join(' and ')}. Give such a \`depth\`.`,
  );
}

/** `directions` are for a pattern block; where one is missing or null, the pattern suits either. */
export function planSequence(
  device: Device,
  format: PackFormat,
  patterns: readonly PatternSettings[],
  options: CheckedPackOptions,
  directions: readonly (Direction | null)[] = [],
): Plan {
  checkDepths(format, patterns);
  const untimed = patterns.findIndex(({ exposureUs }) => exposureUs === null);
  if (untimed >= 0 && patterns.some(({ exposureUs }) => exposureUs !== null)) {
    throw invalidOption(`Pattern ${untimed} has no exposure, though others do. Give it one, or give \`exposureUs\`.`);
  }
  const depths = patterns.map(({ depth }) => depth);
  let placements: Placement[];
  if (isImageFormat(format)) placements = placeInImages(device, format, depths, options);
  else if (format === 'pattern-block') placements = placeInSets(patterns, directions);
  else placements = patterns.map((_, slot) => ({ image: 0, slot, bits: [] }));

  const isAlwaysStreamed = isFrameFormat(format) && isDlpc347x(device);
  return {
    device,
    format,
    loop: options.loop ?? true,
    fps: options.fps ?? (isAlwaysStreamed ? DLPC3479_LIMITS.maxFps.value : null),
    patterns: patterns.map((pattern, i) => ({ ...pattern, ...placements[i] })),
  };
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

export function isTimed({ patterns }: Pick<Plan, 'patterns'>): boolean {
  return patterns[0].exposureUs !== null;
}

export function periodUs({ preDarkUs, exposureUs, postDarkUs }: PatternSettings): number {
  return preDarkUs + (exposureUs ?? 0) + postDarkUs;
}

/** The DLPC350 and DLPC900 have dark time only after a pattern, so it takes in the next one's dark time before. */
export function darkAfterUs(patterns: readonly PatternSettings[], index: number): number {
  return patterns[index].postDarkUs + patterns[(index + 1) % patterns.length].preDarkUs;
}
