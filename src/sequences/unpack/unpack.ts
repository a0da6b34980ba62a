import { checkArgument, holding } from '../../common/json-shape.js';
import { asBytes, sourceOf } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, type OptionsOf } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import type { Frame } from '../../pipeline/frame.js';
import { blockFormatOf } from '../families/index.js';
import { openPackedFile, wholeFile } from '../lazy-files.js';
import { parsePackManifest } from '../manifest-reader.js';
import { type PackedSequence, type PackManifest } from '../manifest.js';
import { isImageFormat } from '../options.js';
import { rowLayout } from '../pack/plain-planes.js';
import { firstOfEachKey, firstUses, placeKey } from '../plan.js';
import type { Sequence, SequenceStep } from '../sequence.js';
import { inOrder, type Contents } from './contents.js';
import { contentsOfFiles, imageOf, UNPACK_OPTIONS, type OpenFile } from './files.js';
import {
  extractPattern,
  joinHalves,
  named,
  patternsOfPlanes,
  type FrameReader,
  type StoredPattern,
} from './pictures.js';

/** Facts that bare board files do not record. A packed sequence needs none of them. */
export type UnpackOptions = OptionsOf<typeof UNPACK_OPTIONS>;

/** Iterating it decodes one pattern at a time, as a grey frame whose top level is 255. */
export interface UnpackedSequence extends AsyncIterable<{ name: string; frame: Frame }> {
  readonly length: number;
  /** How the patterns play, as far as the files say. Each step's `file` is a pattern's name. */
  readonly sequence: Sequence;
}

function storedPatterns(packed: PackedSequence): readonly StoredPattern[] {
  const { device: id, packFormat, patterns, images, files, rows } = packed.manifest;
  const device = getDevice(id);
  if (isImageFormat(packFormat)) {
    const reads = images.map((image): FrameReader => {
      const [left, right] = image.files.map((name) => imageOf(name, openPackedFile(packed, name)).read);
      return right ? joinHalves(left, right) : left;
    });
    return patterns.map(({ image, bits }) => ({ read: reads[image], bits }));
  }
  const [name, file] = [files[0], openPackedFile(packed, files[0])];
  const block = blockFormatOf(device, packFormat);
  const stored = block
    ? block.read([name, wholeFile(file)], device, block.layoutOf(packed.manifest)).patterns
    : named(name, () => patternsOfPlanes(device, rows ?? rowLayout(device, packFormat), file));
  const isFirst = firstUses(patterns);
  const places = patterns.filter((_, i) => isFirst[i]).map(placeKey);
  if (stored.length === places.length) {
    const byPlace = new Map(places.map((place, i) => [place, stored[i]]));
    return patterns.map((pattern) => byPlace.get(placeKey(pattern)) as StoredPattern);
  }
  throw new MicromirrorError(
    'MANIFEST_MISMATCH',
    `${name} holds ${stored.length} patterns in its ${file.byteLength} bytes, and the manifest lists ${places.length}. Pack again.`,
  );
}

function contentsOfPacked(packed: PackedSequence, given: string | undefined): Contents {
  const { device, loop, passes, patterns } = parsePackManifest(packed.manifest);
  if (given && given !== device)
    throw invalidOption(`The sequence was packed for ${device}, and \`device\` is ${given}.`);
  const steps = patterns.map(
    ({ depth, exposureUs, preDarkUs, postDarkUs, leds, trigger, triggerOut, clear }): SequenceStep =>
      exposureUs === null
        ? { depth, leds }
        : { depth, exposureUs, preDarkUs, postDarkUs, leds, trigger, triggerOut, ...(clear === false && { clear }) },
  );
  return inOrder(storedPatterns(packed), steps, { device, loop, ...(passes && { passes }) });
}

function nameOf(index: number): string {
  return `${String(index).padStart(6, '0')}.png`;
}

/** For each pattern, the index of the first that lies in the same bits of the same image. */
function originalsOf(patterns: readonly StoredPattern[]): number[] {
  const images = new Map(patterns.map(({ read }, i) => [read, i]));
  return firstOfEachKey(patterns.map(({ read, bits }) => `${images.get(read)},${bits.join()}`));
}

function unpackContents(
  { patterns, steps, defaults }: Contents,
  flip: PackManifest['flip'],
  count?: number,
): UnpackedSequence {
  const length = count ?? patterns.length;
  if (length > patterns.length)
    throw invalidOption(`\`count\` is ${length}, but there are ${patterns.length} patterns.`);
  const taken = steps.filter(([index]) => index < length);
  const originals = originalsOf(patterns);
  const sharing = (index: number): SequenceStep =>
    originals[index] < index ? { sameAs: nameOf(originals[index]) } : {};
  return {
    length,
    sequence: { defaults, steps: taken.map(([index, step]) => ({ file: nameOf(index), ...sharing(index), ...step })) },
    async *[Symbol.asyncIterator]() {
      let image: Frame | undefined;
      for (let i = 0; i < length; i++) {
        const { read, bits } = patterns[i];
        if (!image || read !== patterns[i - 1].read) image = await read();
        yield { name: nameOf(i), frame: await extractPattern(image, bits, flip) };
      }
    },
  };
}

/** `unpackPatterns`, for board files that need not be in memory. */
export function unpackOpenFiles(files: readonly OpenFile[], given: UnpackOptions): UnpackedSequence {
  const options = checkOptions(UNPACK_OPTIONS, given);
  return unpackContents(contentsOfFiles(files, options), options.flip ?? 'none', options.count);
}

/** Reads patterns back from a packed sequence, or from board files given as `[name, bytes]`. */
export function unpackPatterns(
  source: PackedSequence | Iterable<readonly [name: string, bytes: Uint8Array]>,
  options: UnpackOptions = {},
): UnpackedSequence {
  const { device, count } = checkOptions(UNPACK_OPTIONS, options);
  if (typeof source === 'object' && source && 'manifest' in source) {
    checkArgument(
      'source.files',
      holding('a Map', (files) => files instanceof Map),
      source.files,
    );
    return unpackContents(contentsOfPacked(source, device), source.manifest.flip, count);
  }
  const files = typeof source?.[Symbol.iterator] === 'function' ? [...source] : [];
  if (files.length === 0 || !files.every(Array.isArray)) {
    throw invalidOption('Give a packed sequence, or at least one file as [name, bytes].');
  }
  return unpackOpenFiles(
    files.map(([name, bytes]) => [name, sourceOf(asBytes(bytes))]),
    options,
  );
}
