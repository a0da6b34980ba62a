import { appendFileSync, renameSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeJournal, JOURNAL_FILE, journalLine } from '../../formats/planes/journal.js';
import {
  createManifest,
  frameFileNames,
  frameRecord,
  MANIFEST_FILE,
  type FrameGap,
  type FrameOrigin,
  type FrameRecord,
  type Manifest,
  type ShardRecord,
} from '../../formats/planes/manifest.js';
import { MANIFEST_REVISION, revisionOf } from '../../formats/planes/revisions.js';
import type { FrameReport } from '../../pipeline/planes.js';
import { writing, writingNow } from '../files/file-errors.js';
import { isLockName } from '../files/folder-lock.js';
import { allWritten, openOutputFolder, type OutputFolder } from '../files/output-folder.js';
import { ownFilesIn } from '../files/own-files.js';
import { fileSize, isFrameIntact } from '../files/planes-folder.js';
import { isFrameFileName } from '../files/planes-writer.js';
import { outputExists, temporaryPath } from '../files/write.js';
import type { ConvertSettings } from './convert-settings.js';
import { isSameInEveryRelease, readEarlierRun } from './earlier-run.js';
import type { FileResult, FolderTask, StagedFile } from './file-handler.js';

/** An output frame, and which part of which picture it shows. */
export type FramePlace = Pick<FrameReport, 'index' | 'field' | 'eye'> & Omit<FrameOrigin, 'sourceHash'>;

/**
 * A batch's output folder, which can be resumed wherever the run is cut off: a frame enters the journal only after
 * its files are in place. The folder is untouched until there is something to write, so a run that fails at its
 * first frame leaves nothing behind and deletes nothing. From then on, or from the start in an empty folder, workers
 * write the files under temporary names, and they are renamed here in order.
 */
export class FolderRun {
  /** How many frames of another release's run were replaced. */
  revisedCount = 0;
  readonly #settings: ConvertSettings;
  readonly #inputs: readonly string[];
  readonly #header: Manifest;
  readonly #frames: FrameRecord[] = [];
  readonly #staged = new Map<number, readonly StagedFile[]>();
  #earlier = new Map<number, FrameRecord>();
  /** Whether another release began the run, so that the same pixels may give other planes. */
  #isRevised = false;
  #folder: OutputFolder | undefined;
  /** The same before its journal is written, if it was empty. */
  #emptyFolder: OutputFolder | undefined;

  constructor(settings: ConvertSettings, inputs: readonly string[]) {
    this.#settings = settings;
    this.#inputs = [...inputs, ...settings.optionFiles];
    this.#header = this.#manifest([], [], settings.shard && { ...settings.shard, frameCount: 0, inputsHash: '' });
  }

  /** With `resume`, takes up the frames of an earlier run, if there was one. */
  async begin(): Promise<void> {
    const { out, resume, force } = this.#settings;
    if ((await writing(out, readdir(out))).every(isLockName)) {
      this.#emptyFolder = await this.#guard();
    } else if (resume) {
      const earlier = await readEarlierRun(out, this.#header);
      this.#earlier = new Map(earlier?.frames.map((frame) => [frame.index, frame]));
      this.#isRevised = earlier !== undefined && revisionOf(earlier) !== MANIFEST_REVISION;
    } else if (!force && (await fileSize(join(out, JOURNAL_FILE))) !== undefined) {
      throw outputExists(
        `${out} holds an unfinished conversion. Give \`resume\` to finish it, or \`force\` to start again.`,
      );
    }
  }

  /** Tells a worker where to write a frame, and when it need not. `isPlain` is true of a progressive frame of a stream. */
  async plan(place: FramePlace, isPlain: boolean): Promise<FolderTask> {
    const { out, options } = this.#settings;
    const paths = this.#fileNames(place.index).map((name) => join(out, name));
    const staging =
      (this.#folder ?? this.#emptyFolder) && paths.map((path) => ({ path, temporary: temporaryPath(out) }));
    if (staging) this.#staged.set(place.index, staging);

    const earlier = this.#earlier.get(place.index);
    const isSamePart = earlier && (['page', 'field', 'eye'] as const).every((name) => earlier[name] === place[name]);
    if (!isSamePart || !(await isFrameIntact(out, earlier))) return { staging };
    const trustsHash = !this.#isRevised || (isPlain && isSameInEveryRelease(options));
    return {
      staging,
      ...(trustsHash && { earlierHash: earlier.sourceHash }),
      ...(this.#isRevised && { earlierPaths: paths }),
    };
  }

  /** Puts a frame in place and records it. Frames come in order. */
  async accept(place: FramePlace, { report, isUnchanged, files: contents, ...made }: FileResult): Promise<void> {
    const { index } = place;
    const earlier = this.#earlier.get(index);
    const files = report ? this.#fileNames(index) : (earlier as FrameRecord).files;
    const bytes = made.bytes ?? earlier?.bytes;
    const origin = { ...place, sourceHash: made.sourceHash, files, bytes };
    const record = frameRecord(report ?? (earlier as FrameRecord), origin);
    if (!isUnchanged) {
      // The first frame is on the disk before an earlier run's files are deleted.
      const first = !this.#folder && !earlier && contents ? { files, contents } : undefined;
      const folder = await this.#open(first);
      if (earlier) this.#log({ index });
      if (earlier && this.#isRevised) this.revisedCount++;
      if (!first) await (contents ? folder.writeAll(files, contents) : this.#rename(folder, index));
    }
    this.#staged.delete(index);
    if (!isUnchanged || (this.#isRevised && this.#folder)) this.#log(record);
    this.#frames.push(record);
  }

  /** Deletes what workers wrote of frames that were never accepted. Call it once they have stopped. */
  async discardStaged(): Promise<void> {
    const files = [...this.#staged.values()].flat();
    this.#staged.clear();
    await Promise.allSettled(files.map(({ temporary }) => rm(temporary, { force: true })));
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

  #fileNames(index: number): string[] {
    return frameFileNames(index, this.#header, this.#settings.format);
  }

  #isFrameFile(name: string): boolean {
    return isFrameFileName(name, this.#header, this.#settings.format);
  }

  async #rename(folder: OutputFolder, index: number): Promise<void> {
    await folder.claim(this.#fileNames(index));
    const files = this.#staged.get(index) ?? [];
    // One file is renamed sooner than another thread can be woken for it.
    if (files.length === 1) writingNow(files[0].path, () => renameSync(files[0].temporary, files[0].path));
    else await allWritten(files.map(({ path, temporary }) => writing(path, rename(temporary, path))));
  }

  #guard(): Promise<OutputFolder> {
    const { out, force, resume } = this.#settings;
    const willWrite = (name: string): boolean =>
      [MANIFEST_FILE, JOURNAL_FILE].includes(name) || this.#isFrameFile(name);
    return openOutputFolder(out, { force, resume, inputs: this.#inputs, willWrite });
  }

  async #open(first?: { files: readonly string[]; contents: readonly Uint8Array[] }): Promise<OutputFolder> {
    if (this.#folder) return this.#folder;
    const folder = this.#emptyFolder ?? (await this.#guard());
    if (first) await folder.stageAll(first.files, first.contents);
    const earlier = [...this.#earlier.values()];
    // Another release's frames enter our journal only once they are checked. Until then their files stay ours.
    if (this.#isRevised) await folder.claim(earlier.flatMap(({ files }) => files));
    const frames = this.#isRevised ? this.#frames : earlier;
    // Written afresh, since an earlier journal may end in a torn line.
    await folder.write(JOURNAL_FILE, encodeJournal({ ...this.#header, frames }));
    await this.#remove(MANIFEST_FILE);
    return (this.#folder = folder);
  }

  #log(entry: FrameRecord | { index: number }): void {
    const path = join(this.#settings.out, JOURNAL_FILE);
    writingNow(path, () => appendFileSync(path, journalLine(entry)));
  }

  #remove(name: string): Promise<void> {
    const path = join(this.#settings.out, name);
    return writing(path, rm(path, { force: true }));
  }

  /** An earlier run's frames whose source has since gone, or gone bad. */
  async #removeLeftovers(): Promise<void> {
    const { out } = this.#settings;
    const wanted = new Set(this.#frames.flatMap(({ files }) => files));
    const own = await ownFilesIn(out);
    for (const name of own) if (!wanted.has(name) && this.#isFrameFile(name)) await this.#remove(name);
  }
}
