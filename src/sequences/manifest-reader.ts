import { MicromirrorError } from '../common/errors.js';
import { choice, describeValue, flag, integer, type OptionSpec } from '../common/option-table.js';
import { deviceOption } from '../devices/devices.js';
import { LUT_TRIGGERS } from '../formats/boards/dlpc350-lut.js';
import { LEDS } from '../formats/boards/leds.js';
import { DIRECTIONS, PATTERN_BLOCK_OPTIONS } from '../formats/boards/pattern-lines.js';
import { DEFAULT_PLANE_ORDER } from '../formats/boards/plane-order.js';
import { PACK_MANIFEST_FORMAT, type PackManifest } from './manifest.js';
import { isImageFormat, PACK_OPTIONS, PATTERN_OPTIONS } from './options.js';

/** Throws unless the value has the shape. `path` names the value. */
type Shape = (value: unknown, path: string) => void;

function misfit(path: string, expected: string, value: unknown): MicromirrorError {
  const fault = `"${path}" must be ${expected}, not ${describeValue(value)}.`;
  return new MicromirrorError('CORRUPT_FILE', `${fault} Pack again, rather than edit the manifest.`);
}

function holding(expected: string, isValid: (value: unknown) => boolean): Shape {
  return (value, path) => {
    if (!isValid(value)) throw misfit(path, expected, value);
  };
}

const like = (spec: OptionSpec<unknown>): Shape => holding(spec.expected, (value) => spec.accept(value) !== undefined);
const orNull =
  (shape: Shape): Shape =>
  (value, path) =>
    value === null ? undefined : shape(value, path);
const optional =
  (shape: Shape): Shape =>
  (value, path) =>
    value === undefined ? undefined : shape(value, path);

function listOf(item: Shape): Shape {
  return (value, path) => {
    if (!Array.isArray(value)) throw misfit(path, 'a list', value);
    value.forEach((each, i) => item(each, `${path}[${i}]`));
  };
}

function record(fields: Record<string, Shape>): Shape {
  return (value, path) => {
    if (typeof value !== 'object' || value === null) throw misfit(path, 'an object', value);
    for (const [name, shape] of Object.entries(fields)) {
      shape((value as Record<string, unknown>)[name], path ? `${path}.${name}` : name);
    }
  };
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
    source: holding('text', (value) => typeof value === 'string'),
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
  });
  return record({
    device: like(deviceOption),
    packFormat: like(PACK_OPTIONS.format),
    files: listOf(fileName),
    flip: like(PACK_OPTIONS.flip),
    loop: yesOrNo,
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
  manifestShape()(json, '');
  const { patterns, images, packFormat, files } = manifest;
  if (patterns.length === 0) throw misfit('patterns', 'at least one pattern', patterns);
  if (files.length === 0) throw misfit('files', 'at least one file', files);
  if (!isImageFormat(packFormat)) return manifest;
  patterns.forEach(({ image, bits, depth }, i) => {
    if (!images[image]?.files.length) throw misfit(`patterns[${i}].image`, 'one of the images', image);
    if (bits.length !== depth) throw misfit(`patterns[${i}].bits`, `${depth} bits`, bits);
  });
  return manifest;
}
