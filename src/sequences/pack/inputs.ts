import { inFile, MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, pickOptions, text } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { SourceNotices } from '../../common/source-notices.js';
import type { Device } from '../../devices/devices.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import { checkFrame, frameBytes, type Frame } from '../../pipeline/frame.js';
import { blankCure, blankNotice, greysNotice } from '../../pipeline/loss/notices.js';
import { clippedNotice } from '../../pipeline/light/even-light.js';
import {
  planesByteLength,
  splitPlanes,
  type PlaneData,
  type PlaneId,
  type PlaneLayout,
} from '../../pipeline/planes.js';
import type { PackFormat, PatternSettings } from '../manifest.js';
import { PATTERN_OPTIONS, PICTURE_OPTIONS, type CheckedPackOptions, type PatternOptions } from '../options.js';
import { resolveSettings } from '../resolve.js';
import { checkPatternCount } from '../sequence.js';
import { DeferredPicture, type DeferredInput, type StoredPicture } from './deferred-picture.js';
import { loaderOfPlanes, type PlaneChanges, type PlanesLoader } from './planes-loader.js';
import type { SourcePattern } from './source-pattern.js';

/** A picture, the planes that the engine made of one, or either with a name and settings of its own. */
export type PatternInput =
  | Frame
  | PlaneData
  | (PatternOptions & {
      picture: Frame | PlaneData;
      name?: string;
      invert?: boolean;
      /** Where the picture comes from. Patterns with the same `file`, depth and inversion are stored once. */
      file?: string;
    });
export type PatternInputs = Iterable<PatternInput> | AsyncIterable<PatternInput>;

type PlanesReader = () => Promise<PlaneData>;

const CHANNEL_LEDS = { r: 'red', g: 'green', b: 'blue' } as const;
const INPUT_OPTIONS = { name: text('', ''), file: text('', ''), ...PATTERN_OPTIONS, invert: PICTURE_OPTIONS.invert };

function isPlaneData(picture: unknown): picture is PlaneData {
  return typeof picture === 'object' && picture !== null && Array.isArray((picture as PlaneData).planes);
}

function checkPlaneData(planes: PlaneData): void {
  const length = planesByteLength(planes);
  if (planes.data?.length === length && length > 0 && planes.rowBytes * 8 >= planes.width) return;
  throw new MicromirrorError(
    'INVALID_FRAME',
    `The data is ${planes.data?.length} bytes, but ${planes.planes.length} planes of ${formatSize(planes)} ` +
      `in rows of ${planes.rowBytes} bytes are ${length}. Pass the engine's result as it is.`,
  );
}

function isIn(subframe: number, channel: PlaneId['channel']): (plane: PlaneId) => boolean {
  return (plane) => plane.subframe === subframe && plane.channel === channel;
}

/** Made apart from its caller, so that a long sequence does not keep all of the caller's variables for each pattern. */
function channelReader(
  read: PlanesReader,
  { subframe, channel }: PlaneId,
  { flip, invert }: PlaneChanges,
): SourcePattern['planes'] {
  return async () => {
    const whole = await read();
    const own = splitPlanes(whole, whole.data).filter(isIn(subframe, channel));
    return loaderOfPlanes(
      whole,
      own.map(({ data }) => data),
      { flip, invert },
    );
  };
}

/** Turns inputs into patterns, for one device and one set of options. */
export class PatternReader {
  readonly #device: Device;
  readonly #format: PackFormat;
  readonly #options: CheckedPackOptions;
  readonly #pictureOptions: Pick<CheckedPackOptions, keyof typeof PICTURE_OPTIONS>;
  readonly #byIdentity = new Map<string, SourcePattern>();
  readonly #engines = new Map<string, Engine>();
  readonly #notices = new SourceNotices();
  #mostClipped = { source: '', share: 0 };
  /** The planes of the deferred picture that was read last, which may hold several patterns. */
  #latest: { stored: StoredPicture; planes: PlaneData } | undefined;
  #lastSettings: { key: string; settings: PatternSettings } | undefined;

  constructor(device: Device, format: PackFormat, options: CheckedPackOptions) {
    this.#device = device;
    this.#format = format;
    this.#options = options;
    this.#pictureOptions = pickOptions(PICTURE_OPTIONS, options);
  }

  /** Complete only once the patterns have been loaded. One that holds for many patterns is given once. */
  get notices(): string[] {
    const notices = this.#notices.list();
    const { source, share } = this.#mostClipped;
    return share > 0 ? [...notices, `${source}: ${clippedNotice(share)}`] : notices;
  }

  async readAll(inputs: PatternInputs | readonly DeferredInput[]): Promise<SourcePattern[]> {
    if (typeof inputs !== 'object' || !inputs || !(Symbol.iterator in inputs || Symbol.asyncIterator in inputs)) {
      throw invalidOption('The patterns must be an array or another iterable, even if there is only one.');
    }
    const patterns: SourcePattern[] = [];
    for await (const input of inputs) {
      const { picture, ...own } = input && typeof input === 'object' && 'picture' in input ? input : { picture: input };
      const { name = `pattern ${patterns.length}`, file, ...settings } = checkOptions(INPUT_OPTIONS, own);
      try {
        // A generator may fill one buffer again and again, so only an array's pixels can be read later.
        const given = { ...this.#options, ...settings };
        const parts = await this.#read(picture, name, given, Array.isArray(inputs));
        patterns.push(...(file === undefined ? parts : this.#identify(parts, file, given.invert ?? false)));
        checkPatternCount(patterns.length);
      } catch (error) {
        throw inFile(name, error);
      }
    }
    if (patterns.length === 0) throw invalidOption('There are no patterns. Give at least one.');
    return patterns;
  }

  /** Marks the patterns of a file. One that was read before keeps the first reading's pixels, to save memory. */
  #identify(parts: readonly SourcePattern[], file: string, invert: boolean): SourcePattern[] {
    return parts.map((pattern, part) => {
      const { source, settings } = pattern;
      const identity = [part, settings.depth, invert, file].join();
      const { planes, plain } = this.#byIdentity.get(identity) ?? pattern;
      const identified = { source, settings, planes, plain, identity };
      this.#byIdentity.set(identity, identified);
      return identified;
    });
  }

  async #read(
    picture: Frame | PlaneData | DeferredPicture,
    source: string,
    given: CheckedPackOptions,
    isLasting: boolean,
  ): Promise<SourcePattern[]> {
    if (picture instanceof DeferredPicture) return this.#defer(picture, source, given);
    if (isPlaneData(picture)) {
      this.#checkLayout(picture);
      checkPlaneData(picture);
      const planes = { ...picture, data: isLasting ? picture.data : new Uint8Array(picture.data) };
      return this.#splitChannels(planes, async () => planes, source, given, given);
    }
    checkFrame(picture);
    for (const notice of picture.notices ?? []) this.#notices.add(source, notice);
    const settings = resolveSettings(this.#device, this.#format, given);
    const convert = async (): Promise<SourcePattern[]> => {
      const planes = this.#convert(await this.#engine(given), picture, source);
      return this.#splitChannels(planes, async () => planes, source, given, {});
    };
    if (!isLasting || settings.depth > 1 || given.invert || !this.#isPlainBytes(picture)) return convert();
    const report = (seenBits: number, hasGreys: boolean): void => {
      if (seenBits > 1 && seenBits < 128) this.#notices.add(source, blankNotice(false, blankCure(1, seenBits, null)));
      else if (seenBits >= 128 && hasGreys) this.#notices.add(source, greysNotice(1, 8));
    };
    const planes = async (): Promise<PlanesLoader> => (await convert())[0].planes();
    return [{ source, settings, planes, plain: { bytes: frameBytes(picture), report } }];
  }

  /** Lists a picture's patterns from the layout that its planes will have, and reads nothing. */
  async #defer({ stored }: DeferredPicture, source: string, given: CheckedPackOptions): Promise<SourcePattern[]> {
    if ('layout' in stored) {
      this.#checkLayout(stored.layout);
      return this.#splitChannels(stored.layout, () => this.#keepingLatest(stored, stored.read), source, given, given);
    }
    const engine = await this.#engine(given);
    const read = (): Promise<PlaneData> =>
      this.#keepingLatest(stored, async () => {
        const frame = await stored.read();
        try {
          return this.#convert(engine, frame, source);
        } catch (error) {
          throw inFile(source, error);
        }
      });
    return this.#splitChannels(engine.layout, read, source, given, {});
  }

  async #keepingLatest(stored: StoredPicture, read: PlanesReader): Promise<PlaneData> {
    if (this.#latest?.stored !== stored) this.#latest = { stored, planes: await read() };
    return this.#latest.planes;
  }

  /** Neighbours mostly have the same settings, and then share one object. */
  #settingsOf(given: CheckedPackOptions): PatternSettings {
    const settings = resolveSettings(this.#device, this.#format, given);
    const key = JSON.stringify(settings);
    if (this.#lastSettings?.key !== key) this.#lastSettings = { key, settings };
    return this.#lastSettings.settings;
  }

  #convert(engine: Engine, frame: Frame, source: string): PlaneData {
    const result = engine.convert(frame);
    const { clippedShare: share = 0 } = result;
    if (share > this.#mostClipped.share) this.#mostClipped = { source, share };
    for (const notice of result.notices) this.#notices.add(source, notice);
    return result;
  }

  #isPlainBytes({ format, width, height, stride = width, pixelAspect = 1 }: Frame): boolean {
    const isSameSize = width === this.#device.width && height === this.#device.height && pixelAspect === 1;
    return format === 'gray' && isSameSize && stride === width && Object.keys(this.#pictureOptions).length === 0;
  }

  async #engine({ depth = 1, invert = false }: CheckedPackOptions): Promise<Engine> {
    const options = { ...this.#pictureOptions, device: this.#device.id, depth, invert };
    const key = `${depth},${invert}`;
    const engine = this.#engines.get(key) ?? (await createEngine({ ...options, mode: 'pattern', pixelShift: 'off' }));
    this.#engines.set(key, engine);
    return engine;
  }

  #checkLayout(planes: PlaneLayout): void {
    const unusable = Object.keys(this.#pictureOptions).find((name) => name !== 'flip' && name !== 'invert');
    if (unusable)
      throw invalidOption(`\`${unusable}\` is for pictures, and these are planes. Use it when making them.`);
    if (planes.width !== this.#device.width || planes.height !== this.#device.height) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `The planes are ${formatSize(planes)}, but ${this.#device.id} is ${formatSize(this.#device)}. ` +
          'Make them again for this `device`.',
      );
    }
  }

  /** Each channel of each subframe is a pattern, and a colour is lit by its own LED. */
  #splitChannels(
    { planes }: PlaneLayout,
    read: PlanesReader,
    source: string,
    given: CheckedPackOptions,
    changes: PlaneChanges,
  ): SourcePattern[] {
    const hasSubframes = planes.some(({ subframe }) => subframe > 0);
    return planes
      .filter(({ bit }) => bit === 0)
      .map((lowest) => {
        const { subframe, channel } = lowest;
        const bitCount = planes.filter(isIn(subframe, channel)).length;
        const { depth = bitCount, leds } = given;
        if (depth < bitCount) this.#notices.add(source, `Only the top ${depth} of its ${bitCount} bits are packed.`);
        const colored = channel === 'mono' ? leds : [CHANNEL_LEDS[channel]];
        return {
          source: `${source}${hasSubframes ? ` subframe ${subframe}` : ''}${channel === 'mono' ? '' : ` ${channel}`}`,
          settings: this.#settingsOf({ ...given, depth, leds: colored }),
          planes: channelReader(read, lowest, changes),
        };
      });
  }
}
