import { MicromirrorError, type ErrorCode } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { counted } from '../../common/wording.js';
import type { FrameGap, Manifest } from '../../formats/planes/manifest.js';
import { clippedNotice } from '../../pipeline/light/even-light.js';
import { LOST_DRIVES_NOTICE } from '../../pipeline/light/steady-drives.js';
import { mapInOrder } from '../../pool/in-order.js';
import { withFolderLock } from '../files/folder-lock.js';
import { writeStandardOutput } from '../files/standard-output.js';
import { checkInputsBeforeForce } from './check-inputs.js';
import { STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import type { FileResult } from './file-handler.js';
import { FolderRun, type FramePlace } from './folder-run.js';
import { FrameConverter } from './frame-converter.js';
import { Schedule, type ScheduledFrame } from './schedule.js';
import type { SourcePicture } from './picture.js';
import { nameFault, Sources } from './sources.js';

/** How far `convertFiles` has come. */
export interface BatchProgress {
  /** Frames dealt with so far. */
  readonly frameCount: number;
  /** From 0 to 1; undefined for a pipe, whose length is unknown. */
  readonly fraction?: number;
}

export interface BatchHooks {
  /** Hears how far the run is, as frames are done. */
  readonly onProgress?: (progress: BatchProgress) => void;
  /** Hears once of each thing that the user should know, and of each gap. */
  readonly onNotice?: (message: string) => void;
  /** Stops the run before its next frame, with the error CANCELLED. `resume` finishes it. No default. */
  readonly signal?: AbortSignal;
}

export interface BatchNotice {
  readonly message: string;
  /** The first source that drew it. */
  readonly source: string;
  /** How many frames drew it; 0 for a notice on the `timestamps` file. */
  frameCount: number;
}

export interface BatchTally {
  /** Frames in the output. */
  frameCount: number;
  /** Those of them that an earlier run had done. */
  resumedCount: number;
  readonly gaps: FrameGap[];
  readonly notices: BatchNotice[];
  /** Only with `illumination`: the largest share of any frame's mirrors that cannot reach the level. */
  clippedShare?: number;
}

type Outcome = { readonly slot: ScheduledFrame } & (
  { readonly fault: MicromirrorError } | { readonly result: FileResult; readonly place: FramePlace }
);

/** These are no fault of one frame, so going on would not help. */
const FATAL_CODES: readonly ErrorCode[] = ['WORKER_FAILED', 'WASM_UNAVAILABLE', 'MISSING_DEPENDENCY', 'WRITE_FAILED'];

/** Reads ahead, converts on the workers, and writes in order. */
class Batch {
  readonly #tally: BatchTally = { frameCount: 0, resumedCount: 0, gaps: [], notices: [] };
  readonly #settings: ConvertSettings;
  readonly #hooks: BatchHooks;
  readonly #inputCount: number;
  readonly #sources: Sources;
  readonly #converter: FrameConverter;
  readonly #folder: FolderRun | undefined;
  #lastFaulty: SourcePicture | undefined;

  constructor(paths: readonly string[], settings: ConvertSettings, hooks: BatchHooks) {
    this.#settings = settings;
    this.#hooks = hooks;
    this.#inputCount = paths.length;
    this.#converter = new FrameConverter(settings);
    this.#sources = new Sources(paths, settings, this.#converter.inputBuffers);
    this.#folder = settings.out === STANDARD_STREAM ? undefined : new FolderRun(settings, paths);
  }

  async run(): Promise<BatchTally & { manifest: Manifest | null }> {
    const tally = this.#tally;
    const schedule = new Schedule(this.#settings);
    await this.#folder?.begin();
    this.#checkSignal();
    const outcomes = mapInOrder(schedule.slots(this.#sources), this.#converter.window, (slot) => this.#produce(slot));
    const closeSources = (): void => this.#sources.close();
    this.#hooks.signal?.addEventListener('abort', closeSources);
    try {
      for await (const outcome of outcomes) {
        this.#checkSignal();
        if (!(await this.#accept(outcome))) return { ...tally, manifest: null };
        const frameCount = tally.frameCount + tally.gaps.length;
        this.#hooks.onProgress?.({ frameCount, fraction: outcome.slot.progress });
      }
    } finally {
      this.#hooks.signal?.removeEventListener('abort', closeSources);
      await this.#converter.close();
      closeSources();
      await this.#folder?.discardStaged();
    }
    this.#checkSignal();
    this.#noteSpareTimestamps(schedule.pictureCount);
    this.#noteRevisedFrames();
    const manifest = (await this.#folder?.finish(tally.gaps, schedule.shardRecord)) ?? null;
    // Frames that were kept from an earlier run count too.
    for (const { clippedShare } of manifest?.frames ?? []) this.#tallyClipped(clippedShare);
    if (tally.clippedShare) this.#hooks.onNotice?.(clippedNotice(tally.clippedShare, tally.frameCount));
    return { ...tally, manifest };
  }

  #checkSignal(): void {
    if (this.#hooks.signal?.aborted)
      throw new MicromirrorError('CANCELLED', 'The run was stopped. `resume` finishes it.');
  }

  async #produce(slot: ScheduledFrame): Promise<Outcome> {
    const { item, index = 0, field, eye, timeUs } = slot;
    const { content, source, label, page } = item;
    if (content instanceof MicromirrorError) return { slot, fault: content };
    try {
      const held = this.#converter.hold(content, slot.isOnlyShowing ?? false);
      const place = { index, field, eye, source, page, timeUs };
      // Image readers and the reading of woven chroma have changed between releases, with no change to the hash.
      const isPlain = !('page' in content) && item.fieldOrder === undefined;
      const folder = this.#folder && { ...(await this.#folder.plan(place, isPlain)), sourceHash: await item.hash?.() };
      const isOnlyPicture = this.#inputCount === 1 && page === undefined;
      const task = { content: held, options: item.options, index, field, eye, folder };
      return { slot, place, result: await this.#converter.convert(task, isOnlyPicture) };
    } catch (error) {
      if (!(error instanceof MicromirrorError)) throw error;
      // A failed write names the output, and is no fault of the source.
      if (error.code === 'WRITE_FAILED') return { slot, fault: error };
      return { slot, fault: nameFault(error, label, 'path' in content ? content.path : label, page) };
    }
  }

  /** Resolves to false once nobody is reading standard output. */
  async #accept(outcome: Outcome): Promise<boolean> {
    if ('fault' in outcome) {
      this.#recordGap(outcome.slot, outcome.fault);
      return true;
    }
    const { result, place, slot } = outcome;
    await this.#folder?.accept(place, result);
    for (const planes of (!this.#folder && result.files) || []) {
      if (!(await writeStandardOutput(planes))) return false;
      this.#converter.recycle(planes);
    }
    for (const message of result.report?.notices ?? []) this.#note(message, slot.item);
    if (!this.#folder && result.report?.ledDrive.some((drive) => drive !== 1))
      this.#note(LOST_DRIVES_NOTICE, slot.item);
    if (result.isUnchanged) this.#tally.resumedCount++;
    this.#tallyClipped(result.report?.clippedShare);
    this.#tally.frameCount++;
    return true;
  }

  #tallyClipped(share: number | undefined): void {
    if (share !== undefined) this.#tally.clippedShare = Math.max(share, this.#tally.clippedShare ?? 0);
  }

  #recordGap({ item, index }: ScheduledFrame, fault: MicromirrorError): void {
    if (!this.#settings.keepGoing || FATAL_CODES.includes(fault.code)) throw fault;
    const { source, label, page } = item;
    this.#tally.gaps.push({
      ...(index !== undefined && { index }),
      source,
      ...(page !== undefined && { page }),
      code: fault.code,
      message: source + fault.message.slice(label.length),
    });
    if (item !== this.#lastFaulty) this.#hooks.onNotice?.(`Left out ${fault.message}`);
    this.#lastFaulty = item;
  }

  #note(message: string, { source, label }: SourcePicture): void {
    const known = this.#tally.notices.find((notice) => notice.message === message);
    if (known) known.frameCount++;
    else {
      this.#tally.notices.push({ message, source, frameCount: 1 });
      this.#hooks.onNotice?.(`${label}: ${message}`);
    }
  }

  #noteRevisedFrames(): void {
    const count = this.#folder?.revisedCount;
    if (!count) return;
    this.#hooks.onNotice?.(
      `Another release of micromirror began ${this.#settings.out}. This one replaced ${counted(count, 'frame')} of ` +
        'that run, so that old and new results are not mixed.',
    );
  }

  /** One to spare is usual: it ends the last frame. */
  #noteSpareTimestamps(pictureCount: number): void {
    const count = this.#settings.timestampsUs?.length ?? 0;
    if (count <= pictureCount + 1) return;
    this.#hooks.onNotice?.(
      `\`timestamps\` has ${count} times, of which the source's frames took the first ${pictureCount}.`,
    );
  }
}

export function runBatch(
  paths: readonly string[],
  settings: ConvertSettings,
  hooks: BatchHooks,
): ReturnType<Batch['run']> {
  if (settings.out === STANDARD_STREAM && process.stdout.isTTY) {
    throw invalidOption('Standard output is a terminal, and planes are binary. Pipe it, or give a folder as `out`.');
  }
  const run = (): ReturnType<Batch['run']> => new Batch(paths, settings, hooks).run();
  if (settings.out === STANDARD_STREAM) return run();
  return withFolderLock(settings.out, async () => {
    await checkInputsBeforeForce(paths, settings);
    return run();
  });
}
