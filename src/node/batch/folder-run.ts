import { appendFile, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { encodeJournal, JOURNAL_FILE, journalLine, parseJournal } from '../../formats/planes/journal.js';
import { optionDifferences } from '../../formats/planes/manifest-differences.js';
import {
  createManifest,
  frameFileNames,
  frameRecord,
  MANIFEST_FILE,
  type FrameGap,
  type FrameOrigin,
  type FrameRecord,
  type Manifest,
  type ShardId,
  type ShardRecord,
} from '../../formats/planes/manifest.js';
import type { FrameReport } from '../../pipeline/planes.js';
import { reading, writing } from '../files/file-errors.js';
import { openOutputFolder, type OutputFolder } from '../files/output-folder.js';
import { findOwnFiles } from '../files/own-files.js';
import { naming, readText } from '../files/read.js';
import { outputExists } from '../files/write.js';
import type { ConvertSettings } from './convert-settings.js';
import type { EncodedFrame } from './file-handler.js';
import { fileSize, isFrameIntact, readPlanesFolder } from '../files/planes-folder.js';
import { isFrameFileName, writeFrameFiles } from '../files/planes-writer.js';

/** A journal is the later word where there are both. */
async function readEarlierRun(folder: string): Promise<Manifest | undefined> {
  const journalPath = join(folder, JOURNAL_FILE);
  if ((await fileSize(journalPath)) !== undefined) {
    const text = await readText(journalPath);
    return naming(journalPath, () => parseJournal(text));
  }
  if ((await fileSize(join(folder, MANIFEST_FILE))) === undefined) return undefined;
  return (await readPlanesFolder(folder)).manifest;
}

function shardText(shard: ShardId | undefined): string {
  return shard ? `${shard.number}/${shard.count}` : 'unset';
}

/**
 * A batch's output folder, which can be resumed wherever the run is cut off: a frame enters the journal only after
 * its files are in place. The folder is untouched until there is something to write, so a run that fails at its
 * first frame leaves nothing behind and deletes nothing.
 */
export class FolderRun {
  readonly #settings: ConvertSettings;
  readonly #inputs: readonly string[];
  readonly #header: Manifest;
  readonly #frames: FrameRecord[] = [];
  #earlier = new Map<number, FrameRecord>();
  #folder: OutputFolder | undefined;

  constructor(settings: ConvertSettings, inputs: readonly string[]) {
    this.#settings = settings;
    this.#inputs = [...inputs, ...settings.optionFiles];
    this.#header = this.#manifest([], [], settings.shard && { ...settings.shard, frameCount: 0, inputsHash: '' });
  }

  /** With `resume`, takes up the frames of an earlier run, if there was one. */
  async begin(): Promise<void> {
    const { out, resume, force } = this.#settings;
    if (resume) return this.#resume();
    if (force || (await fileSize(join(out, JOURNAL_FILE))) === undefined) return;
    throw outputExists(
      `${out} holds an unfinished conversion. Give \`resume\` to finish it, or \`force\` to start again.`,
    );
  }

  async #resume(): Promise<void> {
    const earlier = await readEarlierRun(this.#settings.out);
    if (!earlier) return;
    const differences = optionDifferences(this.#header, earlier);
    const [shard, earlierShard] = [shardText(this.#header.shard), shardText(earlier.shard)];
    if (shard !== earlierShard) differences.push(`\`shard\` is ${shard}, not ${earlierShard}`);
    if (differences.length > 0) {
      throw new MicromirrorError(
        'MANIFEST_MISMATCH',
        `The options differ from those that ${this.#settings.out} was started with: ${differences.join('; ')}. ` +
          'Give the same options, or start again with `force` in place of `resume`.',
      );
    }
    this.#earlier = new Map(earlier.frames.map((frame) => [frame.index, frame]));
  }

  /** The record of this frame, if an earlier run made it from the same pixels. */
  async findDone(
    shown: Pick<FrameReport, 'index' | 'field' | 'eye'>,
    origin: FrameOrigin,
  ): Promise<FrameRecord | undefined> {
    const earlier = this.#earlier.get(shown.index);
    if (!earlier) return undefined;
    const now = { ...shown, ...origin };
    const isSame = (['sourceHash', 'page', 'field', 'eye'] as const).every((name) => earlier[name] === now[name]);
    if (!isSame || !(await isFrameIntact(this.#settings.out, earlier))) return undefined;
    return frameRecord(earlier, { ...origin, files: earlier.files, bytes: earlier.bytes });
  }

  keep(record: FrameRecord): void {
    this.#frames.push(record);
  }

  async write({ report, files: contents }: EncodedFrame, origin: FrameOrigin): Promise<void> {
    const folder = await this.#open();
    const files = frameFileNames(report.index, this.#header, this.#settings.format);
    if (this.#earlier.has(report.index)) await this.#log({ index: report.index });
    const bytes = await writeFrameFiles(folder, files, contents);
    const record = frameRecord(report, { ...origin, files, bytes });
    await this.#log(record);
    this.keep(record);
  }

  async finish(gaps: readonly FrameGap[], shard: ShardRecord | undefined): Promise<Manifest> {
    const folder = await this.#open();
    const manifest = this.#manifest(this.#frames, gaps, shard);
    if (this.#settings.resume) await this.#removeLeftovers();
    await folder.finish(MANIFEST_FILE, manifest);
    await this.#remove(JOURNAL_FILE);
    return manifest;
  }

  #manifest(frames: readonly FrameRecord[], gaps: readonly FrameGap[], shard: ShardRecord | undefined): Manifest {
    const { options, format, stream } = this.#settings;
    const extra = { ...(stream.pixelFormat && { stream }), ...(gaps.length > 0 && { gaps }), ...(shard && { shard }) };
    return createManifest(options, format, frames, extra);
  }

  #isFrameFile(name: string): boolean {
    return isFrameFileName(name, this.#header, this.#settings.format);
  }

  async #open(): Promise<OutputFolder> {
    if (this.#folder) return this.#folder;
    const { out, force, resume } = this.#settings;
    const willWrite = (name: string): boolean =>
      [MANIFEST_FILE, JOURNAL_FILE].includes(name) || this.#isFrameFile(name);
    const folder = await openOutputFolder(out, { force, resume, inputs: this.#inputs, willWrite });
    // Written afresh, since an earlier journal may end in a torn line.
    await folder.write(JOURNAL_FILE, encodeJournal({ ...this.#header, frames: [...this.#earlier.values()] }));
    await this.#remove(MANIFEST_FILE);
    return (this.#folder = folder);
  }

  #log(entry: FrameRecord | { index: number }): Promise<void> {
    const path = join(this.#settings.out, JOURNAL_FILE);
    return writing(path, appendFile(path, journalLine(entry)));
  }

  #remove(name: string): Promise<void> {
    const path = join(this.#settings.out, name);
    return writing(path, rm(path, { force: true }));
  }

  /** An earlier run's frames whose source has since gone, or gone bad. */
  async #removeLeftovers(): Promise<void> {
    const { out } = this.#settings;
    const wanted = new Set(this.#frames.flatMap(({ files }) => files));
    const own = await findOwnFiles(out, await reading(out, readdir(out, { withFileTypes: true })));
    for (const name of own) if (!wanted.has(name) && this.#isFrameFile(name)) await this.#remove(name);
  }
}
