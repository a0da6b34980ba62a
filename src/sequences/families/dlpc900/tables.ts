// The pattern definitions that a DLPC900 needs beside its images.
import { joinBytes } from '../../../common/bytes.js';
import { hexBytes } from '../../../formats/boards/bytes.js';
import { encodePatternDefinition } from '../../../formats/boards/dlpc900-definition.js';
import { planeOfBit } from '../../../formats/boards/plane-order.js';
import type { Dlpc900Table, NamedFile } from '../../manifest.js';
import { darkAfterUs, isTimed, tablePatterns, type SequencePlan } from '../../plan.js';
import type { FamilyTables } from '../family.js';

function writeDefinitions(plan: SequencePlan): [Dlpc900Table, NamedFile[]] {
  if (!isTimed(plan)) return [{ definitions: [] }, []];
  const patterns = tablePatterns(plan);
  const definitions = patterns.map(({ exposureUs, depth, leds, trigger, triggerOut, clear, image, bits }, index) => ({
    index,
    exposureUs: exposureUs ?? 0,
    clearAfter: clear ?? true,
    depth,
    leds,
    // In video pattern mode the trigger is VSYNC.
    waitForTrigger: plan.fps === null ? trigger !== 'internal' : index === 0,
    darkUs: darkAfterUs(patterns, index),
    triggerOut,
    image,
    bitPosition: planeOfBit(bits[0]),
  }));
  const encoded = definitions.map(encodePatternDefinition);
  return [
    { definitions: definitions.map((definition, i) => ({ ...definition, bytes: hexBytes(encoded[i]) })) },
    [['definitions.bin', joinBytes(encoded)]],
  ];
}

export const DLPC900_TABLES: FamilyTables = {
  write({ plan }) {
    const [dlpc900, files] = writeDefinitions(plan);
    return [{ dlpc900 }, files];
  },
  notices: ({ plan }) =>
    plan.format === 'erle' && !isTimed(plan)
      ? ['Without `exposureUs` no pattern definitions can be written, and the sequence cannot be uploaded.']
      : [],
  fileChecks: () => [],
};
