// The mode of a DLPC347x, and the pattern block that it plays from flash.
import { pickOptions, required } from '../../../common/option-table.js';
import { decodePatternBlock } from '../../../formats/boards/pattern-block-decode.js';
import { encodePatternBlock, type PatternBlock } from '../../../formats/boards/pattern-block.js';
import { DIRECTIONS, PATTERN_BLOCK_OPTIONS, setFlipOf } from '../../../formats/boards/pattern-lines.js';
import type { PackManifest } from '../../manifest.js';
import type { Line } from '../../pack/lines.js';
import { storedByImage, type SequencePlan } from '../../plan.js';
import type { FamilyTables, FileCheck, PackedParts, PackedTables } from '../family.js';

/** A table entry begins wherever the sequence comes to the start of a set. */
function toPatternBlock({ patterns }: SequencePlan, lines: readonly Line[]): PatternBlock {
  const starts = patterns.flatMap(({ slot }, i) => (slot === 0 ? [i] : []));
  return {
    sets: storedByImage(patterns).map((group) => {
      const { depth, direction = 'vertical' } = patterns[group[0]];
      return { depth, direction, patterns: group.map((i) => lines[i][direction]) };
    }),
    order: starts.map((start, entry) => {
      const { image, leds, exposureUs, preDarkUs, postDarkUs } = patterns[start];
      const count = (starts[entry + 1] ?? patterns.length) - start;
      return { set: image, count, leds, exposureUs: exposureUs ?? 0, preDarkUs, postDarkUs };
    }),
  };
}

function write({ plan, options, lines }: PackedParts): PackedTables {
  const { device, format } = plan;
  const {
    revision = 'b',
    eastWestFlip = false,
    longAxisFlip = false,
    ...bySet
  } = pickOptions(PATTERN_BLOCK_OPTIONS, options);
  const layout = { revision, eastWestFlip, longAxisFlip, ...bySet };
  if (format !== 'pattern-block') {
    return [
      { dlpc347x: { mode: format === 'splash-pattern' ? 'splash' : 'external', blockFile: null, ...layout } },
      [],
    ];
  }
  required(plan.patterns[0].exposureUs, 'exposureUs', '5000: a pattern block stores its timing');
  const block = encodePatternBlock(toPatternBlock(plan, lines), { device: device.id, ...layout });
  return [{ dlpc347x: { mode: 'internal', blockFile: 'patterns.bin', ...layout } }, [['patterns.bin', block]]];
}

/** A block records neither its layout nor its flips, and a wrong guess gives a wrong picture with no error. */
function assumedLayout({ plan: { format, patterns }, options }: PackedParts): string[] {
  if (format !== 'pattern-block') return [];
  const used = DIRECTIONS.filter((each) => patterns.some(({ direction }) => direction === each));
  const hasFlips = (options.eastWestFlip ?? options.longAxisFlip) !== undefined;
  if (options.revision && (hasFlips || used.every((each) => options[`${each}SetFlip`]))) return [];
  const flips = used.map((each) => `\`${each}SetFlip\` ${setFlipOf(each, options)}`).join(' and ');
  return [
    `This block assumes the layout \`revision\` ${options.revision ?? 'b'}, and the flips ${flips}. ` +
      'What a board needs depends on its firmware and optics, so change them if the picture is scrambled or mirrored.',
  ];
}

function flipNotices({ plan: { device, patterns }, options }: PackedParts): string[] {
  const halved = DIRECTIONS.filter((each) => ['east-west', 'both'].includes(setFlipOf(each, options)));
  if (halved.length === 0) return [];
  const name = options.eastWestFlip ? '`eastWestFlip`' : 'The east/west flip';
  if (device.controllerCount === 1)
    return [`${name} acts on a pair of controllers, and changes nothing on ${device.id}.`];
  if (!halved.includes('horizontal') || !patterns.some(({ direction }) => direction === 'horizontal')) return [];
  return [`${name} gives the two controllers different rows of a horizontal pattern, as with TI's generator.`];
}

function fileChecks({ device, dlpc347x: table }: PackManifest): FileCheck[] {
  if (!table?.blockFile) return [];
  return [[table.blockFile, (bytes) => decodePatternBlock(bytes, { device, revision: table.revision })]];
}

export const DLPC347X_TABLES: FamilyTables = {
  write,
  notices: (parts) => [...assumedLayout(parts), ...flipNotices(parts)],
  fileChecks,
};
