// What a resumed run may keep of the run that it finishes.
import { join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { JOURNAL_FILE, parseJournal } from '../../formats/planes/journal.js';
import { optionDifferences } from '../../formats/planes/manifest-differences.js';
import { MANIFEST_FILE, type Manifest, type ShardId } from '../../formats/planes/manifest.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { fileSize, readPlanesFolder } from '../files/planes-folder.js';
import { naming, readText } from '../files/read.js';

/** A journal is the later word where there are both. */
async function readRecord(folder: string): Promise<Manifest | undefined> {
  const journalPath = join(folder, JOURNAL_FILE);
  if ((await fileSize(journalPath)) !== undefined) {
    const text = await readText(journalPath);
    return naming(journalPath, () => parseJournal(text));
  }
  if ((await fileSize(join(folder, MANIFEST_FILE))) === undefined) return undefined;
  return (await readPlanesFolder(join(folder, MANIFEST_FILE))).manifest;
}

function shardText(shard: ShardId | undefined): string {
  return shard ? `${shard.number}/${shard.count}` : 'unset';
}

/** The run that `folder` holds, if any. One with other settings than `header` is refused. */
export async function readEarlierRun(folder: string, header: Manifest): Promise<Manifest | undefined> {
  const earlier = await readRecord(folder);
  if (!earlier) return undefined;
  const differences = optionDifferences(header, earlier);
  const [shard, earlierShard] = [shardText(header.shard), shardText(earlier.shard)];
  if (shard !== earlierShard) differences.push(`\`shard\` is ${shard}, not ${earlierShard}`);
  if (differences.length === 0) return earlier;
  throw new MicromirrorError(
    'MANIFEST_MISMATCH',
    `The options differ from those that ${folder} was started with: ${differences.join('; ')}. ` +
      'Give the same options, or start again with `force` in place of `resume`.',
  );
}

/** Whether every release gives the same planes for the same pixels: pattern mode, with no stage that rounds. */
export function isSameInEveryRelease(options: ResolvedOptions): boolean {
  const { mode, filter, degamma, dither, labb, caic, agc, dynamicBlack } = options;
  const keepsLight = degamma === 'none' && dither === 'none' && labb === 0 && caic === 'off' && !agc && !dynamicBlack;
  return mode === 'pattern' && filter === 'nearest' && keepsLight;
}
