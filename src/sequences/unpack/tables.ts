// The tables that say which patterns a board's files hold, and how they play.
import { MicromirrorError } from '../../common/errors.js';
import { pickOptions } from '../../common/option-table.js';
import type { Device } from '../../devices/devices.js';
import { corruptAt } from '../../formats/boards/bytes.js';
import { decodeSolution, imageListPositions, isSolution, type Solution } from '../../formats/boards/dlpc350-ini.js';
import {
  bitsOfEntry,
  decodeLutEntry,
  isShowable,
  LUT_ENTRY_BYTES,
  type LutEntry,
} from '../../formats/boards/dlpc350-lut.js';
import { decodePatternDefinition, DEFINITION_BYTES } from '../../formats/boards/dlpc900-definition.js';
import { decodePatternBlock } from '../../formats/boards/pattern-block-decode.js';
import { PATTERN_BLOCK_OPTIONS } from '../../formats/boards/pattern-lines.js';
import { DEFAULT_PLANE_ORDER, IMAGE_PLANES } from '../../formats/boards/plane-order.js';
import type { NamedFile } from '../pack/images.js';
import { sequenceOfSolution, stepOfEntry, type Sequence, type SequenceStep } from '../sequence-file.js';
import { named, patternOfLine, type FrameReader, type StoredPattern } from './pictures.js';

export interface Contents {
  readonly patterns: readonly StoredPattern[];
  readonly defaults: Sequence['defaults'];
  /** In the order shown, each with the index of its pattern. */
  readonly steps: readonly (readonly [pattern: number, step: SequenceStep])[];
}

export function inOrder(
  patterns: readonly StoredPattern[],
  steps: readonly SequenceStep[],
  defaults: Sequence['defaults'],
): Contents {
  return { patterns, defaults, steps: steps.map((step, i) => [i, step]) };
}

export function contentsOfBlock([name, bytes]: NamedFile, device: Device, options: object): Contents {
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

/** Definitions have no signature, but each begins with its own index. */
function isDefinitions(bytes: Uint8Array): boolean {
  const isNumbered = (byte: number, i: number): boolean =>
    i % DEFINITION_BYTES !== 0 || byte === (i / DEFINITION_BYTES) % 256;
  return bytes.length > 0 && bytes.length % DEFINITION_BYTES === 0 && bytes[1] === 0 && bytes.every(isNumbered);
}

function lutEntriesOf(bytes: Uint8Array): LutEntry[] {
  return Array.from({ length: bytes.length / LUT_ENTRY_BYTES }, (_, i) =>
    decodeLutEntry(bytes.subarray(i * LUT_ENTRY_BYTES)),
  );
}

/** Nor has a lookup table a signature, but few other bytes make entries that can all be shown. */
function isLut(bytes: Uint8Array): boolean {
  const count = bytes.length / LUT_ENTRY_BYTES;
  const hasSpareBits = (byte: number, i: number): boolean => i % LUT_ENTRY_BYTES === 2 && byte > 0x0f;
  return Number.isInteger(count) && count > 0 && !bytes.some(hasSpareBits) && lutEntriesOf(bytes).every(isShowable);
}

export function tableKindOf(bytes: Uint8Array): 'ini' | 'definitions' | 'lut' | undefined {
  if (isSolution(bytes)) return 'ini';
  if (isDefinitions(bytes)) return 'definitions';
  return isLut(bytes) ? 'lut' : undefined;
}

function imageAt(images: readonly FrameReader[], index: number | undefined, user: string): FrameReader {
  if (index !== undefined && index < images.length) return images[index];
  const wanted = index === undefined ? 'an image beyond its own list' : `image ${index}`;
  throw new MicromirrorError(
    'MANIFEST_MISMATCH',
    `${user} shows ${wanted}, but there are ${images.length}. Give them all.`,
  );
}

function contentsBySolution(solution: Solution, images: readonly FrameReader[]): Contents {
  const { entries, imageList, source } = solution;
  const { steps, defaults } = sequenceOfSolution(solution);
  const positions = imageListPositions(entries);
  const patternsOf = (imageFor: (entry: number) => FrameReader): StoredPattern[] =>
    entries.map((entry, i) => ({ read: imageFor(i), bits: bitsOfEntry(entry) }));
  if (source === 'flash') {
    return inOrder(
      patternsOf((i) => imageAt(images, imageList[positions[i]], `Entry ${i}`)),
      steps,
      defaults,
    );
  }
  return inOrder(
    images.flatMap((image) => patternsOf(() => image)),
    images.flatMap(() => steps),
    defaults,
  );
}

function contentsByDefinitions(bytes: Uint8Array, images: readonly FrameReader[], device: Device): Contents {
  const definitions = Array.from({ length: bytes.length / DEFINITION_BYTES }, (_, i) =>
    decodePatternDefinition(bytes.subarray(i * DEFINITION_BYTES)),
  );
  const patterns = definitions.map(({ image, bitPosition, depth }, i) => {
    if (depth > 8 || bitPosition + depth > IMAGE_PLANES) {
      throw corruptAt(i * DEFINITION_BYTES, `a pattern of depth ${depth} starts at plane ${bitPosition}`);
    }
    return {
      read: imageAt(images, image, `Pattern ${i}`),
      bits: DEFAULT_PLANE_ORDER.slice(bitPosition, bitPosition + depth),
    };
  });
  const steps = definitions.map(({ depth, exposureUs, darkUs, leds, waitForTrigger, triggerOut }): SequenceStep => {
    return { depth, exposureUs, postDarkUs: darkUs, leds, trigger: waitForTrigger ? 'rising' : 'internal', triggerOut };
  });
  return inOrder(patterns, steps, { device: device.id });
}

/** With no list of images, they are shown in order. */
function contentsByLut(entries: readonly LutEntry[], images: readonly FrameReader[], device: Device): Contents {
  const positions = imageListPositions(entries);
  const patterns = entries.map((entry, i) => ({
    read: imageAt(images, positions[i], `Entry ${i}`),
    bits: bitsOfEntry(entry),
  }));
  return inOrder(patterns, entries.map(stepOfEntry), { device: device.id });
}

export function contentsByTable(bytes: Uint8Array, images: readonly FrameReader[], device: Device): Contents {
  const kind = tableKindOf(bytes);
  if (kind === 'ini') return contentsBySolution(decodeSolution(bytes), images);
  return kind === 'lut'
    ? contentsByLut(lutEntriesOf(bytes), images, device)
    : contentsByDefinitions(bytes, images, device);
}
