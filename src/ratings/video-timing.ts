import {
  checkOptions,
  choice,
  integer,
  invalidOption,
  list,
  real,
  required,
  type CheckedOptions,
  type OptionsOf,
} from '../common/option-table.js';
import { formatSize, sizeOption, type Size } from '../common/size.js';
import { deviceOption, getDevice } from '../devices/devices.js';
import { sourceLimitsOf } from '../devices/records.js';
import { type PortLimits, type Range, type SourceLimits, type SourceMode } from '../devices/source-limits.js';
import { STREAM_OPTIONS } from '../formats/streams/stream-options.js';
import { SOURCE_OPTIONS } from '../pipeline/option-definitions.js';
import { checkBusFormat, clocksPerPixel } from './bus-format.js';
import { atLeast, atMost, quantity, toReport, unchecked, type CheckReport, type Finding } from './finding.js';

const COUNT = integer(0, 1e6, '');

export const LINK_TIMING_OPTIONS = {
  stereo: choice(['off', 'frame-sequential'], 'whether the frames are left and right eyes in turn (default: off)'),
  pixelFormat: {
    ...STREAM_OPTIONS.pixelFormat,
    help: 'the format on the bus, such as serial-rgb888 or vbyone-mode3 (default: one with a clock for each pixel)',
  },
  pixelClockMhz: real(0.001, 10000, 'the pixel clock (default: the lowest that works)'),
  blankPixels: { ...COUNT, help: 'horizontal blanking, porches and sync together (default: the least allowed)' },
  blankLines: { ...COUNT, help: 'vertical blanking, porches and sync together (default: the least allowed)' },
  horizontalPorches: list(COUNT, 3, 'FRONT,SYNC,BACK', 'horizontal blanking by its parts, in pixels'),
  verticalPorches: list(COUNT, 3, 'FRONT,SYNC,BACK', 'vertical blanking by its parts, in lines'),
  lanes: choice([1, 2, 4, 8], 'V-by-One: the lanes in use (default: the fewest that work)'),
  byteMode: choice([3, 4, 5], 'V-by-One: bytes in a word (default: 4)'),
};

export const FRAME_TIMING_OPTIONS = {
  fps: { ...SOURCE_OPTIONS.fps, help: "the source's frames a second (default: 60)" },
  ...LINK_TIMING_OPTIONS,
};

export const VIDEO_TIMING_OPTIONS = { size: sizeOption("the source's active pixels"), ...FRAME_TIMING_OPTIONS };

/** A video source. What is left out is taken as the most favourable. */
export type VideoTiming = OptionsOf<typeof VIDEO_TIMING_OPTIONS> & {
  /** The DMD whose controller takes the video, such as dlp4710 or dlp4500. */
  device: string;
};
type Given = CheckedOptions<typeof VIDEO_TIMING_OPTIONS> & { size: Size; fps: number };

const PORCH_NAMES = ['front porch', 'sync', 'back porch'];
/** Published clocks are rounded, and 59.94 Hz is called 60. */
const RATE_TOLERANCE = 0.01;
/** V-by-One sends each byte as ten bits. */
const GIGABITS_PER_MEGABYTE = 0.01;

function isWithin(value: number, [min, max]: Range = [0, Infinity]): boolean {
  return value >= min && value <= max;
}

function within(
  code: string,
  subject: string,
  value: number,
  [min, max]: Range,
  unit: string,
  source: string,
): Finding {
  const rounded = Number(value.toFixed(6));
  const compare = rounded < min ? atLeast : atMost;
  return compare({ code, subject, value: rounded, unit, limit: { value: rounded < min ? min : max, source } });
}

function describeRange([min, max]: Range): string {
  if (min === max) return `${min}`;
  return min === 0 ? `up to ${max}` : `${min} to ${max}`;
}

function describeSizes({ width, height }: SourceMode): string {
  return width && height ? [...new Set([0, 1].map((end) => `${width[end]}x${height[end]}`))].join(' to ') : 'any size';
}

function checkSizeAndRate(
  { size, fps, stereo = 'off' }: Given,
  { modes, lineRatesKhz, source }: SourceLimits,
): Finding[] {
  const is3d = stereo !== 'off';
  const usable = modes.filter((mode) => (mode.stereo ?? is3d) === is3d);
  const fitting = usable.filter(({ width, height }) => isWithin(size.width, width) && isWithin(size.height, height));
  const subject = `A ${is3d ? '3D ' : ''}source of ${formatSize(size)}`;
  const finding = { value: null, limit: null, unit: '', source, nearest: null };
  const isListed = !lineRatesKhz || formatSize(size) in lineRatesKhz;
  if (fitting.length === 0 || !isListed) {
    const sizes = isListed ? [...new Set(usable.map(describeSizes))] : Object.keys(lineRatesKhz);
    const message = `${subject} is not supported. The sizes are: ${sizes.join(', ') || 'none'}.`;
    return [{ ...finding, code: 'source-size', status: 'broken', message }];
  }
  const rates = fitting.flatMap((mode) => mode.fps);
  const [nearest] = rates
    .map(([min, max]) => Math.min(Math.max(fps, min), max))
    .sort((a, b) => Math.abs(a - fps) - Math.abs(b - fps));
  const isMet = nearest === fps;
  const message = `${subject} comes at ${quantity(fps, 'Hz')}; the rates are ${rates.map(describeRange).join(', or ')} Hz.`;
  const status = isMet ? 'ok' : 'broken';
  return [
    {
      code: 'source-rate',
      status,
      message,
      value: fps,
      limit: nearest,
      unit: 'Hz',
      source,
      nearest: isMet ? null : { fps: nearest },
    },
  ];
}

function blanking(
  total: number | undefined,
  porches: readonly number[] | undefined,
  names: string,
): number | undefined {
  const sum = porches?.reduce((a, b) => a + b);
  if (total === undefined || sum === undefined || total === sum) return total ?? sum;
  throw invalidOption(`${names} disagree: ${total} and ${sum}. Give one of them.`);
}

function checkLinesFromVsync({ verticalPorches }: Given, { minLinesFromVsync }: PortLimits, source: string): Finding[] {
  if (!verticalPorches || !minLinesFromVsync) return [];
  const [subject, value] = ['The back porch from the edge of VSYNC', verticalPorches[1] + verticalPorches[2]];
  return [
    atLeast({ code: 'source-porch', subject, value, unit: 'lines', limit: { value: minLinesFromVsync, source } }),
  ];
}

function checkPorches(given: Given, port: PortLimits, source: string): Finding[] {
  const part =
    (axis: string, unit: string, least: readonly number[], maxSync = Infinity) =>
    (value: number, i: number) => {
      const range: Range = [least[i], i === 1 ? maxSync : Infinity];
      const subject = `The ${axis} ${PORCH_NAMES[i]}`;
      if (value > range[1]) return within('source-porch', subject, value, range, unit, source);
      return atLeast({ code: 'source-porch', subject, value, unit, limit: { value: least[i], source } });
    };
  return [
    ...(given.horizontalPorches ?? []).map(part('horizontal', 'pixels', port.minHorizontalPorches, port.maxSyncPixels)),
    ...(given.verticalPorches ?? []).map(part('vertical', 'lines', port.minVerticalPorches)),
    ...checkLinesFromVsync(given, port, source),
  ];
}

/** `isFree` means that blanking may be added to raise the clock. */
function checkLink(given: Given, port: PortLimits, clockMhz: number, isFree: boolean, source: string): Finding[] {
  if (!port.lanes) return [];
  const { clockMhz: laneClocks, gbps } = port.lanes;
  const { byteMode = 4, size } = given;
  const gbpsPerMhz = byteMode * GIGABITS_PER_MEGABYTE;
  const bound = (lanes: number, end: number, pick: typeof Math.min): number =>
    pick(laneClocks[lanes][end], gbps[byteMode][end] / gbpsPerMhz);
  const lanes = given.lanes ?? [1, 2, 4].find((count) => clockMhz / count <= bound(count, 1, Math.min)) ?? 8;
  const laneMhz = Math.max(clockMhz / lanes, isFree ? bound(lanes, 0, Math.max) : 0);
  const subject = `With ${lanes} V-by-One lane${lanes > 1 ? 's' : ''}, the`;
  const limit = { value: 0, source };
  return [
    within('lane-clock', `${subject} clock of each`, laneMhz, laneClocks[lanes], 'MHz', source),
    within(
      'lane-rate',
      `${subject} rate of each in ${byteMode}-byte mode`,
      laneMhz * gbpsPerMhz,
      gbps[byteMode],
      'Gb/s',
      source,
    ),
    atMost({
      code: 'lane-width',
      subject: `${subject} remainder of the width`,
      value: size.width % lanes,
      unit: 'pixels',
      limit,
    }),
  ];
}

/** Names the frame rate that a clock really gives, and what is wrong with that rate. */
function clockMismatch(given: Given, limits: SourceLimits, clockMhz: number, neededMhz: number): Finding {
  const fps = (given.fps * clockMhz) / neededMhz;
  const [{ status, limit, source }] = checkSizeAndRate({ ...given, fps }, limits);
  const isIllegal = status === 'broken' && limit !== null;
  const bound = isIllegal ? limit : given.fps;
  const fault = isIllegal ? `the ${fps > bound ? 'most' : 'least'} is` : '`fps` is';
  return {
    code: 'pixel-clock-mismatch',
    status: 'broken',
    message:
      `With this size and blanking, a pixel clock of ${quantity(clockMhz, 'MHz')} gives ${Number(fps.toFixed(1))} Hz, ` +
      `and ${fault} ${quantity(bound, 'Hz')}.`,
    value: fps,
    limit: bound,
    unit: 'Hz',
    source: isIllegal ? source : 'the rate given',
    nearest: { pixelClockMhz: Number(neededMhz.toFixed(2)) },
  };
}

function checkPort(given: Given, limits: SourceLimits): Finding[] {
  const { port, lineRatesKhz, source } = limits;
  if (!port)
    return [unchecked('pixel-clock', "This controller's limits on size, pixel clock and blanking are unknown.")];
  const { size, fps, pixelClockMhz } = given;
  const activeClocks = size.width * clocksPerPixel(given.pixelFormat);
  const givenPixels = blanking(given.blankPixels, given.horizontalPorches, '`blankPixels` and `horizontalPorches`');
  const givenLines = blanking(given.blankLines, given.verticalPorches, '`blankLines` and `verticalPorches`');
  const frameClocks = pixelClockMhz && (pixelClockMhz * 1e6) / fps;
  const impliedLines =
    frameClocks && givenPixels !== undefined ? Math.round(frameClocks / (activeClocks + givenPixels)) : 0;
  const blankLines = givenLines ?? (impliedLines ? impliedLines - size.height : port.minBlankLines);
  const lineKhz = (fps * (size.height + blankLines)) / 1000;
  const blankPixels =
    givenPixels ?? (pixelClockMhz ? Math.round((1000 * pixelClockMhz) / lineKhz) - activeClocks : port.minBlankPixels);
  const neededMhz = (lineKhz * (activeClocks + blankPixels)) / 1000;
  const isFree = pixelClockMhz === undefined && givenPixels === undefined;
  const clockMhz = pixelClockMhz ?? Math.max(neededMhz, isFree ? port.pixelClockMhz[0] : 0);

  const findings = [
    within(
      'pixel-clock',
      `${isFree ? 'The lowest pixel clock that fits' : 'The pixel clock'}${activeClocks > size.width ? `, with ${activeClocks / size.width} clocks to a pixel,` : ''}`,
      clockMhz,
      port.pixelClockMhz,
      'MHz',
      source,
    ),
    atLeast({
      code: 'horizontal-blanking',
      subject: `The horizontal blanking${givenPixels === undefined && !isFree ? ' that this pixel clock leaves' : ''}`,
      value: blankPixels,
      unit: 'pixels',
      limit: { value: port.minBlankPixels, source },
      nearest:
        givenPixels === undefined
          ? { pixelClockMhz: Math.ceil((lineKhz * (activeClocks + port.minBlankPixels)) / 10) / 100 }
          : undefined,
    }),
    atLeast({
      code: 'vertical-blanking',
      subject: 'The vertical blanking',
      value: blankLines,
      unit: 'lines',
      limit: { value: port.minBlankLines, source },
    }),
    ...checkPorches(given, port, source),
    ...checkLink(given, port, clockMhz, isFree, source),
  ];
  if (Math.abs(clockMhz / neededMhz - 1) > RATE_TOLERANCE && !isFree) {
    findings.push(clockMismatch(given, limits, clockMhz, neededMhz));
  }
  const maxKhz = lineRatesKhz?.[formatSize(size)];
  return maxKhz ? [...findings, within('line-rate', 'The line rate', lineKhz, [0, maxKhz], 'kHz', source)] : findings;
}

/** Holds a video source against the controller's limits on size, rate, pixel clock, blanking, line rate and lanes. */
export function checkVideoTiming(options: VideoTiming): CheckReport {
  const checked = checkOptions({ device: deviceOption, ...VIDEO_TIMING_OPTIONS }, options);
  const device = required(checked.device, 'device', 'dlp4710');
  const given = { ...checked, size: required(checked.size, 'size', '1920x1080'), fps: checked.fps ?? 60 };
  const limits = sourceLimitsOf(getDevice(device));
  if (!limits)
    return toReport([unchecked('source-size', `The video limits of the ${device}'s controller are unknown.`)]);
  if (!limits.port?.lanes && (given.lanes ?? given.byteMode)) {
    throw invalidOption(`\`lanes\` and \`byteMode\` are for V-by-One, which the ${device}'s controller lacks.`);
  }
  return toReport([
    ...checkBusFormat(given.pixelFormat, limits, given.byteMode),
    ...checkSizeAndRate(given, limits),
    ...checkPort(given, limits),
  ]);
}
