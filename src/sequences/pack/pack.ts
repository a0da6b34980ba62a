import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, required } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { readImageHeader } from '../../formats/boards/image-header.js';
import { describeFinding, withReportNotices, toReport, type CheckReport } from '../../ratings/finding.js';
import { checkPlan } from '../check/sequence.js';
import type { PackedParts, PackedTables } from '../families/family.js';
import { blockFormatOf, familyOf, imageKindOf } from '../families/index.js';
import {
  PACK_MANIFEST_FORMAT,
  type NamedFile,
  type PackedImage,
  type PackedSequence,
  type PackManifest,
} from '../manifest.js';
import { isImageFormat, PACK_OPTIONS, type PackOptions } from '../options.js';
import type { SequencePlan } from '../plan.js';
import { planSequence } from '../planning.js';
import { resolveFormat } from '../resolve.js';
import { encodeImages } from './images.js';
import { PatternReader, type PatternInputs } from './inputs.js';
import { readLine, type Line } from './lines.js';
import { encodePlainPlanes, rowLayout } from './plain-planes.js';
import type { SourcePattern } from './source-pattern.js';

/** A packed sequence, with what was found on the way. */
export interface PackResult extends PackedSequence {
  /** What `check` found. */
  readonly report: CheckReport;
  /** What the user should know, such as that the order of planes is assumed. */
  readonly notices: readonly string[];
}

/** A sequence that is placed, compressed and checked. Only its tables remain to be written. */
interface Draft extends PackedParts {
  readonly reader: PatternReader;
  readonly sources: readonly SourcePattern[];
  readonly report: CheckReport;
}

function describeImage({ device, format }: SequencePlan, files: readonly NamedFile[]): PackedImage {
  const image = { files: files.map(([name]) => name), bytes: files.reduce((sum, [, bytes]) => sum + bytes.length, 0) };
  if (!imageKindOf(device, format)) return image;
  return { ...image, compression: files.map(([, bytes]) => readImageHeader(bytes).compression) };
}

async function draft(inputs: PatternInputs, given: PackOptions): Promise<Draft> {
  const options = checkOptions(PACK_OPTIONS, given);
  const device = getDevice(required(options.device, 'device', 'dlp4500 or dlp4710'));
  const format = resolveFormat(device, options);
  const storage = familyOf(device).checks.storageOfOptions?.(options);
  const reader = new PatternReader(device, format, options);
  const sources = await reader.readAll(inputs);
  const lines: Line[] = [];
  if (blockFormatOf(device, format)) for (const source of sources) lines.push(await readLine(device, source));
  const settings = sources.map((source) => source.settings);
  const plan = planSequence(device, format, settings, options, {
    directions: lines.map(({ direction }) => direction),
    identities: sources.map(({ identity }) => identity),
  });
  const images = isImageFormat(format) ? await encodeImages(plan, sources, options) : [];
  const imageBytes = images.map((files) => describeImage(plan, files).bytes);
  const report = toReport(checkPlan(plan, { ...options, imageBytes, ...storage }));
  return { options, reader, sources, lines, plan, images, report };
}

async function tablesOf(drafted: Draft): Promise<PackedTables> {
  const { options, sources, plan } = drafted;
  const { device, format } = plan;
  if (format === 'alp' || format === 'polygon') {
    const rows = rowLayout(device, format, options.rowAlign);
    const name = format === 'alp' ? 'patterns.alp' : 'patterns.bin';
    return [{ rows }, [[name, await encodePlainPlanes(device, rows, sources)]]];
  }
  return familyOf(device).tables.write(drafted);
}

function noticesOf(drafted: Draft, { planeOrderAssumed }: PackManifest): string[] {
  const { options, reader, plan } = drafted;
  const { device, format, patterns } = plan;
  const notices = reader.notices;
  if (planeOrderAssumed) {
    notices.push(
      `The order in which ${device.id} shows the bits of ${format === 'splash-pattern' ? 'an RGB565' : 'a'} pixel is ` +
        `unknown. This packing ${options.planeOrder ? 'follows `planeOrder`' : 'assumes one'}, starting at ` +
        `${patterns[0].bits[0]}. Try it on your board, and set \`planeOrder\` if it differs.`,
    );
  }
  return [...notices, ...familyOf(device).tables.notices(drafted)];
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
    ...(plan.passes && { passes: plan.passes }),
    fps: plan.fps,
    planeOrderAssumed: isImageFormat(plan.format) && !familyOf(plan.device).placement.hasKnownPlaneOrder,
    ...(checked.imageLoadUs && { imageLoadUs: checked.imageLoadUs }),
    images: images.map((image) => describeImage(plan, image)),
    patterns: plan.patterns.map((pattern, i) => ({ source: sources[i].source, ...pattern })),
    ...tables,
  };
  return { manifest, files, report, notices: noticesOf(drafted, manifest) };
}

/** Checks patterns as `packPatterns` would, their compressed sizes included, and keeps nothing. */
export async function checkPatterns(patterns: PatternInputs, options: PackOptions): Promise<CheckReport> {
  const { report, reader } = await draft(patterns, options);
  return withReportNotices(report, reader.notices);
}
