import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkOptions, real, type OptionsOf } from '../../common/option-table.js';
import { checkSize, sizeOption, type Size } from '../../common/size.js';
import { packFrame } from '../../formats/streams/pack-frame.js';
import { STREAM_OPTIONS, type StreamFormat } from '../../formats/streams/stream-options.js';
import { unpackFrame } from '../../formats/streams/unpack-frame.js';
import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import { CONVERT_OPTIONS } from '../../pipeline/option-definitions.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { planeLayout, planesByteLength } from '../../pipeline/planes.js';
import type { Pool } from '../../pool/pool.js';
import { CONVERT_FILES_OPTIONS, loadSettings, type StreamSettings } from '../batch/convert-settings.js';
import { createPool } from '../batch/create-pool.js';
import { deviceRate, nativeSize, type DeviceRate } from './device-rate.js';

const { config, degamma, workers } = CONVERT_FILES_OPTIONS;

export const MEASURE_OPTIONS = {
  ...CONVERT_OPTIONS,
  ...STREAM_OPTIONS,
  config,
  degamma,
  workers,
  size: sizeOption("the source's size (default: the size that fills the device with no scaling)"),
  pixelFormat: {
    ...STREAM_OPTIONS.pixelFormat,
    help: "the source's layout, such as yuv420p or yuyv422 (default: rgb24)",
  },
  seconds: real(0.01, 600, 'how long to time one thread, and then the pool (default: 1)'),
};

/** The options of the `bench` command. */
export type MeasureConversionOptions = OptionsOf<typeof MEASURE_OPTIONS>;

/** How fast one way of converting is. */
export interface ConversionSpeed {
  /** Output frames, each field, eye and repeat counted. */
  readonly framesPerSecond: number;
  readonly planesPerSecond: number;
  /** The median time from handing over a frame to having its planes, with no other frame under way. */
  readonly latencyMs: number;
  /** The longest such time that was seen. */
  readonly worstLatencyMs: number;
  /** Whether it reaches `neededFps`; null if that is unknown. */
  readonly keepsUp: boolean | null;
}

/** What `measureConversion` found. */
export interface ConversionSpeeds {
  readonly device: string;
  readonly size: Size;
  readonly pixelFormat: StreamFormat;
  readonly planesPerFrame: number;
  readonly deviceRate: DeviceRate;
  /** The rate that the options ask for, else the device's highest. */
  readonly neededFps: number | null;
  readonly oneThread: ConversionSpeed;
  readonly pool: ConversionSpeed & { readonly workers: number };
}

type Source = () => Promise<Frame>;
interface Timing {
  readonly framesPerSecond: number;
  readonly latenciesMs: number[];
}

/** The first frames build the plan, and run before the compiler has optimised the kernels. */
const WARM_UP_FRAMES = 4;
const MIN_TIMED_FRAMES = 3;

/** Ramps under noise, so that no stage meets a flat picture that it could take a short cut on. */
function testPicture({ width, height }: Size): Frame {
  const data = new Uint8Array(width * height * 3);
  for (let i = 0; i < data.length; i++) {
    const noise = Math.imul(i ^ (i >>> 7), 0x9e3779b1) >>> 26;
    data[i] = ((((i / 3) % width) / width + (i % 3) / 3) % 1) * 192 + noise;
  }
  return { data, width, height, format: 'rgb24' };
}

/** A bus format is unpacked for every frame, as it would be in a real run. */
async function testSource({
  size,
  ...coding
}: StreamSettings & { size: Size; pixelFormat: StreamFormat }): Promise<Source> {
  checkSize(size);
  const bytes = await packFrame(testPicture(size), coding);
  return () => unpackFrame(bytes, { ...coding, size });
}

async function timeEach(convert: (index: number) => Promise<unknown>, spanMs: number): Promise<number[]> {
  const timesMs: number[] = [];
  for (let index = 0; index < WARM_UP_FRAMES; index++) await convert(index);
  for (const endMs = performance.now() + spanMs; timesMs.length < MIN_TIMED_FRAMES || performance.now() < endMs;) {
    await nextTurn();
    const startMs = performance.now();
    await convert(timesMs.length);
    timesMs.push(performance.now() - startMs);
  }
  return timesMs;
}

async function timeEngine(options: ResolvedOptions, source: Source, spanMs: number): Promise<Timing> {
  const engine = await createEngine(options);
  const into = new Uint8Array(planesByteLength(engine.layout));
  const latenciesMs = await timeEach(async (index) => engine.convert(await source(), { index, into }), spanMs);
  return { latenciesMs, framesPerSecond: (1000 * latenciesMs.length) / latenciesMs.reduce((sum, ms) => sum + ms) };
}

async function timePool(pool: Pool, source: Source, spanMs: number): Promise<Timing> {
  async function* endless(): AsyncGenerator<Frame> {
    for (;;) yield await source();
  }
  const threadCount = Math.max(pool.workers, 1);
  let timedCount = -WARM_UP_FRAMES * threadCount;
  let [startMs, elapsedMs] = [0, 0];
  const results = pool.convertAll(endless(), { reuse: true });
  while (elapsedMs < spanMs || timedCount < WARM_UP_FRAMES * threadCount) {
    await results.next();
    if (++timedCount <= 0) startMs = performance.now();
    else elapsedMs = performance.now() - startMs;
  }
  await results.return();
  const latenciesMs = await timeEach(async (index) => pool.convert(await source(), { index }), spanMs / 2);
  return { latenciesMs, framesPerSecond: (1000 * timedCount) / elapsedMs };
}

function speedOf(
  { framesPerSecond, latenciesMs }: Timing,
  planesPerFrame: number,
  neededFps: number | null,
): ConversionSpeed {
  const sorted = latenciesMs.toSorted((a, b) => a - b);
  return {
    framesPerSecond,
    planesPerSecond: framesPerSecond * planesPerFrame,
    latencyMs: sorted[sorted.length >> 1],
    worstLatencyMs: sorted[sorted.length - 1],
    keepsUp: neededFps === null ? null : framesPerSecond >= neededFps,
  };
}

function askedFps({ fps, sourceFps, repeat, deinterlace, stereo }: ResolvedOptions): number | null {
  const fields = deinterlace.endsWith('-first') ? 2 : 1;
  const eyes = stereo === 'side-by-side' || stereo === 'top-and-bottom' ? 2 : 1;
  const rate = fps ?? (sourceFps && sourceFps * fields * eyes);
  return rate && rate * repeat;
}

/** Times this machine on frames in memory, on one thread and on a pool, as the `bench` command does. */
export async function measureConversion(options: MeasureConversionOptions): Promise<ConversionSpeeds> {
  const { seconds = 1, size: givenSize, ...given } = checkOptions(MEASURE_OPTIONS, options);
  // Nothing is written, whatever `out` a config names.
  const settings = await loadSettings({ ...given, out: 'unused' });
  const size = givenSize ?? settings.stream.size ?? nativeSize(settings.options);
  const pixelFormat = settings.stream.pixelFormat ?? 'rgb24';
  const source = await testSource({ ...settings.stream, size, pixelFormat });
  // A rate decides only how many frames are needed, not what one costs.
  const untimed = { ...settings.options, fps: null, sourceFps: null, repeat: 1 };

  const alone = await timeEngine(untimed, source, 1000 * seconds);
  const pool = await createPool({ ...untimed, workers: settings.workers });
  const pooled = await timePool(pool, source, 1000 * seconds).finally(() => pool.close());

  const planesPerFrame = planeLayout(untimed).planes.length;
  const rate = deviceRate(untimed);
  const neededFps = askedFps(settings.options) ?? rate.framesPerSecond;
  return {
    device: untimed.device,
    size,
    pixelFormat,
    planesPerFrame,
    deviceRate: rate,
    neededFps,
    oneThread: speedOf(alone, planesPerFrame, neededFps),
    pool: { workers: pool.workers, ...speedOf(pooled, planesPerFrame, neededFps) },
  };
}
