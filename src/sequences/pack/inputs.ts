import { inFile, MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, pickOptions, text } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import type { Device } from '../../devices/devices.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import { checkFrame, frameBytes, type Frame } from '../../pipeline/frame.js';
import { blankCure, blankNotice, greysNotice } from '../../pipeline/loss/notices.js';
import { clippedNotice } from '../../pipeline/light/even-light.js';
import { planesByteLength, splitPlanes, type PlaneData } from '../../pipeline/planes.js';
import type { PackFormat } from '../manifest.js';
import { PATTERN_OPTIONS, PICTURE_OPTIONS, type CheckedPackOptions, type PatternOptions } from '../options.js';
import { resolveSettings } from '../resolve.js';
import { checkPatternCount } from '../sequence.js';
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

const CHANNEL_LEDS = { r: 'red', g: 'green', b: 'blue' } as const;
const INPUT_OPTIONS = { name: text('', ''), file: text('', ''), ...PATTERN_OPTIONS, invert: PICTURE_OPTIONS.invert };

function isPlaneData(picture: unknown): picture is PlaneData {
  return typeof picture === 'object' && picture !== null && Array.isArray((picture as PlaneData).planes);
}

/** Turns inputs into patterns, for one device and one set of options. */
export class PatternReader {
  readonly #device: Device;
  readonly #format: PackFormat;
  readonly #options: CheckedPackOptions;
  readonly #pictureOptions: Pick<CheckedPackOptions, keyof typeof PICTURE_OPTIONS>;
  readonly #byIdentity = new Map<string, SourcePattern>();
  readonly #engines = new Map<string, Engine>();
  readonly #sourcesByNotice = new Map<string, Set<string>>();
  #mostClipped = { source: '', share: 0 };

  constructor(device: Device, format: PackFormat, options: CheckedPackOptions) {
    this.#device = device;
    this.#format = format;
    this.#options = options;
    this.#pictureOptions = pickOptions(PICTURE_OPTIONS, options);
  }

  /** Complete only once the patterns have been loaded. One that holds for many patterns is given once. */
  get notices(): string[] {
    const notices = [...this.#sourcesByNotice].map(([notice, sources]) => {
      const [first] = sources;
      return `${first}${sources.size > 1 ? ` and ${sources.size - 1} more` : ''}: ${notice}`;
    });
    const { source, share } = this.#mostClipped;
    return share > 0 ? [...notices, `${source}: ${clippedNotice(share)}`] : notices;
  }

  async readAll(inputs: PatternInputs): Promise<SourcePattern[]> {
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
      const first = this.#byIdentity.get(identity) ?? pattern;
      this.#byIdentity.set(identity, first);
      return { ...first, source, settings, identity };
    });
  }

  #notice(source: string, notice: string): void {
    this.#sourcesByNotice.set(notice, (this.#sourcesByNotice.get(notice) ?? new Set<string>()).add(source));
  }

  async #read(
    picture: Frame | PlaneData,
    source: string,
    given: CheckedPackOptions,
    isLasting: boolean,
  ): Promise<SourcePattern[]> {
    if (isPlaneData(picture)) {
      this.#checkPlanes(picture);
      const data = isLasting ? picture.data : new Uint8Array(picture.data);
      return this.#splitChannels({ ...picture, data }, source, given, given);
    }
    checkFrame(picture);
    for (const notice of picture.notices ?? []) this.#notice(source, notice);
    const settings = resolveSettings(this.#device, this.#format, given);
    const convert = async (): Promise<SourcePattern[]> => {
      const result = (await this.#engine(settings.depth, given.invert ?? false)).convert(picture);
      const { clippedShare: share = 0 } = result;
      if (share > this.#mostClipped.share) this.#mostClipped = { source, share };
      for (const notice of result.notices) this.#notice(source, notice);
      return this.#splitChannels(result, source, given, {});
    };
    if (!isLasting || settings.depth > 1 || given.invert || !this.#isPlainBytes(picture)) return convert();
    const report = (seenBits: number, hasGreys: boolean): void => {
      if (seenBits > 1 && seenBits < 128) this.#notice(source, blankNotice(false, blankCure(1, seenBits, null)));
      else if (seenBits >= 128 && hasGreys) this.#notice(source, greysNotice(1, 8));
    };
    const planes = async (): Promise<PlanesLoader> => (await convert())[0].planes();
    return [{ source, settings, planes, plain: { bytes: frameBytes(picture), report } }];
  }

  #isPlainBytes({ format, width, height, stride = width, pixelAspect = 1 }: Frame): boolean {
    const isSameSize = width === this.#device.width && height === this.#device.height && pixelAspect === 1;
    return format === 'gray' && isSameSize && stride === width && Object.keys(this.#pictureOptions).length === 0;
  }

  async #engine(depth: number, invert: boolean): Promise<Engine> {
    const options = { ...this.#pictureOptions, device: this.#device.id, depth, invert };
    const key = `${depth},${invert}`;
    const engine = this.#engines.get(key) ?? (await createEngine({ ...options, mode: 'pattern', pixelShift: 'off' }));
    this.#engines.set(key, engine);
    return engine;
  }

  #checkPlanes(planes: PlaneData): void {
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
    const length = planesByteLength(planes);
    if (planes.data?.length !== length || length === 0 || planes.rowBytes * 8 < planes.width) {
      throw new MicromirrorError(
        'INVALID_FRAME',
        `The data is ${planes.data?.length} bytes, but ${planes.planes.length} planes of ${formatSize(planes)} ` +
          `in rows of ${planes.rowBytes} bytes are ${length}. Pass the engine's result as it is.`,
      );
    }
  }

  /** Each channel of each subframe is a pattern, and a colour is lit by its own LED. */
  #splitChannels(data: PlaneData, source: string, given: CheckedPackOptions, changes: PlaneChanges): SourcePattern[] {
    const planes = splitPlanes(data, data.data);
    const hasSubframes = planes.some(({ subframe }) => subframe > 0);
    return planes
      .filter(({ bit }) => bit === 0)
      .map(({ subframe, channel }) => {
        const own = planes.filter((plane) => plane.subframe === subframe && plane.channel === channel);
        const { depth = own.length, leds } = given;
        if (depth < own.length) this.#notice(source, `Only the top ${depth} of its ${own.length} bits are packed.`);
        const colored = channel === 'mono' ? leds : [CHANNEL_LEDS[channel]];
        return {
          source: `${source}${hasSubframes ? ` subframe ${subframe}` : ''}${channel === 'mono' ? '' : ` ${channel}`}`,
          settings: resolveSettings(this.#device, this.#format, { ...given, depth, leds: colored }),
          planes: async () =>
            loaderOfPlanes(
              data,
              own.map((plane) => plane.data),
              changes,
            ),
        };
      });
  }
}
