import { dirname, isAbsolute, join } from 'node:path';
import { TABLE_LIMIT } from '../../formats/text/size-limits.js';
import { inFile } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import {
  checkOption,
  checkOptions,
  describeValue,
  flag,
  invalidOption,
  pickOptions,
  required,
  text,
  type CheckedOptions,
  type OptionSpec,
  type OptionTable,
} from '../../common/option-table.js';
import type { PlaneFormat } from '../../formats/planes/plane-files.js';
import { parseManifest } from '../../formats/planes/manifest-reader.js';
import { formatOption, type ShardId } from '../../formats/planes/manifest.js';
import { checkLinkIsUsed, STREAM_OPTIONS } from '../../formats/streams/stream-options.js';
import { checkFrameCount, parseTimestamps, snapToTicks } from '../../formats/text/timestamps.js';
import { resolveChainOptions } from '../../pipeline/chain.js';
import { CONVERT_OPTIONS, LIGHT_OPTIONS, type Degamma } from '../../pipeline/option-definitions.js';
import type { ConvertOptions, ResolvedOptions } from '../../pipeline/options.js';
import { workersOption } from '../../pool/pool.js';
import { calibrationOrFileOption, readCalibration } from '../files/calibration-file.js';
import { OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { naming, readBytes, readDegammaTable, readJson } from '../files/read.js';
import type { VideoFile } from '../video/probe.js';
import { illuminationOrFileOption, loadIllumination } from '../images/illumination-file.js';

/** Stands for standard input among the inputs, and for standard output as `out`. */
export const STANDARD_STREAM = '-';

/** A bare word is a misspelt curve, not a file. */
const isPath = (value: unknown): value is string => typeof value === 'string' && /[./\\]/.test(value);

/** The `degamma` option where there are files: it also takes the path of a table. */
export const degammaOrFileOption: OptionSpec<Degamma | string> = {
  ...LIGHT_OPTIONS.degamma,
  expected: `${LIGHT_OPTIONS.degamma.expected}, or the path of such a table in CSV or JSON`,
  accept: (value) => (isPath(value) ? value : LIGHT_OPTIONS.degamma.accept(value)),
};

const shardOption: OptionSpec<ShardId> = {
  help: 'convert only the Ith of every N frames, I from 1; "micromirror merge" joins the shards',
  placeholder: 'I/N',
  expected: 'a number from 1 to the count of shards, and that count, such as 2/8',
  expectedInCode: '{ number, count }, with a number from 1 to that count of shards',
  accept(value) {
    const { number, count } = Object(value) as ShardId;
    const isValid = Number.isSafeInteger(number) && Number.isSafeInteger(count) && number >= 1 && number <= count;
    return isValid ? { number, count } : undefined;
  },
  fromText(given) {
    const [, number, count] = /^(\d+)\/(\d+)$/.exec(given) ?? [];
    return { number: Number(number), count: Number(count) };
  },
};

export const BATCH_OPTIONS = {
  workers: workersOption,
  resume: flag('finish an earlier run in the same folder, and redo the frames whose source has changed'),
  keepGoing: flag('convert the rest after a bad frame, and record the gap in the manifest'),
  shard: shardOption,
};

export const CONVERT_FILES_OPTIONS = {
  ...OUTPUT_FOLDER_OPTIONS,
  out: text('DIR', 'the folder to write, or - for raw planes on standard output'),
  format: formatOption,
  config: text('FILE', 'a JSON file of options, or a manifest; options given beside it win'),
  ...CONVERT_OPTIONS,
  calibration: calibrationOrFileOption,
  degamma: degammaOrFileOption,
  illumination: illuminationOrFileOption,
  timestamps: text('FILE', 'a time in seconds for each source frame, for a variable rate'),
  ...STREAM_OPTIONS,
  ...BATCH_OPTIONS,
};

type Given = CheckedOptions<typeof CONVERT_FILES_OPTIONS>;
export type StreamSettings = CheckedOptions<typeof STREAM_OPTIONS>;

export interface VideoInput {
  readonly video: VideoFile;
  /** Given if this file asks for other options than the run's. */
  readonly options?: ResolvedOptions;
}

interface FileNotice {
  readonly source: string;
  readonly message: string;
}

/** A run's options, with the files that they name read in. */
export interface ConvertSettings extends CheckedOptions<typeof BATCH_OPTIONS> {
  readonly out: string;
  readonly force?: boolean;
  readonly format: PlaneFormat;
  readonly options: ResolvedOptions;
  /** Those of them that the user gave, which win over what a video file asks for. */
  readonly stated: ConvertOptions;
  /** The video files whose headers have been read, by path. */
  readonly videos?: ReadonlyMap<string, VideoInput>;
  readonly stream: StreamSettings;
  /** A manifest's `stream` tells of its own inputs, so it yields to any file that describes itself. */
  readonly isStreamInherited: boolean;
  readonly timestampsUs?: readonly number[];
  /** What was assumed in reading the timestamps. */
  readonly notices: readonly FileNotice[];
  /** The files that options were read from, which count as inputs. */
  readonly optionFiles: string[];
}

/** Raw frames may start with any bytes, so with a `pixelFormat` of the user's own no file is taken for video. */
export function mayBeVideo({ stream, isStreamInherited }: ConvertSettings): boolean {
  return !stream.pixelFormat || isStreamInherited;
}

/** Options that the library takes as objects, and that people write as lists. */
const LIST_JOINERS: Readonly<Record<string, string>> = { crop: ',', size: 'x' };

/** Takes names and values as flags spell them too, such as "pixel-format" and "1280x720". */
function configOptions(json: unknown): Given {
  if (!isJsonObject(json)) throw invalidOption(`A config is a JSON object of options, not ${describeValue(json)}.`);
  const table: OptionTable = CONVERT_FILES_OPTIONS;
  const entries = Object.entries(json).map(([key, value]) => {
    const name = key.replace(/^--/, '').replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const spec = Object.hasOwn(table, name) ? table[name] : undefined;
    const isListed = Array.isArray(value) && Object.hasOwn(LIST_JOINERS, name);
    const spelt = isListed ? value.join(LIST_JOINERS[name]) : value;
    const isText = spec?.fromText && typeof spelt === 'string';
    return [name, isText ? checkOption(name, spec, spec.fromText?.(spelt), spelt) : value];
  });
  const given = checkOptions(CONVERT_FILES_OPTIONS, Object.fromEntries(entries));
  if (given.config) throw invalidOption('A config cannot name another. Copy the options into it.');
  return given;
}

/** Paths in a config are from its own folder, so that it means the same wherever the command is run. */
async function readConfig(path: string): Promise<{ given: Given; isManifest: boolean }> {
  const json = await readJson(path);
  try {
    if (isJsonObject(json) && String(json.format).startsWith('micromirror-')) {
      const { options, fileFormat, stream } = parseManifest(json);
      return { given: configOptions({ ...options, ...Object(stream), format: fileFormat }), isManifest: true };
    }
    const given = configOptions(json);
    const beside = (file: string): string => (isAbsolute(file) ? file : join(dirname(path), file));
    if (isPath(given.degamma)) given.degamma = beside(given.degamma);
    if (typeof given.illumination === 'string') given.illumination = beside(given.illumination);
    if (typeof given.calibration === 'string') given.calibration = beside(given.calibration);
    if (given.timestamps) given.timestamps = beside(given.timestamps);
    if (given.out && given.out !== STANDARD_STREAM) given.out = beside(given.out);
    return { given, isManifest: false };
  } catch (error) {
    throw inFile(path, error);
  }
}

async function readTimestamps(path: string, fps: number | null, notices: FileNotice[]): Promise<readonly number[]> {
  const bytes = await readBytes(path, TABLE_LIMIT);
  return naming(path, () => {
    const timesUs = parseTimestamps(bytes, (message) => notices.push({ source: path, message }));
    checkFrameCount(timesUs, fps);
    return snapToTicks(timesUs, fps);
  });
}

function checkCombinations(given: Given): void {
  checkLinkIsUsed(given);
  if (given.size && !given.pixelFormat) throw invalidOption('`size` is for raw frames, which need `pixelFormat` too.');
  if (given.timestamps && given.sourceFps)
    throw invalidOption('`timestamps` and `sourceFps` both time the source. Choose one.');
  if (given.out !== STANDARD_STREAM) return;
  if (given.format !== 'raw')
    throw invalidOption('Standard output takes raw planes. Leave out `format`, or give a folder as `out`.');
  if (given.resume || given.shard)
    throw invalidOption('`resume` and `shard` need a folder as `out`, not standard output.');
}

export async function loadSettings(options: unknown): Promise<ConvertSettings> {
  const direct = checkOptions(CONVERT_FILES_OPTIONS, options);
  const config = direct.config === undefined ? undefined : await readConfig(direct.config);
  const given = { ...config?.given, ...direct };
  const format = (direct.out === STANDARD_STREAM ? direct.format : given.format) ?? 'raw';
  checkCombinations({ ...given, format });

  const calibrationFile = typeof given.calibration === 'string' ? given.calibration : undefined;
  const calibration = calibrationFile ? await readCalibration(calibrationFile) : given.calibration;
  const tableFile = isPath(given.degamma) ? given.degamma : undefined;
  const degamma = tableFile ? await readDegammaTable(tableFile) : given.degamma;
  const illumination = await loadIllumination(given.illumination);
  const stated = pickOptions(CONVERT_OPTIONS, { ...given, calibration, illumination, degamma }) as ConvertOptions;
  const resolved = resolveChainOptions(stated);
  const notices: FileNotice[] = [];
  return {
    options: resolved,
    stated,
    out: required(given.out, 'out', 'planes, or - for standard output'),
    force: given.force,
    format,
    ...pickOptions(BATCH_OPTIONS, given),
    stream: pickOptions(STREAM_OPTIONS, Object.fromEntries(Object.entries(given).sort(([a], [b]) => (a < b ? -1 : 1)))),
    isStreamInherited: config?.isManifest === true && !direct.pixelFormat,
    timestampsUs: given.timestamps ? await readTimestamps(given.timestamps, resolved.fps, notices) : undefined,
    notices,
    // A resumed run may take its options from the very manifest that it brings up to date.
    optionFiles: [
      given.resume ? undefined : direct.config,
      tableFile,
      calibrationFile,
      illumination?.file,
      given.timestamps,
    ].filter((path) => path !== undefined),
  };
}
