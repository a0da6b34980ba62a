import { invalidOption } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { counted } from '../../common/wording.js';
import { LINK_OPTIONS } from '../../formats/streams/v-by-one.js';
import {
  MEASURE_OPTIONS,
  measureConversion,
  type ConversionSpeed,
  type ConversionSpeeds,
} from '../../node/bench/measure-conversion.js';
import { COLOR_OPTIONS, GEOMETRY_OPTIONS, LIGHT_OPTIONS, SOURCE_OPTIONS } from '../../pipeline/option-definitions.js';
import { columns } from '../columns.js';
import { defineCommand } from '../command.js';

function figure(value: number | null): string {
  return value === null ? 'unknown' : String(Number(value.toFixed(value < 10 ? 2 : value < 1000 ? 1 : 0)));
}

function row(name: string, { framesPerSecond, planesPerSecond, latencyMs, worstLatencyMs }: ConversionSpeed): string[] {
  const latencies = [latencyMs, worstLatencyMs].map((ms) => `${figure(ms)} ms`);
  return [name, figure(framesPerSecond), figure(planesPerSecond), ...latencies];
}

function verdict({ neededFps, oneThread, pool }: ConversionSpeeds): string {
  if (neededFps === null) return "The device's frame rate is unknown. Give --fps to compare with a rate of your own.";
  const rate = `${figure(neededFps)} frames a second`;
  if (oneThread.keepsUp) return `One thread keeps up with ${rate}.`;
  return pool.keepsUp ? `The pool keeps up with ${rate}; one thread does not.` : `Neither keeps up with ${rate}.`;
}

function describe(speeds: ConversionSpeeds): string {
  const { device, size, pixelFormat, planesPerFrame, deviceRate, oneThread, pool } = speeds;
  const table = columns([
    ['', 'Frames/s', 'Planes/s', 'Latency', 'Worst'],
    row('One thread', oneThread),
    row(`Pool of ${counted(pool.workers, 'worker')}`, pool),
    ['The device, at most', figure(deviceRate.framesPerSecond), figure(deviceRate.planesPerSecond), '', ''],
  ]);
  const work = `${formatSize(size)} ${pixelFormat} to ${device}, ${counted(planesPerFrame, 'plane')} a frame`;
  return `${work}\n\n${table}\n\n${verdict(speeds)}`;
}

export default defineCommand({
  usage: '--device D [--size WxH] [--pixel-format NAME] [options]',
  description:
    "Times this machine on frames in memory, with convert's options, on one thread and on a pool of workers.\n" +
    "It prints frames and planes a second and the latency, beside the device's own rate. Reading and\n" +
    'writing files are not timed.',
  options: MEASURE_OPTIONS,
  sections: {
    Geometry: GEOMETRY_OPTIONS,
    Light: LIGHT_OPTIONS,
    Colour: COLOR_OPTIONS,
    'Source and timing': SOURCE_OPTIONS,
    'V-by-One sources': LINK_OPTIONS,
  },
  examples: [
    'micromirror bench --device dlp4710',
    'micromirror bench --device dlp4500 --size 1280x720 --pixel-format yuyv422 --caic power --fps 60 --json',
  ],
  async run({ inputs, options, print }) {
    if (inputs.length > 0) {
      throw invalidOption(`bench makes its own frames, so leave out ${inputs[0]}. Give \`size\` and \`pixelFormat\`.`);
    }
    const speeds = await measureConversion(options);
    print(speeds, describe(speeds));
    return 0;
  },
});
