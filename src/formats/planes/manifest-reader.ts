import { MicromirrorError, messageOf } from '../../common/errors.js';
import {
  describeMisfit,
  holding,
  isJsonObject,
  LIST,
  optional,
  record,
  TEXT,
  type Shape,
} from '../../common/json-shape.js';
import { describeValue, pickOptions } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { THUMBNAIL_LETTERS } from '../../pipeline/light/scene.js';
import { CONVERT_OPTIONS } from '../../pipeline/option-definitions.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from '../../pipeline/options.js';
import { planeLayout, type PlaneId } from '../../pipeline/planes.js';
import { hasFilePerPlane, PLANE_EXTENSIONS, PLANE_FORMATS, type PlaneFormat } from './plane-files.js';
import { MANIFEST_FORMAT, MANIFEST_VERSION, type FrameRecord, type Manifest } from './manifest.js';
import { statedOptions } from './revisions.js';

/** A name that cannot lead out of the folder, on any system. */
function isFileName(value: unknown): boolean {
  return typeof value === 'string' && /^[^/\\:\p{Cc}]+$/u.test(value) && !/^[. ]+$/.test(value);
}

const oneOf = (...values: unknown[]): Shape => holding(values.join(' or '), (value) => values.includes(value));

const WHOLE = holding('a whole number', (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const FILE_NAMES = holding('names of files in the folder', (value) => Array.isArray(value) && value.every(isFileName));
const LED_DRIVE = holding(
  'three numbers',
  (value) => Array.isArray(value) && value.length === 3 && value.every((drive) => Number.isFinite(drive) && drive >= 0),
);
const SCENE_SHAPE = record({
  powerDrive: holding(
    'three numbers above 0',
    (value) =>
      Array.isArray(value) && value.length === 3 && value.every((drive) => Number.isFinite(drive) && drive > 0),
  ),
  thumbnail: holding(
    `${THUMBNAIL_LETTERS} letters of base64`,
    (value) => typeof value === 'string' && value.length === THUMBNAIL_LETTERS && /^[A-Za-z\d+/]+$/.test(value),
  ),
});

const MANIFEST_SHAPE = record({
  revision: optional(WHOLE),
  device: TEXT,
  width: WHOLE,
  height: WHOLE,
  rowBytes: WHOLE,
  bitOrder: oneOf('msb', 'lsb'),
  fileFormat: optional(oneOf(...PLANE_FORMATS)),
  options: record({}),
  planes: LIST,
  frames: LIST,
  gaps: optional(LIST),
  files: optional(FILE_NAMES),
});
const PLANE_SHAPE = record({ subframe: WHOLE, channel: oneOf('r', 'g', 'b', 'mono'), bit: WHOLE });
const FRAME_SHAPE = record({
  index: WHOLE,
  source: TEXT,
  page: optional(WHOLE),
  field: optional(oneOf('top', 'bottom')),
  eye: optional(oneOf('left', 'right')),
  timeUs: optional(holding('a number', Number.isFinite)),
  sourceHash: optional(TEXT),
  files: FILE_NAMES,
  bytes: optional(WHOLE),
  ledDrive: LED_DRIVE,
  scene: optional(SCENE_SHAPE),
  picture: optional(holding('the name of a file in the folder', isFileName)),
});
const GAP_SHAPE = record({ index: optional(WHOLE), source: TEXT, page: optional(WHOLE), code: TEXT, message: TEXT });
const SHARD_SHAPE = record({ number: WHOLE, count: WHOLE, frameCount: WHOLE, inputsHash: TEXT });

function damaged(fault: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', `The manifest is damaged: ${fault}. Restore it, or convert again.`);
}

function checkFields(value: unknown, shape: Shape, where: string): void {
  const misfit = shape(value, '');
  if (!misfit) return;
  const subject = misfit.path ? `"${misfit.path}" of ${where}` : where;
  throw damaged(`${subject} ${describeMisfit(misfit)}`);
}

function checkKind(json: unknown): void {
  const { format, version } = isJsonObject(json) ? json : ({} as Record<string, unknown>);
  if (format !== MANIFEST_FORMAT) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `This is not a manifest of planes: its "format" is ${describeValue(format)}, not "${MANIFEST_FORMAT}". ` +
        'Give a folder that convert or generate wrote.',
    );
  }
  if (typeof version === 'number' && version > MANIFEST_VERSION) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The manifest is version ${version}, and this release reads version ${MANIFEST_VERSION}. Update micromirror.`,
    );
  }
  if (version !== MANIFEST_VERSION) throw damaged(`"version" is ${describeValue(version)}`);
}

/** Another program's manifest may leave out the options that its layout implies. */
function optionsOf(manifest: Manifest): ResolvedOptions {
  const { device, bitOrder, planes } = manifest;
  const last = planes.at(-1);
  if (!last) throw damaged('it lists no planes');
  try {
    return resolveOptions({
      device,
      bitOrder,
      depth: last.bit + 1,
      color: last.channel === 'mono' ? 'mono' : 'rgb',
      pixelShift: last.subframe > 0 ? 'four-way' : 'off',
      ...pickOptions(CONVERT_OPTIONS, statedOptions(manifest)),
    } as ConvertOptions);
  } catch (error) {
    throw damaged(messageOf(error).replaceAll('`', '"').replace(/\.$/, ''));
  }
}

function checkLayout(manifest: Manifest, options: ResolvedOptions): void {
  const expected = planeLayout(options);
  const labels = (planes: readonly PlaneId[]): string => planes.map((id) => [id.subframe, id.channel, id.bit]).join();
  if (formatSize(manifest) !== formatSize(expected)) {
    throw damaged(`its size is ${formatSize(manifest)}, but ${options.device} has ${formatSize(expected)} mirrors`);
  }
  if (manifest.rowBytes !== expected.rowBytes) {
    throw damaged(`"rowBytes" is ${manifest.rowBytes}, but its width and "rowAlign" give ${expected.rowBytes}`);
  }
  if (manifest.bitOrder !== expected.bitOrder || labels(manifest.planes) !== labels(expected.planes)) {
    throw damaged('its planes are not those that its options give');
  }
}

function fileFormatOf({ fileFormat, frames }: Manifest): PlaneFormat {
  const name = frames[0]?.files[0] ?? '';
  return fileFormat ?? PLANE_FORMATS.find((format) => name.endsWith(`.${PLANE_EXTENSIONS[format]}`)) ?? 'raw';
}

function checkFrames(frames: readonly FrameRecord[], fileCount: number): void {
  frames.forEach(({ index, files }, position) => {
    if (files.length !== fileCount) throw damaged(`frame ${index} lists ${files.length} files, not ${fileCount}`);
    if (position > 0 && index <= frames[position - 1].index) throw damaged(`frame ${index} is out of order`);
  });
}

/** Checks the parsed JSON of a planes manifest, and keeps any fields that it does not know. */
export function parseManifest(json: unknown): Manifest {
  checkKind(json);
  checkFields(json, MANIFEST_SHAPE, 'the manifest');
  const manifest = json as Manifest;
  manifest.planes.forEach((plane, i) => checkFields(plane, PLANE_SHAPE, `planes[${i}]`));
  manifest.frames.forEach((frame, i) => checkFields(frame, FRAME_SHAPE, `frames[${i}]`));
  manifest.gaps?.forEach((gap, i) => checkFields(gap, GAP_SHAPE, `gaps[${i}]`));
  if (manifest.shard !== undefined) checkFields(manifest.shard, SHARD_SHAPE, '"shard"');

  const options = optionsOf(manifest);
  checkLayout(manifest, options);
  const fileFormat = fileFormatOf(manifest);
  checkFrames(manifest.frames, hasFilePerPlane(fileFormat) ? manifest.planes.length : 1);
  return { ...manifest, fileFormat, options };
}
