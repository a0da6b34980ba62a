// The pattern block: sets of one-dimensional patterns, and the order in which they play.
import { pickOptions } from '../../../common/option-table.js';
import { DLPC3479 } from '../../../devices/controllers/dlpc3479.js';
import type { Device } from '../../../devices/devices.js';
import { hasSignature } from '../../../formats/boards/bytes.js';
import { decodePatternBlock, deviceOfBlock } from '../../../formats/boards/pattern-block-decode.js';
import { BLOCK_SIGNATURE } from '../../../formats/boards/pattern-block.js';
import { PATTERN_BLOCK_OPTIONS } from '../../../formats/boards/pattern-lines.js';
import type { NamedFile, PatternSettings, Placement } from '../../manifest.js';
import { firstOfEachKey, playbackKey } from '../../plan.js';
import type { Contents } from '../../unpack/contents.js';
import { named, patternOfLine } from '../../unpack/pictures.js';
import type { BlockFormat, PatternContents } from '../family.js';
import { limitsOf } from './limits.js';

/**
 * The patterns that must begin a set. A table entry plays a set from its start, so a pattern that is shown again
 * must either begin one, or come after the same pattern as the first time.
 */
function setStarters(patterns: readonly PatternSettings[], originals: readonly number[]): Set<number> {
  const starters = new Set<number>();
  originals.forEach((original, i) => {
    if (original === i) return;
    const follows = originals[i - 1] === original - 1 && playbackKey(patterns[i]) === playbackKey(patterns[i - 1]);
    if (!follows) starters.add(original);
  });
  return starters;
}

/**
 * Puts consecutive patterns with the same direction and settings in one set, until it is full. A flat pattern has no
 * direction of its own, and takes its neighbour's.
 */
function placeInSets(
  device: Device,
  patterns: readonly PatternSettings[],
  { directions, identities }: PatternContents,
): Placement[] {
  // Where the capacity is unknown, the DLPC3479's is used: its lines are the longest. `check` says so.
  const capacities = limitsOf(device).setPatterns ?? DLPC3479.limits.setPatterns;
  const originals = firstOfEachKey(patterns.map((_, i) => identities[i]));
  const starters = setStarters(patterns, originals);
  let direction = directions.find((known) => known !== null) ?? 'vertical';
  let [image, slot, key] = [-1, 0, ''];
  const placements: Placement[] = [];
  for (const [i, pattern] of patterns.entries()) {
    if (originals[i] < i) {
      placements.push(placements[originals[i]]);
      key = '';
      continue;
    }
    direction = directions[i] ?? direction;
    const capacity = capacities.value[direction][pattern.depth === 1 ? 0 : 1];
    const ownKey = `${direction},${playbackKey(pattern)}`;
    if (ownKey !== key || slot === capacity || starters.has(i)) {
      image++;
      slot = 0;
      key = ownKey;
    }
    placements.push({ image, slot: slot++, bits: [], direction });
  }
  return placements;
}

function contentsOfBlock([name, bytes]: NamedFile, device: Device, options: object): Contents {
  const layout = { device: device.id, ...pickOptions(PATTERN_BLOCK_OPTIONS, options) };
  const { sets, order } = named(name, () => decodePatternBlock(bytes, layout));
  const patterns = sets.flatMap(({ direction, depth, patterns: lines }) =>
    lines.map((levels) => patternOfLine(device, direction, depth, levels)),
  );
  const steps = order.flatMap(
    ({ set, count, entryIndex = 0, invertMask = 0n, leds, exposureUs, preDarkUs, postDarkUs }) =>
      Array.from({ length: count }, (_, i) => {
        const slot = (entryIndex + i) % sets[set].patterns.length;
        const index = sets.slice(0, set).reduce((sum, earlier) => sum + earlier.patterns.length, slot);
        const invert = ((invertMask >> BigInt(slot % 64)) & 1n) === 1n;
        return [
          index,
          { depth: sets[set].depth, exposureUs, preDarkUs, postDarkUs, leds, ...(invert && { invert }) },
        ] as const;
      }),
  );
  return { patterns, steps, defaults: { device: device.id } };
}

export const PATTERN_BLOCK_FORMAT: BlockFormat = {
  format: 'pattern-block',
  depths: (device) => limitsOf(device).depths.value,
  place: placeInSets,
  recognises: (bytes) => hasSignature(bytes, BLOCK_SIGNATURE),
  impliedDevice: (bytes) => deviceOfBlock(bytes),
  read: contentsOfBlock,
  layoutOf: ({ dlpc347x }) => dlpc347x ?? {},
};
