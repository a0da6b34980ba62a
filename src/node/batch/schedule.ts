import { createHash } from 'node:crypto';
import { inFile, MicromirrorError } from '../../common/errors.js';
import type { ShardRecord } from '../../formats/planes/manifest.js';
import { FrameSequencer, type PictureTiming, type Showing } from '../../pool/frame-timing.js';
import type { ConvertSettings } from './convert-settings.js';
import type { SourcePicture } from './picture.js';
import { checkRunLength } from './run-length.js';

/** An output frame of this run; or, with no index, an unreadable input for which the rate left no frame. */
export type ScheduledFrame = Omit<Showing<SourcePicture>, 'index'> & {
  readonly index?: number;
  /** The share of the run that ends with this frame, if that is known. */
  readonly progress?: number;
  /** Whether no other frame shows this picture, so that its pixels can move to a worker. */
  readonly isOnlyShowing?: boolean;
};

/** Decides every output frame of a run, from headers alone, and passes on those of this shard. */
export class Schedule {
  readonly #settings: ConvertSettings;
  readonly #inputsHash = createHash('sha256');
  /** Unreadable inputs that no frame has shown yet. */
  readonly #unplaced = new Set<SourcePicture>();
  #pictureCount = 0;
  #frameCount = 0;
  #fileStartUs = 0;
  #endUs = 0;
  #lastDurationUs = 0;
  #progress = 0;

  constructor(settings: ConvertSettings) {
    this.#settings = settings;
  }

  async *slots(pictures: AsyncIterable<SourcePicture>): AsyncGenerator<ScheduledFrame> {
    const { options, keepGoing, shard } = this.#settings;
    const sequencer = new FrameSequencer<SourcePicture>(options);
    for await (const picture of pictures) {
      if (picture.content instanceof MicromirrorError) {
        // Every shard stops here, since none can tell how the frames after it are numbered.
        if (!keepGoing) return yield { item: picture };
        this.#unplaced.add(picture);
      }
      try {
        const timing = { ...picture, ...this.#timesOf(picture) };
        this.#checkLength(picture, timing);
        const isOnlyShowing = sequencer.passesThrough(timing);
        yield* this.#ofThisShard(sequencer.push(picture, timing), isOnlyShowing);
      } catch (error) {
        throw inFile(picture.label, error);
      }
      this.#pictureCount++;
    }
    yield* this.#ofThisShard(sequencer.finish());
    if ((shard?.number ?? 1) === 1) for (const item of this.#unplaced) yield { item };
  }

  /** Both are known once the slots have run out. */
  get pictureCount(): number {
    return this.#pictureCount;
  }

  get shardRecord(): ShardRecord | undefined {
    const { shard } = this.#settings;
    return shard && { ...shard, frameCount: this.#frameCount, inputsHash: this.#inputsHash.copy().digest('hex') };
  }

  *#ofThisShard(showings: Iterable<Showing<SourcePicture>>, isOnlyShowing = false): Generator<ScheduledFrame> {
    const { options, shard } = this.#settings;
    for (const showing of showings) {
      const { item, ...place } = showing;
      this.#unplaced.delete(item);
      this.#frameCount++;
      if (shard) this.#inputsHash.update(JSON.stringify([item.source, item.page, place])).update(item.fingerprint());
      // Each repeat takes an equal part of the way to its picture's end.
      const repeatsLeft = options.repeat - (showing.index % options.repeat);
      this.#progress += Math.max((item.progress ?? 0) - this.#progress, 0) / repeatsLeft;
      const progress = item.progress && this.#progress;
      if (!shard || showing.index % shard.count === shard.number - 1) yield { ...showing, progress, isOnlyShowing };
    }
  }

  /** A pipe may go on without end, so only each of its pictures is limited. */
  #checkLength({ ahead }: SourcePicture, { durationUs }: PictureTiming): void {
    const { options, timestampsUs } = this.#settings;
    checkRunLength(
      options,
      ahead && !timestampsUs ? ahead : { pictureCount: 1, durationUs },
      ahead ? this.#frameCount : 0,
    );
    if (!timestampsUs || this.#pictureCount > 0) return;
    const spanUs = timestampsUs[timestampsUs.length - 1] - timestampsUs[0];
    checkRunLength(options, { pictureCount: timestampsUs.length, durationUs: spanUs });
  }

  /** Each file starts where the one before it ends. */
  #timesOf({ page, content, timestampUs, durationUs }: SourcePicture): PictureTiming {
    if (this.#settings.timestampsUs) return this.#listedTimes(this.#settings.timestampsUs);
    if (!page) this.#fileStartUs = this.#endUs;
    const standsIn = content instanceof MicromirrorError && this.#settings.options.fps !== null;
    if (timestampUs === undefined && !standsIn) return {};
    const startUs = timestampUs === undefined ? this.#endUs : this.#fileStartUs + timestampUs;
    this.#lastDurationUs = durationUs ?? this.#lastDurationUs;
    this.#endUs = startUs + this.#lastDurationUs;
    return { timestampUs: startUs, durationUs: this.#lastDurationUs };
  }

  #listedTimes(timesUs: readonly number[]): PictureTiming {
    const count = this.#pictureCount;
    if (count >= timesUs.length) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `There are more frames than the ${timesUs.length} times in \`timestamps\`. Give one for each source frame.`,
      );
    }
    const from = Math.min(count, timesUs.length - 2);
    return { timestampUs: timesUs[count], durationUs: from < 0 ? undefined : timesUs[from + 1] - timesUs[from] };
  }
}
