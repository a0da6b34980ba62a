// Decides where each pattern of a sequence goes.
import { invalidOption } from '../common/option-table.js';
import type { Device } from '../devices/devices.js';
import { DEFAULT_PLANE_ORDER, RGB565_PLANE_ORDER } from '../formats/boards/plane-order.js';
import type { PatternContents, Sharing } from './families/family.js';
import { blockFormatOf, familyOf } from './families/index.js';
import type { PackFormat, PatternSettings, Placement } from './manifest.js';
import { isImageFormat, type CheckedPackOptions } from './options.js';
import type { SequencePlan } from './plan.js';

type ImageOptions = Pick<CheckedPackOptions, 'planeOrder' | 'patternsPerFrame'>;

function planeOrderOf(device: Device, format: PackFormat, { planeOrder }: ImageOptions): readonly string[] {
  if (planeOrder && familyOf(device).placement.hasKnownPlaneOrder) {
    throw invalidOption(`The order of planes on ${device.id} is known and fixed. Leave \`planeOrder\` out.`);
  }
  if (format !== 'splash-pattern') return planeOrder ?? DEFAULT_PLANE_ORDER;
  return planeOrder?.filter((bit) => RGB565_PLANE_ORDER.includes(bit)) ?? RGB565_PLANE_ORDER;
}

/** Fills images in order. All the planes of a pattern go in one image. Patterns of one identity share a place. */
export function placeInImages(
  device: Device,
  format: PackFormat,
  depths: readonly number[],
  options: ImageOptions,
  identities: PatternContents['identities'] = [],
  sharing: Sharing = 'sequence',
): Placement[] {
  const order = planeOrderOf(device, format, options);
  let [image, placed, nextPlane] = [0, 0, 0];
  const { placement } = familyOf(device);
  const stored = new Map<string | undefined, Placement>();
  return depths.map((depth, i) => {
    const earlier = stored.get(identities[i]);
    if (earlier && (sharing === 'sequence' || earlier.image === image)) return earlier;
    if (depth > order.length) {
      throw invalidOption(`\`planeOrder\` gives ${order.length} usable bits, too few for a pattern of depth ${depth}.`);
    }
    if (placement.nextSlot(depth, placed, nextPlane)[1] + depth > order.length || placed === options.patternsPerFrame) {
      image++;
      placed = 0;
      nextPlane = 0;
    }
    const [slot, firstPlane] = placement.nextSlot(depth, placed, nextPlane);
    placed++;
    nextPlane = firstPlane + depth;
    const place = { image, slot, bits: order.slice(firstPlane, nextPlane) };
    if (identities[i] !== undefined) stored.set(identities[i], place);
    return place;
  });
}

function checkDepths(device: Device, format: PackFormat, patterns: readonly PatternSettings[]): void {
  const depths = blockFormatOf(device, format)?.depths(device) ?? [1];
  const index = isImageFormat(format) ? -1 : patterns.findIndex(({ depth }) => !depths.includes(depth));
  if (index < 0) return;
  throw invalidOption(
    `Pattern ${index} has depth ${patterns[index].depth}, and the layout of \`format\` ${format} is known only for ` +
      `depth ${depths.join(' and ')}. Give such a \`depth\`.`,
  );
}

function resolveRepeats(
  device: Device,
  fps: number | null,
  { loop, passes }: CheckedPackOptions,
): Pick<SequencePlan, 'loop' | 'passes'> {
  if (passes === undefined) return { loop: loop ?? true };
  if (loop) throw invalidOption('`loop` repeats without end, and `passes` stops. Give one of them.');
  if (fps !== null)
    throw invalidOption('`passes` is for stored patterns. Streamed ones play as often as you send them.');
  if (passes === 1 || familyOf(device).checks.countsPasses) return { loop: false, passes };
  throw invalidOption(`On the ${device.id} a sequence plays once or without end, so \`passes\` can only be 1.`);
}

/** The first of the plans that strain the board's memory least. A broken limit outweighs any number of warnings. */
function leastStrained(plans: readonly SequencePlan[], { imageLoadUs }: CheckedPackOptions): SequencePlan {
  if (plans.length === 1) return plans[0];
  const strains = plans.map((plan) => {
    const statuses = familyOf(plan.device)
      .checks.capacity(plan, { imageLoadUs })
      .map(({ status }) => status);
    return statuses.includes('broken') ? 2 : Number(statuses.includes('warning'));
  });
  return plans[strains.indexOf(Math.min(...strains))];
}

export function planSequence(
  device: Device,
  format: PackFormat,
  patterns: readonly PatternSettings[],
  options: CheckedPackOptions,
  { directions, identities }: PatternContents = { directions: [], identities: [] },
): SequencePlan {
  checkDepths(device, format, patterns);
  const untimed = patterns.findIndex(({ exposureUs }) => exposureUs === null);
  if (untimed >= 0 && patterns.some(({ exposureUs }) => exposureUs !== null)) {
    throw invalidOption(`Pattern ${untimed} has no exposure, though others do. Give it one, or give \`exposureUs\`.`);
  }
  const { formats, placement } = familyOf(device);
  const fps = options.fps ?? formats.defaultFps(format);
  const repeats = resolveRepeats(device, fps, options);
  const depths = patterns.map(({ depth }) => depth);
  const block = blockFormatOf(device, format);

  function place(sharing: Sharing): Placement[] {
    const shared = sharing === 'none' ? [] : identities;
    if (isImageFormat(format)) return placeInImages(device, format, depths, options, shared, sharing);
    if (block) return block.place(device, patterns, { directions, identities: shared });
    return patterns.map((_, slot) => ({ image: 0, slot, bits: [] }));
  }

  const known = identities.filter((identity) => identity !== undefined);
  const canShare = fps === null && new Set(known).size < known.length;
  const sharings = canShare ? placement.sharings(format, untimed < 0) : (['none'] as const);
  const plans = sharings.map(place).map((placements): SequencePlan => {
    // Object.assign is several times faster here than two spreads, which matters for a long sequence.
    const placed = patterns.map((pattern, i) => Object.assign({}, pattern, placements[i]));
    return { device, format, ...repeats, fps, patterns: placed };
  });
  return leastStrained(plans, options);
}
