import { countOf } from './size-limits.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkTableSize, readTable, tooManyRows } from './read-table.js';
import { badTable, countsUp, namesOf, numbersOf, numericColumns, wordsOf, type Column } from './table.js';
import { decodeText } from './text.js';

const MAX_TIMES = 1_000_000;
export const MAX_OUTPUT_FRAMES = 10_000_000;
/** Pictures that usually last this long, in a file that names no unit, are more likely timed in a smaller one. */
const LONG_PICTURE_US = 3e6;

const UNITS_US: readonly (readonly [spellings: RegExp, microseconds: number])[] = [
  [/\b(ns|nsecs?|nanos|nano ?se[ckg]\w*)\b/, 1e-3],
  [/\b(us|usecs?|micros|mi[ck]ro ?se[ckg]\w*)\b/, 1],
  [/\b(ms|msecs?|msek|millis|mill?i ?se[ckg]\w*)\b/, 1e3],
  [/\b(s|secs?|sek|second[es]*|sekunden?|segundos?)\b/, 1e6],
  [/\b(mins?|minut[eo][ns]?)\b/, 60e6],
  [/\b(h|hrs?|hours?|stunden?|heures?)\b/, 3600e6],
];
/** ffprobe's times in seconds, the best first. */
const FFPROBE_KEYS = ['best_effort_timestamp_time', 'pts_time', 'pkt_pts_time', 'pkt_dts_time', 'dts_time'];
const TIME = /time|zeit|temps|tiempo|\b(t|ts|pts|pos|elapsed|onset|start)\b/;
const OTHER_TIME = /expos|belicht|duration|dauer|dur[ée]e|delta|\bdt\b|interval|period|delay|latency/;
const FRAME = /^(frames?|bild|image|picture)( (number|no|nr|index|id))?$/;

/** Half a millisecond is then at most an eighth of an output frame. */
const MOST_SNAPPED_FPS = 250;

function unitOf(column: Column): number | undefined {
  const words = wordsOf(column);
  return FFPROBE_KEYS.includes(column.header) ? 1e6 : UNITS_US.find(([spellings]) => spellings.test(words))?.[1];
}

/** The times in ffprobe's layouts of key=value: default, compact, flat, ini and xml. */
function keyedColumn(text: string): Column | undefined {
  const key = FFPROBE_KEYS.find((name) => new RegExp(`\\b${name}=`).test(text));
  if (!key) return undefined;
  checkTableSize(text, MAX_TIMES);
  if (countOf(text, `${key}=`, MAX_TIMES) > MAX_TIMES) throw tooManyRows(MAX_TIMES);
  const matches = [...text.matchAll(new RegExp(`\\b${key}="?([^\\s"|,]*)`, 'g'))];
  const placeOf = (row: number): string => `Line ${text.slice(0, matches[row].index).split('\n').length}`;
  return { header: key, cells: matches.map((match) => match[1]), placeOf };
}

function timeScore(column: Column): number {
  const words = wordsOf(column);
  if (OTHER_TIME.test(words) || FRAME.test(words)) return -1;
  return 2 * Number(TIME.test(words)) + Number(unitOf(column) !== undefined);
}

/** By its header, or else as the one column that does not count frames. */
function timeColumn(all: readonly Column[]): Column {
  const probed = FFPROBE_KEYS.flatMap((key) => all.filter(({ header }) => header === key));
  if (probed.length > 0) return probed[0];
  const numeric = numericColumns(all);
  const columns = all.filter((column) => numeric.includes(column) || timeScore(column) >= 2);
  if (columns.length === 0) throw badTable('There are no times in it. Give one in seconds on each line.');
  const best = columns.reduce((most, column) => Math.max(most, timeScore(column)), -1);
  const likely = columns.filter((column) => timeScore(column) === best);
  const moving = likely.filter((column) => !countsUp(column));
  const chosen = moving.length === 0 ? likely.slice(-1) : moving;
  // A lone column's header may be a title, such as "Exposure 5 ms".
  const isTitled = columns.length === 1 && /\d/.test(columns[0].header);
  if (chosen.length > 1 || (best < 0 && !isTitled)) {
    throw badTable(
      `It is not clear which of ${namesOf(columns)} gives the time at which each picture starts. Keep one such ` +
        'column, headed "time (s)", alone or beside frame numbers that count up by one.',
    );
  }
  const frames = numeric.find((column) => FRAME.test(wordsOf(column)));
  const numbers = frames ? numbersOf(frames) : [];
  const skip = numbers.findIndex((number, i) => number !== numbers[0] + i);
  if (frames && skip >= 0) {
    throw badTable(
      `${frames.placeOf(skip)} has frame ${numbers[skip]} after ${numbers[skip - 1]}. List every frame, in order.`,
    );
  }
  return chosen[0];
}

/**
 * A time for each source frame, in microseconds, from CSV, JSON or ffprobe. The times are seconds unless their column's
 * header names another unit, or the file is in Matroska's timestamp format v2.
 */
export function parseTimestamps(bytes: Uint8Array, onNotice?: (message: string) => void): number[] {
  const text = decodeText(bytes);
  if (/\b(media|codec)_type"?[=:] ?"?audio|^(frame|packet),audio/m.test(text)) {
    throw badTable('It lists the times of sound too. Run ffprobe with -select_streams v:0.');
  }
  const isFlatList = text.startsWith('[') && !text.includes('{') && !text.includes('[', 1);
  if (isFlatList && countOf(text, ',', MAX_TIMES) > MAX_TIMES) throw tooManyRows(MAX_TIMES);
  const column = keyedColumn(text) ?? timeColumn(readTable(text.replace(/^side_data\b.*/gm, ''), MAX_TIMES).columns);
  const statedUs = /^# *time(code|stamp) format v2/.test(text) ? 1e3 : unitOf(column);
  const times = numbersOf(column);
  const steps = times.slice(1).map((time, i) => time - times[i]);
  const fall = steps.findIndex((step) => step < 0) + 1;
  if (fall > 0) {
    throw badTable(
      `${column.placeOf(fall)} has ${times[fall]} after ${times[fall - 1]}. Sort the times: they may not fall.`,
    );
  }
  const usualSeconds = Float64Array.from(steps).sort()[steps.length >> 1];
  if (statedUs === undefined && usualSeconds * 1e6 >= LONG_PICTURE_US) {
    onNotice?.(
      `\`timestamps\` names no unit, so its times are taken as seconds, and most pictures last ${Number(usualSeconds.toPrecision(4))} s ` +
        'or more. Put a header such as "time (ms)" or "time (s)" above them.',
    );
  }
  return times.map((time) => (statedUs === 1e-3 ? time / 1e3 : time * (statedUs ?? 1e6)));
}

/** Refuses times that would make an absurd number of frames at `fps`, which a wrong unit or a stray time does. */
export function checkFrameCount(timesUs: readonly number[], fps: number | null): void {
  const seconds = (timesUs[timesUs.length - 1] - timesUs[0]) / 1e6;
  const count = Math.round(seconds * (fps ?? 0));
  if (count <= MAX_OUTPUT_FRAMES) return;
  throw new MicromirrorError(
    'TOO_LARGE',
    `The times span ${Math.round(seconds)} s, which is ${count} frames at \`fps\` ${fps}; the most is ${MAX_OUTPUT_FRAMES}. ` +
      'Check the first and last times, and name their unit in a header such as "time (ms)".',
  );
}

/**
 * Matroska rounds times to milliseconds, so at 30 Hz the picture of 66.7 ms says 67, misses its tick and is dropped.
 * In a list of whole milliseconds, a time that a tick of `fps` rounds to is taken to be that tick.
 */
export function snapToTicks(timesUs: readonly number[], fps: number | null): readonly number[] {
  if (fps === null || fps > MOST_SNAPPED_FPS || timesUs.some((timeUs) => Math.round(timeUs) % 1000 !== 0))
    return timesUs;
  return timesUs.map((timeUs) => {
    const tickUs = timesUs[0] + (Math.round(((timeUs - timesUs[0]) * fps) / 1e6) * 1e6) / fps;
    return Math.round(Math.abs(timeUs - tickUs)) <= 500 ? tickUs : timeUs;
  });
}
