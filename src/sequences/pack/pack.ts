import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, required } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { describeFinding, withReportNotices, toReport, type CheckReport } from '../../ratings/finding.js';
import { checkPlan } from '../check/sequence.js';
import type { PackedParts, PackedTables } from '../families/family.js';
import { blockFormatOf, familyOf } from '../families/index.js';
import { PACK_MANIFEST_FORMAT, type PackedSequence, type PackManifest } from '../manifest.js';
import { isImageFormat, PACK_OPTIONS, type PackOptions } from '../options.js';
import { planSequence } from '../planning.js';
import { resolveFormat } from '../resolve.js';
import type { DeferredInput } from './deferred-picture.js';
import { DISCARDING_WRITER, MemoryStore, type FileStore, type FileWriter } from './file-store.js';
import { writeImages } from './images.js';
import { PatternReader, type PatternInputs } from './inputs.js';
import { readLines } from './lines.js';
import { encodePlainPlanes, rowLayout, type RowLayout } from './plain-planes.js';
import type { SourcePattern } from './source-pattern.js';

/** A packed sequence, with what was found on the way. */
export interface PackResult extends PackedSequence {
  /** What `check` found. */
  readonly report: CheckReport;
  /** What the user should know, such as that the order of planes is assumed. */
  readonly notices: readonly string[];
}

/** Hears that `done` patterns of `total` have been read. */
export type ProgressReport = (done: number, total: number) => void;
type Inputs = PatternInputs | readonly DeferredInput[];

/** A sequence that is placed and checked, and whose images or plain planes are written. Only its tables remain. */
interface Draft extends PackedParts {
  readonly reader: PatternReader;
  readonly sources: readonly SourcePattern[];
  readonly plainPlanes?: { readonly name: string; readonly rows: RowLayout };
  readonly report: CheckReport;
}

function reporting(sources: readonly SourcePattern[], report: ProgressReport): SourcePattern[] {
  return sources.map(({ source, settings, identity, plain, planes }, i) => ({
    source,
    settings,
    identity,
    plain,
    async planes() {
      const load = await planes();
      // The last is reported when all is written, since a pattern that is stored already is not read.
      if (i + 1 < sources.length) report(i + 1, sources.length);
      return load;
    },
  }));
}

async function draft(inputs: Inputs, given: PackOptions, writer: FileWriter, onRead?: ProgressReport): Promise<Draft> {
  const options = checkOptions(PACK_OPTIONS, given);
  const device = getDevice(required(options.device, 'device', 'dlp4500 or dlp4710'));
  const format = resolveFormat(device, options);
  const storage = familyOf(device).checks.storageOfOptions?.(options);
  const reader = new PatternReader(device, format, options);
  const listed = await reader.readAll(inputs);
  const sources = onRead ? reporting(listed, onRead) : listed;
  const lines = blockFormatOf(device, format) ? await readLines(device, sources) : [];
  const settings = sources.map((source) => source.settings);
  const plan = planSequence(device, format, settings, options, {
    directions: lines.map(({ direction }) => direction),
    identities: sources.map(({ identity }) => identity),
  });
  const images = isImageFormat(format) ? await writeImages(plan, sources, options, writer) : [];
  let plainPlanes: Draft['plainPlanes'];
  if (format === 'alp' || format === 'polygon') {
    const name = format === 'alp' ? 'patterns.alp' : 'patterns.bin';
    plainPlanes = { name, rows: rowLayout(device, format, options.rowAlign) };
    await writer.write(name, encodePlainPlanes(device, plainPlanes.rows, sources));
  }
  onRead?.(sources.length, sources.length);
  const imageBytes = images.map(({ bytes }) => bytes);
  const report = toReport(checkPlan(plan, { ...options, imageBytes, ...storage }));
  return { options, reader, sources, lines, plan, images, plainPlanes, report };
}

/** Gives the manifest's part about the board, and the names of the files other than images. */
async function writeTables(drafted: Draft, store: FileStore): Promise<[PackedTables[0], string[]]> {
  const { plan, plainPlanes } = drafted;
  if (plainPlanes) return [{ rows: plainPlanes.rows }, [plainPlanes.name]];
  const [tables, files] = familyOf(plan.device).tables.write(drafted, (name) => store.read(name));
  for (const [name, bytes] of files) await store.write(name, bytes);
  return [tables, files.map(([name]) => name)];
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

/** Packs patterns as `packPatterns` does, and hands each file to `store` as soon as it is made. */
export async function packInto(
  store: FileStore,
  patterns: Inputs,
  options: PackOptions,
  onRead?: ProgressReport,
): Promise<Omit<PackResult, 'files'>> {
  const drafted = await draft(patterns, options, store, onRead);
  const { plan, sources, images, report, options: checked } = drafted;
  if (!report.ok && !checked.ignoreLimits) {
    const broken = report.findings.filter(({ status }) => status === 'broken').map(describeFinding);
    throw new MicromirrorError(
      'LIMIT_EXCEEDED',
      `${broken.join('\n')}\nTo pack it all the same, use \`ignoreLimits\`.`,
    );
  }
  const [tables, otherFiles] = await writeTables(drafted, store);
  const manifest: PackManifest = {
    format: PACK_MANIFEST_FORMAT,
    version: 1,
    device: plan.device.id,
    packFormat: plan.format,
    files: [...images.flatMap(({ files }) => files), ...otherFiles],
    flip: checked.flip ?? 'none',
    loop: plan.loop,
    ...(plan.passes && { passes: plan.passes }),
    fps: plan.fps,
    planeOrderAssumed: isImageFormat(plan.format) && !familyOf(plan.device).placement.hasKnownPlaneOrder,
    ...(checked.imageLoadUs && { imageLoadUs: checked.imageLoadUs }),
    images,
    patterns: plan.patterns.map((pattern, i) => ({ source: sources[i].source, ...pattern })),
    ...tables,
  };
  return { manifest, report, notices: noticesOf(drafted, manifest) };
}

/** Packs patterns into the files that a board loads, in memory. A broken limit is an error unless it is ignored. */
export async function packPatterns(patterns: PatternInputs, options: PackOptions): Promise<PackResult> {
  const store = new MemoryStore();
  const { manifest, report, notices } = await packInto(store, patterns, options);
  return { manifest, files: store.files, report, notices };
}

/** `checkPatterns`, for deferred pictures too. */
export async function checkInputs(
  patterns: Inputs,
  options: PackOptions,
  onRead?: ProgressReport,
): Promise<CheckReport> {
  const { report, reader } = await draft(patterns, options, DISCARDING_WRITER, onRead);
  return withReportNotices(report, reader.notices);
}

/** Checks patterns as `packPatterns` would, their compressed sizes included, and keeps nothing. */
export function checkPatterns(patterns: PatternInputs, options: PackOptions): Promise<CheckReport> {
  return checkInputs(patterns, options);
}
