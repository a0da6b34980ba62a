import { MicromirrorError } from '../common/errors.js';
import {
  describeMisfit,
  holding,
  like,
  listOf,
  optional,
  orNull,
  record,
  TEXT,
  type Misfit,
  type Shape,
} from '../common/json-shape.js';
import { choice, describeValue, flag, integer } from '../common/option-table.js';
import { deviceOption } from '../devices/devices.js';
import { LUT_TRIGGERS } from '../formats/boards/dlpc350-lut.js';
import { LEDS } from '../formats/boards/leds.js';
import { DIRECTIONS, PATTERN_BLOCK_OPTIONS, SET_FLIPS } from '../formats/boards/pattern-lines.js';
import { DEFAULT_PLANE_ORDER } from '../formats/boards/plane-order.js';
import { PACK_MANIFEST_FORMAT, type PackManifest } from './manifest.js';
import { isImageFormat, PACK_OPTIONS, PATTERN_OPTIONS } from './options.js';

function damaged(misfit: Misfit): MicromirrorError {
  const fault = `"${misfit.path}" ${describeMisfit(misfit)}.`;
  return new MicromirrorError('CORRUPT_FILE', `${fault} Pack again, rather than edit the manifest.`);
}

function manifestShape(): Shape {
  const whole = like(integer(0, 2 ** 32 - 1, ''));
  const yesOrNo = like(flag(''));
  const oneOf = (values: readonly string[]): Shape => like(choice(values, ''));
  // No separators, so that a manifest cannot lead a reader out of its folder.
  const fileName = holding('a plain file name', (name) => typeof name === 'string' && /^\w[\w.-]*$/.test(name));
  const shown = { depth: like(PATTERN_OPTIONS.depth), leds: listOf(oneOf(LEDS)), exposureUs: orNull(whole) };
  const pattern = record({
    ...shown,
    source: TEXT,
    clear: optional(yesOrNo),
    ...{ preDarkUs: whole, postDarkUs: whole, trigger: like(PATTERN_OPTIONS.trigger), triggerOut: yesOrNo },
    ...{ image: whole, slot: whole, bits: listOf(oneOf(DEFAULT_PLANE_ORDER)), direction: optional(oneOf(DIRECTIONS)) },
  });
  const lutEntry = record({
    ...shown,
    ...{ trigger: oneOf(LUT_TRIGGERS), patternNumber: whole, periodUs: orNull(whole) },
    ...{ invert: yesOrNo, blackFill: yesOrNo, swapBuffer: yesOrNo, sharesExposure: yesOrNo },
  });
  const definition = record({
    ...shown,
    ...{ index: whole, darkUs: whole, image: whole, bitPosition: whole },
    ...{ clearAfter: yesOrNo, waitForTrigger: yesOrNo, triggerOut: yesOrNo },
  });
  const dlpc350 = record({
    ...{ source: oneOf(['flash', 'video']), triggerMode: whole, imageList: listOf(whole), entries: listOf(lutEntry) },
    ...{ blockFile: orNull(fileName), blockAddress: orNull(whole), firmwareFile: orNull(fileName) },
  });
  const dlpc347x = record({
    ...{ mode: oneOf(['internal', 'external', 'splash']), blockFile: orNull(fileName) },
    ...{ revision: like(PATTERN_BLOCK_OPTIONS.revision), eastWestFlip: yesOrNo, longAxisFlip: yesOrNo },
    verticalSetFlip: optional(oneOf(SET_FLIPS)),
    horizontalSetFlip: optional(oneOf(SET_FLIPS)),
  });
  return record({
    device: like(deviceOption),
    packFormat: like(PACK_OPTIONS.format),
    files: listOf(fileName),
    flip: like(PACK_OPTIONS.flip),
    loop: yesOrNo,
    passes: optional(like(PACK_OPTIONS.passes)),
    fps: orNull(like(PACK_OPTIONS.fps)),
    imageLoadUs: optional(whole),
    images: listOf(record({ files: listOf(fileName), bytes: whole })),
    patterns: listOf(pattern),
    dlpc350: optional(dlpc350),
    dlpc900: optional(record({ definitions: listOf(definition) })),
    dlpc347x: optional(dlpc347x),
    rows: optional(record({ rowBytes: whole, firstByte: whole })),
  });
}

/** The `format` that a parsed JSON file gives itself. */
export function formatOfJson(json: unknown): unknown {
  return (json as { format?: unknown } | null)?.format;
}

export function checkVersion(version: unknown): void {
  if (version === 1) return;
  throw new MicromirrorError(
    'UNSUPPORTED_FORMAT',
    `The file is of version ${describeValue(version)}, and this micromirror reads version 1. Update micromirror.`,
  );
}

/** Checks the parsed `manifest.json` of a packed folder. */
export function parsePackManifest(json: unknown): PackManifest {
  if (formatOfJson(json) !== PACK_MANIFEST_FORMAT) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `Its "format" is ${describeValue(formatOfJson(json))}, not "${PACK_MANIFEST_FORMAT}". Give a folder that pack wrote.`,
    );
  }
  const manifest = json as PackManifest;
  checkVersion(manifest.version);
  const misfit = manifestShape()(json, '');
  if (misfit) throw damaged(misfit);
  const { patterns, images, packFormat, files } = manifest;
  if (patterns.length === 0) {
    throw damaged({ path: 'patterns', expected: 'at least one pattern', value: patterns });
  }
  if (files.length === 0) {
    throw damaged({ path: 'files', expected: 'at least one file', value: files });
  }
  if (!isImageFormat(packFormat)) return manifest;
  patterns.forEach(({ image, bits, depth }, i) => {
    if (!images[image]?.files.length) {
      throw damaged({ path: `patterns[${i}].image`, expected: 'one of the images', value: image });
    }
    if (bits.length !== depth) {
      throw damaged({ path: `patterns[${i}].bits`, expected: `${depth} bits`, value: bits });
    }
  });
  return manifest;
}
