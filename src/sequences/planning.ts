// Decides where each pattern of a sequence goes.
import { invalidOption } from '../common/option-table.js';
import type { Device } from '../devices/devices.js';
import type { Direction } from '../formats/boards/pattern-lines.js';
import { DEFAULT_PLANE_ORDER, RGB565_PLANE_ORDER } from '../formats/boards/plane-order.js';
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

/** Fills images in order. All the planes of a pattern go in one image. */
export function placeInImages(
  device: Device,
  format: PackFormat,
  depths: readonly number[],
  options: ImageOptions,
): Placement[] {
  const order = planeOrderOf(device, format, options);
  let [image, placed, nextPlane] = [0, 0, 0];
  const { placement } = familyOf(device);
  return depths.map((depth) => {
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
    return { image, slot, bits: order.slice(firstPlane, nextPlane) };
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

/** `directions` are for a pattern block; where one is missing or null, the pattern suits either. */
export function planSequence(
  device: Device,
  format: PackFormat,
  patterns: readonly PatternSettings[],
  options: CheckedPackOptions,
  directions: readonly (Direction | null)[] = [],
): SequencePlan {
  checkDepths(device, format, patterns);
  const untimed = patterns.findIndex(({ exposureUs }) => exposureUs === null);
  if (untimed >= 0 && patterns.some(({ exposureUs }) => exposureUs !== null)) {
    throw invalidOption(`Pattern ${untimed} has no exposure, though others do. Give it one, or give \`exposureUs\`.`);
  }
  const depths = patterns.map(({ depth }) => depth);
  const block = blockFormatOf(device, format);
  let placements: Placement[];
  if (isImageFormat(format)) placements = placeInImages(device, format, depths, options);
  else if (block) placements = block.place(device, patterns, directions);
  else placements = patterns.map((_, slot) => ({ image: 0, slot, bits: [] }));

  return {
    device,
    format,
    loop: options.loop ?? true,
    fps: options.fps ?? familyOf(device).formats.defaultFps(format),
    patterns: patterns.map((pattern, i) => ({ ...pattern, ...placements[i] })),
  };
}
