// The record of an unfinished conversion, a line of JSON at a time: a manifest without frames, then each frame as it
// is done. A line that is only { index } withdraws that frame before its files are replaced.
import { MicromirrorError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { parseManifest } from './manifest-reader.js';
import { MANIFEST_FORMAT, type FrameRecord, type Manifest } from './manifest.js';

export const JOURNAL_FILE = 'journal.jsonl';
const JOURNAL_FORMAT = 'micromirror-journal';

export function journalLine(entry: FrameRecord | { index: number }): string {
  return `${JSON.stringify(entry)}\n`;
}

export function encodeJournal({ frames, ...header }: Manifest): string {
  return `${JSON.stringify({ ...header, format: JOURNAL_FORMAT })}\n${frames.map(journalLine).join('')}`;
}

/** A kill or a full disk can tear a line. Its frame is then simply not done. */
function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** The manifest of the frames that were done. */
export function parseJournal(text: string): Manifest {
  const [header, ...entries] = text.split('\n').map(parseLine);
  if (!isJsonObject(header) || header.format !== JOURNAL_FORMAT) {
    throw new MicromirrorError(
      'CORRUPT_FILE',
      'The journal is damaged at its first line. Start again in an empty folder.',
    );
  }
  const latest = new Map(entries.filter(isJsonObject).map((entry) => [Number(entry.index), entry]));
  const frames = [...latest].sort(([a], [b]) => a - b).flatMap(([, entry]) => ('files' in entry ? [entry] : []));
  return parseManifest({ ...header, format: MANIFEST_FORMAT, frames });
}
