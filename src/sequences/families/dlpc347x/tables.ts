// The mode of a DLPC347x, and the pattern block that it plays from flash.
import { pickOptions, required } from '../../../common/option-table.js';
import { decodePatternBlock } from '../../../formats/boards/pattern-block-decode.js';
import { encodePatternBlock, type PatternBlock } from '../../../formats/boards/pattern-block.js';
import { PATTERN_BLOCK_OPTIONS } from '../../../formats/boards/pattern-lines.js';
import type { PackManifest } from '../../manifest.js';
import type { Line } from '../../pack/lines.js';
import { groupByImage, type SequencePlan } from '../../plan.js';
import type { FamilyTables, FileCheck, PackedParts, PackedTables } from '../family.js';

/** Each set plays once, whole and in order. */
function toPatternBlock({ patterns }: SequencePlan, lines: readonly Line[]): PatternBlock {
  const groups = groupByImage(patterns);
  return {
    sets: groups.map((group) => {
      const { depth, direction = 'vertical' } = patterns[group[0]];
      return { depth, direction, patterns: group.map((i) => lines[i][direction]) };
    }),
    order: groups.map((group, set) => {
      const { leds, exposureUs, preDarkUs, postDarkUs } = patterns[group[0]];
      return { set, count: group.length, leds, exposureUs: exposureUs ?? 0, preDarkUs, postDarkUs };
    }),
  };
}

function write({ plan, options, lines }: PackedParts): PackedTables {
  const { device, format } = plan;
  const { revision = 'b', eastWestFlip = false, longAxisFlip = false } = pickOptions(PATTERN_BLOCK_OPTIONS, options);
  const layout = { revision, eastWestFlip, longAxisFlip };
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

function flipNotices({ plan: { device, patterns }, options }: PackedParts): string[] {
  const notices: string[] = [];
  if (options.eastWestFlip && device.controllerCount === 1) {
    notices.push(`\`eastWestFlip\` acts on a pair of controllers, and changes nothing on ${device.id}.`);
  } else if (options.eastWestFlip && patterns.some(({ direction }) => direction === 'horizontal')) {
    notices.push(
      "With `eastWestFlip` the two controllers get different rows of a horizontal pattern, as with TI's generator.",
    );
  }
  return notices;
}

function fileChecks({ device, dlpc347x: table }: PackManifest): FileCheck[] {
  if (!table?.blockFile) return [];
  return [[table.blockFile, (bytes) => decodePatternBlock(bytes, { device, revision: table.revision })]];
}

export const DLPC347X_TABLES: FamilyTables = { write, notices: flipNotices, fileChecks };
