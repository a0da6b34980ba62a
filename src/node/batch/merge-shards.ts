import { join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { optionDifferences } from '../../formats/planes/manifest-differences.js';
import { createManifest, MANIFEST_FILE, type Manifest, type ShardRecord } from '../../formats/planes/manifest.js';
import { revisionOf } from '../../formats/planes/revisions.js';
import { expandGlob } from '../files/glob.js';
import { withFolderLock } from '../files/folder-lock.js';
import { openOutputFolder, OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { checkPath, readBytes } from '../files/read.js';
import { fileSize, isFrameIntact, readPlanesFolder } from '../files/planes-folder.js';
import { isSameInEveryRelease } from './earlier-run.js';

/** The options of the `merge` command. */
export type MergeOptions = OptionsOf<typeof OUTPUT_FOLDER_OPTIONS> & { out: string };

interface Shard extends ShardRecord {
  readonly path: string;
  readonly manifest: Manifest;
}

const LISTED_NUMBERS = 20;

function mismatch(message: string): MicromirrorError {
  return new MicromirrorError('MANIFEST_MISMATCH', message);
}

/** Windows shells leave globs to the program. */
async function expandFolders(pattern: string): Promise<string[]> {
  checkPath(pattern);
  return (await fileSize(pattern)) === undefined ? expandGlob(pattern, 'folder') : [pattern];
}

async function readShard(folder: string): Promise<Shard> {
  const { path, manifest } = await readPlanesFolder(folder);
  if (!manifest.shard) throw mismatch(`${path} is not a shard. Give only folders that convert wrote with --shard.`);
  return { ...manifest.shard, path, manifest };
}

function checkSameRun(shard: Shard, first: Shard): void {
  if (shard.count !== first.count) {
    throw mismatch(
      `${shard.path} is one of ${shard.count} shards, but ${first.path} is one of ${first.count}. Merge one run's shards.`,
    );
  }
  const differences = optionDifferences(shard.manifest, first.manifest).join('; ').replaceAll('`', '');
  if (differences) {
    throw mismatch(
      `${shard.path} has other options than ${first.path}: ${differences}. Convert every shard with the same options.`,
    );
  }
  if (shard.inputsHash !== first.inputsHash || shard.frameCount !== first.frameCount) {
    throw mismatch(
      `${shard.path} and ${first.path} were made from different inputs. Give every shard the same inputs, in the same order.`,
    );
  }
}

function checkAllPresent(shards: readonly Shard[]): void {
  const { count } = shards[0];
  const byNumber = new Map<number, Shard>();
  for (const shard of shards) {
    const twin = byNumber.get(shard.number);
    if (twin)
      throw mismatch(`${twin.path} and ${shard.path} are both shard ${shard.number}/${count}. Give each shard once.`);
    byNumber.set(shard.number, shard);
  }
  const missing: string[] = [];
  for (let number = 1; number <= count && missing.length <= LISTED_NUMBERS; number++) {
    if (!byNumber.has(number)) missing.push(missing.length < LISTED_NUMBERS ? `${number}/${count}` : 'more');
  }
  if (missing.length === 0) return;
  throw mismatch(
    `${missing.length === 1 ? `Shard ${missing[0]} is` : `Shards ${missing.join(', ')} are`} missing. Give all ${count} folders.`,
  );
}

async function checkComplete({ path, manifest, number, count, frameCount }: Shard): Promise<void> {
  const cure = 'Copy the shard again, or run its convert command with --resume.';
  const indexes = [...manifest.frames, ...(manifest.gaps ?? [])]
    .flatMap(({ index }) => index ?? [])
    .sort((a, b) => a - b);
  const ownCount = Math.floor((frameCount + count - number) / count);
  if (indexes.length !== ownCount || indexes.some((index, i) => index !== number - 1 + i * count)) {
    throw mismatch(`${path} does not list the ${ownCount} frames of shard ${number}/${count}. ${cure}`);
  }
  for (const frame of manifest.frames) {
    if (await isFrameIntact(path, frame)) continue;
    const files = join(path, frame.files[0]) + (frame.files.length > 1 ? ' or another file of its frame' : '');
    throw new MicromirrorError('TRUNCATED', `${files} is missing or has changed in size. ${cure}`);
  }
}

/** Shards of several releases take the oldest one's revision, so that `resume` checks every frame of the whole. */
function revisionFields(shards: readonly Shard[]): Pick<Manifest, 'revision' | 'notices'> {
  const revision = Math.min(...shards.map(({ manifest }) => revisionOf(manifest)));
  const older = shards.filter(({ manifest }) => revisionOf(manifest) === revision);
  // Of other sources, the manifest does not say enough to tell.
  const isExact = ({ manifest: { options, stream } }: Shard): boolean =>
    stream !== undefined && options.range === null && isSameInEveryRelease(options);
  if (older.length === shards.length || older.every(isExact)) return { revision };
  const numbers = older.map(({ number, count }) => `${number}/${count}`).join(', ');
  const notice =
    `An earlier release of micromirror made ${older.length === 1 ? 'shard' : 'shards'} ${numbers}, and may have ` +
    'given other planes than the later one would. To make them agree, run each such convert command again with ' +
    '--resume, and merge again.';
  return { revision, notices: [notice] };
}

/** Copies the output of sharded runs into one folder, equal to that of a single run, and gives its manifest. */
export async function mergeShards(inputs: string | readonly string[], options: MergeOptions): Promise<Manifest> {
  const folders = typeof inputs === 'string' ? [inputs] : inputs;
  const { out, force } = checkOptions(OUTPUT_FOLDER_OPTIONS, options);
  const outPath = required(out, 'out', 'planes');
  if (!Array.isArray(folders) || folders.length === 0) throw invalidOption('Name the folders of the shards.');
  const shards: Shard[] = [];
  for (const folder of (await Promise.all(folders.map(expandFolders))).flat()) shards.push(await readShard(folder));
  shards.sort((a, b) => a.number - b.number).forEach((shard) => checkSameRun(shard, shards[0]));
  checkAllPresent(shards);
  for (const shard of shards) await checkComplete(shard);

  const byIndex = (a: { index?: number }, b: { index?: number }): number =>
    (a.index ?? Number.MAX_SAFE_INTEGER) - (b.index ?? Number.MAX_SAFE_INTEGER);
  const frames = shards.flatMap(({ manifest }) => manifest.frames).sort(byIndex);
  const gaps = shards.flatMap(({ manifest }) => manifest.gaps ?? []).sort(byIndex);
  const { options: convertOptions, fileFormat, stream } = shards[0].manifest;
  const extra = { ...(stream !== undefined && { stream }), ...(gaps.length > 0 && { gaps }) };
  const merged = createManifest(convertOptions, fileFormat, frames, { ...extra, ...revisionFields(shards) });

  const willWrite = [MANIFEST_FILE, ...frames.flatMap(({ files }) => files)];
  return withFolderLock(outPath, async () => {
    const folder = await openOutputFolder(outPath, { force, inputs: shards.map(({ path }) => path), willWrite });
    for (const { index, files } of frames) {
      const { path } = shards[index % shards.length];
      await folder.writeAll(files, await Promise.all(files.map((name) => readBytes(join(path, name)))));
    }
    await folder.finish(MANIFEST_FILE, merged);
    return merged;
  });
}
