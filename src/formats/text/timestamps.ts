import { MicromirrorError } from '../../common/errors.js';
import { csvRows, jsonRows } from './table-rows.js';
import { decodeText } from './text.js';

const MICROSECONDS = /(?<![a-zA-Z])([uµμ]s(ec)?|[Mm]icroseconds?)(?![a-z])|[a-z]Us\b/;
const MILLISECONDS = /(?<![a-zA-Z])(ms(ec)?|[Mm]illiseconds?)(?![a-z])|[a-z]Ms\b|time(code|stamp) format v2/;

/** Half a millisecond is then at most an eighth of an output frame. */
const MOST_SNAPPED_FPS = 250;

function badTimestamps(message: string): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', message);
}

/**
 * A time for each source frame, in microseconds. The file is CSV or JSON, with a frame number before each time or
 * not. Its times are seconds unless a header names ms or us, or is that of Matroska's timestamp format v2.
 */
export function parseTimestamps(bytes: Uint8Array): number[] {
  const text = decodeText(bytes);
  const rows = /^\s*[[{]/.test(text) ? jsonRows(text) : csvRows(text);
  if (rows.length === 0) throw badTimestamps('There are no times in it. Give one in seconds on each line.');
  const unitUs = MICROSECONDS.test(text) ? 1 : MILLISECONDS.test(text) ? 1e3 : 1e6;
  const columns = Math.min(rows[0].values.length, 2);

  return rows.map(({ place, values }, i) => {
    if (values.length !== columns || (columns === 2 && values[0] !== rows[0].values[0] + i)) {
      throw badTimestamps(
        `${place} has ${values.join(', ')}. Give a time on each line, alone or after its frame's number.`,
      );
    }
    const [time, before] = [values[columns - 1], rows[i - 1]?.values[columns - 1]];
    if (time < before) throw badTimestamps(`${place} has ${time} after ${before}. Sort the times: they may not fall.`);
    return time * unitUs;
  });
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
