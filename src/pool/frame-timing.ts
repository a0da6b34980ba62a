import { MicromirrorError } from '../common/errors.js';
import { describeValue, invalidOption } from '../common/option-table.js';
import type { Eye, Field, Frame } from '../pipeline/frame.js';
import type { ResolvedOptions } from '../pipeline/options.js';

/** What sequencing needs to know of a source picture. A frame will do. */
export interface PictureTiming extends Pick<Frame, 'fieldOrder' | 'eye' | 'timestampUs'> {
  /** Without it, a picture lasts until the next one's timestamp. */
  readonly durationUs?: number;
}

/** One output frame: which picture it shows, which part of it, and when. */
export interface Showing<Item> {
  readonly item: Item;
  readonly index: number;
  readonly field?: Field;
  readonly eye?: Eye;
  readonly timeUs?: number;
}

interface Picture<Item> {
  readonly item: Item;
  readonly eye?: Eye;
  readonly fields: readonly (Field | undefined)[];
  readonly startUs?: number;
  readonly endUs?: number;
}

/** What is on show at one moment: a single view, or one for each eye. */
type Views<Item> = readonly Omit<Showing<Item>, 'index' | 'timeUs'>[];

const MAX_FRAMES_PER_PICTURE = 500_000;

const FIELDS = { 'top-first': ['top', 'bottom'], 'bottom-first': ['bottom', 'top'], off: [undefined] } as const;
const OTHER_EYE = { left: 'right', right: 'left' } as const;

/** A tick this close before a picture's start is on it. Times from a rate are off by float error alone. */
const RATE_TOLERANCE_US = 1e-3;
const TIMESTAMP_TOLERANCE_US = 1;

/**
 * Turns source pictures into output frames: fields, then eyes, then rate conversion, then repeats. It touches no
 * pixels, so an item may be a frame or merely say where one is. Use up what a call yields before the next call.
 */
export class FrameSequencer<Item> {
  readonly #options: ResolvedOptions;
  /** Pictures that wait for their other eye, or for the timestamp that ends them. */
  #held: Picture<Item>[] = [];
  #previous: Picture<Item> | undefined;
  #lastIntervalUs: number | undefined;
  #originUs: number | undefined;
  #pictureCount = 0;
  #tickCount = 0;
  #outputCount = 0;

  constructor(options: ResolvedOptions) {
    this.#options = options;
  }

  /** Whether `push` would give this picture back at once, and once only. */
  passesThrough(timing: PictureTiming): boolean {
    return this.#held.length === 0 && !this.#splitsEyes && !this.#retimes(this.#fieldsOf(timing));
  }

  *push(item: Item, timing: PictureTiming): Generator<Showing<Item>> {
    const picture = this.#admit(item, timing);
    if (this.#held.length > 0 && !this.#awaitsOtherEye) yield* this.#release(picture.startUs);
    this.#held.push(picture);
    if (this.#awaitsOtherEye) return;
    if (this.#options.fps === null || picture.endUs !== undefined) yield* this.#release(picture.endUs);
  }

  /** A last picture with no duration lasts as long as the one before it. */
  *finish(): Generator<Showing<Item>> {
    const last = this.#held.at(-1);
    if (!last) return;
    if (this.#awaitsOtherEye) {
      // Showing it more than once would put the same eye twice in a row.
      yield* this.#show(
        [{ item: last.item, eye: last.eye, field: last.fields[0] }],
        1,
        this.#nextTickUs() ?? last.startUs,
      );
    } else {
      yield* this.#release((last.startUs ?? 0) + (this.#lastIntervalUs || 2 * TIMESTAMP_TOLERANCE_US));
    }
    this.#held = [];
  }

  get #splitsEyes(): boolean {
    return this.#options.stereo === 'side-by-side' || this.#options.stereo === 'top-and-bottom';
  }

  get #awaitsOtherEye(): boolean {
    const isFirstOfPair = this.#options.stereo === 'frame-sequential' && this.#held.length === 1;
    return isFirstOfPair && this.#retimes(this.#held[0].fields);
  }

  #retimes(fields: readonly unknown[]): boolean {
    return fields.length > 1 || this.#options.fps !== null || this.#options.repeat > 1;
  }

  #fieldsOf({ fieldOrder }: PictureTiming): readonly (Field | undefined)[] {
    const { deinterlace } = this.#options;
    return FIELDS[deinterlace === 'auto' ? (fieldOrder ?? 'off') : deinterlace];
  }

  #eyeOf({ eye: marked }: PictureTiming): Eye | undefined {
    if (this.#options.stereo !== 'frame-sequential') return marked;
    const previous = this.#previous?.eye;
    if (!previous) return marked ?? this.#options.firstEye;
    if (marked !== previous) return OTHER_EYE[previous];
    throw new MicromirrorError(
      'INVALID_FRAME',
      `Source frames ${this.#pictureCount - 1} and ${this.#pictureCount} are both marked ${marked}, but a ` +
        'frame-sequential source alternates. Mend the source, or leave out `stereo`.',
    );
  }

  #spanOf({ timestampUs, durationUs }: PictureTiming): Pick<Picture<Item>, 'startUs' | 'endUs'> {
    const { sourceFps, fps } = this.#options;
    const count = this.#pictureCount;
    // Each time comes from a count, never from a running sum, so no error builds up.
    if (sourceFps !== null) return { startUs: (count * 1e6) / sourceFps, endUs: ((count + 1) * 1e6) / sourceFps };
    if (timestampUs === undefined) {
      if (fps === null) return {};
      throw invalidOption(
        "`fps` needs the source's rate, and this source states none. Give `sourceFps` or `timestamps`.",
      );
    }
    if (!Number.isFinite(timestampUs) || (fps !== null && timestampUs < (this.#previous?.startUs ?? -Infinity))) {
      throw new MicromirrorError(
        'INVALID_FRAME',
        `Source frame ${count} has the timestamp ${describeValue(timestampUs)}. Timestamps are numbers of ` +
          'microseconds that never fall. Mend them, or give `sourceFps`.',
      );
    }
    return { startUs: timestampUs, endUs: durationUs === undefined ? undefined : timestampUs + durationUs };
  }

  #admit(item: Item, timing: PictureTiming): Picture<Item> {
    const picture = { item, eye: this.#eyeOf(timing), fields: this.#fieldsOf(timing), ...this.#spanOf(timing) };
    const previousUs = this.#previous?.startUs;
    if (picture.startUs !== undefined && previousUs !== undefined) this.#lastIntervalUs = picture.startUs - previousUs;
    this.#originUs ??= picture.startUs;
    this.#previous = picture;
    this.#pictureCount++;
    return picture;
  }

  #viewsOf(pictures: readonly Picture<Item>[], part: number): Views<Item> {
    const { firstEye } = this.#options;
    return pictures.flatMap(({ item, eye, fields }) =>
      (this.#splitsEyes ? [firstEye, OTHER_EYE[firstEye]] : [eye]).map((shown) => ({
        item,
        field: fields[part] ?? fields[0],
        eye: shown,
      })),
    );
  }

  #nextTickUs(): number | undefined {
    const { fps } = this.#options;
    return fps === null ? undefined : (this.#originUs ?? 0) + (this.#tickCount * 1e6) / fps;
  }

  /** Shows the held pictures. Their fields share their time equally. */
  *#release(endUs: number | undefined): Generator<Showing<Item>> {
    const { fps, sourceFps, repeat } = this.#options;
    const pictures = this.#held.splice(0);
    const { startUs, fields } = pictures[0];
    // An unknown time is NaN in these sums.
    const partUs = ((endUs ?? NaN) - (startUs ?? NaN)) / fields.length;
    const frameCount = Math.round((partUs * fields.length * (fps ?? 0)) / 1e6);
    if (frameCount > MAX_FRAMES_PER_PICTURE) {
      throw new MicromirrorError(
        'TOO_LARGE',
        `One picture would be shown as ${frameCount} frames at \`fps\` ${fps}, and the most is ` +
          `${MAX_FRAMES_PER_PICTURE}. Check \`fps\`, and \`sourceFps\` or the source's times.`,
      );
    }
    const toleranceUs = sourceFps === null ? TIMESTAMP_TOLERANCE_US : RATE_TOLERANCE_US;

    for (let part = 0; part < fields.length; part++) {
      const views = this.#viewsOf(pictures, part);
      const fromUs = (startUs ?? NaN) + (part > 0 ? part * partUs : 0);
      if (fps === null) {
        yield* this.#show(views, repeat, fromUs, partUs);
        continue;
      }
      // Both eyes of a pair come from the moment of its first tick, so a pair is never split.
      while ((this.#nextTickUs() ?? NaN) + toleranceUs < fromUs + partUs) {
        yield* this.#show(views, repeat, this.#nextTickUs(), (views.length * 1e6) / fps);
        this.#tickCount += views.length;
      }
    }
  }

  *#show(views: Views<Item>, times: number, fromUs = NaN, spanUs = NaN): Generator<Showing<Item>> {
    const count = views.length * times;
    for (let i = 0; i < count; i++) {
      const timeUs = Math.round(fromUs + (i > 0 ? (i * spanUs) / count : 0));
      yield {
        ...views[i % views.length],
        index: this.#outputCount++,
        timeUs: Number.isNaN(timeUs) ? undefined : timeUs,
      };
    }
  }
}
