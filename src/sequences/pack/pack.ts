import { inFile, MicromirrorError } from '../../common/errors.js';
import { checkOptions, pickOptions, required } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { isDlpc347x } from '../../devices/pattern-limits.js';
import { findImageBlock } from '../../formats/boards/dlpc350-flash.js';
import { readImageHeader } from '../../formats/boards/image-header.js';
import { encodePatternBlock } from '../../formats/boards/pattern-block.js';
import { PATTERN_BLOCK_OPTIONS } from '../../formats/boards/pattern-lines.js';
import { describeFinding, toReport, type CheckReport } from '../../ratings/finding.js';
import { checkPlan } from '../check/sequence.js';
import { encodeImages, type NamedFile } from './images.js';
import { PatternReader, type PatternInputs, type SourcePattern } from './inputs.js';
import { readLine, toPatternBlock, type Line } from './lines.js';
import { PACK_MANIFEST_FORMAT, type PackedImage, type PackedSequence, type PackManifest } from '../manifest.js';
import { isImageFormat, PACK_OPTIONS, resolveFormat, type CheckedPackOptions, type PackOptions } from '../options.js';
import { encodePlainPlanes, rowLayout } from './plain-planes.js';
import { hasKnownPlaneOrder, isTimed, planSequence, type Plan } from '../plan.js';
import { dlpc350Table, dlpc900Table } from './tables.js';

/** A packed sequence, with what was found on the way. */
export interface PackResult extends PackedSequence {
  /** What `check` found. */
  readonly report: CheckReport;
  /** What the user should know, such as that the order of planes is assumed. */
  readonly notices: readonly string[];
}

/** A sequence that is placed, compressed and checked. What is left could fail only by a limit in the report. */
interface Draft {
  readonly options: CheckedPackOptions;
  readonly reader: PatternReader;
  readonly sources: readonly SourcePattern[];
  readonly lines: readonly Line[];
  readonly plan: Plan;
  readonly images: readonly NamedFile[][];
  readonly report: CheckReport;
}

type Tables = Pick<PackManifest, 'dlpc350' | 'dlpc900' | 'dlpc347x' | 'rows'>;

function blockOffsetOf(firmware: Uint8Array): number {
  try {
    return findImageBlock(firmware).offset;
  } catch (error) {
    throw inFile('`firmware`', error);
  }
}

function describeImage({ format }: Plan, files: readonly NamedFile[]): PackedImage {
  const image = { files: files.map(([name]) => name), bytes: files.reduce((sum, [, bytes]) => sum + bytes.length, 0) };
  if (format !== 'splash' && format !== 'erle') return image;
  return { ...image, compression: files.map(([, bytes]) => readImageHeader(bytes).compression) };
}

async function draft(inputs: PatternInputs, given: PackOptions): Promise<Draft> {
  const options = checkOptions(PACK_OPTIONS, given);
  const device = getDevice(required(options.device, 'device', 'dlp4500 or dlp4710'));
  const format = resolveFormat(device, options);
  const blockOffset = options.firmware && blockOffsetOf(options.firmware);
  const reader = new PatternReader(device, format, options);
  const sources = await reader.readAll(inputs);
  const lines: Line[] = [];
  if (format === 'pattern-block') for (const source of sources) lines.push(await readLine(device, source));
  const settings = sources.map((source) => source.settings);
  const plan = planSequence(
    device,
    format,
    settings,
    options,
    lines.map((line) => line.direction),
  );
  const images = isImageFormat(format) ? await encodeImages(plan, sources, options) : [];
  const imageBytes = images.map((files) => describeImage(plan, files).bytes);
  const report = toReport(checkPlan(plan, { ...options, imageBytes, blockOffset }));
  return { options, reader, sources, lines, plan, images, report };
}

async function tablesOf({ options, sources, lines, plan, images }: Draft): Promise<[Tables, NamedFile[]]> {
  const { device, format } = plan;
  if (format === 'alp' || format === 'polygon') {
    const rows = rowLayout(device, format, options.rowAlign);
    const name = format === 'alp' ? 'patterns.alp' : 'patterns.bin';
    return [{ rows }, [[name, await encodePlainPlanes(device, rows, sources)]]];
  }
  if (device.controller === 'dlpc350') {
    const [dlpc350, files] = dlpc350Table(
      plan,
      images.map(([[, bytes]]) => bytes),
      options.firmware,
    );
    return [{ dlpc350 }, files];
  }
  if (device.controller === 'dlpc900') {
    const [dlpc900, files] = dlpc900Table(plan);
    return [{ dlpc900 }, files];
  }
  if (!isDlpc347x(device)) return [{}, []];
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

function noticesOf({ options, reader, plan }: Draft, { planeOrderAssumed }: PackManifest): string[] {
  const { device, format, patterns } = plan;
  const notices = reader.notices;
  if (planeOrderAssumed) {
    notices.push(
      `The order in which ${device.id} shows the bits of ${format === 'splash-pattern' ? 'an RGB565' : 'a'} pixel is ` +
        `unknown. This packing ${options.planeOrder ? 'follows `planeOrder`' : 'assumes one'}, starting at ` +
        `${patterns[0].bits[0]}. Try it on your board, and set \`planeOrder\` if it differs.`,
    );
  }
  if (!isTimed(plan) && (format === 'splash' || format === 'erle')) {
    const missing = format === 'splash' ? '.ini file' : 'pattern definitions';
    notices.push(`Without \`exposureUs\` no ${missing} can be written, and the sequence cannot be uploaded.`);
  }
  if (options.eastWestFlip && device.controllerCount === 1) {
    notices.push(`\`eastWestFlip\` acts on a pair of controllers, and changes nothing on ${device.id}.`);
  } else if (options.eastWestFlip && patterns.some(({ direction }) => direction === 'horizontal')) {
    notices.push(
      "With `eastWestFlip` the two controllers get different rows of a horizontal pattern, as with TI's generator.",
    );
  }
  return notices;
}

/** Packs patterns into the files that a board loads, in memory. A broken limit is an error unless it is ignored. */
export async function packPatterns(patterns: PatternInputs, options: PackOptions): Promise<PackResult> {
  const drafted = await draft(patterns, options);
  const { plan, sources, images, report, options: checked } = drafted;
  if (!report.ok && !checked.ignoreLimits) {
    const broken = report.findings.filter(({ status }) => status === 'broken').map(describeFinding);
    throw new MicromirrorError(
      'LIMIT_EXCEEDED',
      `${broken.join('\n')}\nTo pack it all the same, use \`ignoreLimits\`.`,
    );
  }
  const [tables, otherFiles] = await tablesOf(drafted);
  const files = new Map([...images.flat(), ...otherFiles]);
  const manifest: PackManifest = {
    format: PACK_MANIFEST_FORMAT,
    version: 1,
    device: plan.device.id,
    packFormat: plan.format,
    files: [...files.keys()],
    flip: checked.flip ?? 'none',
    loop: plan.loop,
    fps: plan.fps,
    planeOrderAssumed: isImageFormat(plan.format) && !hasKnownPlaneOrder(plan.device),
    ...(checked.imageLoadUs && { imageLoadUs: checked.imageLoadUs }),
    images: images.map((image) => describeImage(plan, image)),
    patterns: plan.patterns.map((pattern, i) => ({ source: sources[i].source, ...pattern })),
    ...tables,
  };
  return { manifest, files, report, notices: noticesOf(drafted, manifest) };
}

/** Checks patterns as `packPatterns` would, their compressed sizes included, and keeps nothing. */
export async function checkPatterns(patterns: PatternInputs, options: PackOptions): Promise<CheckReport> {
  return (await draft(patterns, options)).report;
}
