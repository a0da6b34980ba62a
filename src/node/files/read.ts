import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { inFile } from '../../common/errors.js';
import { describeValue, invalidOption } from '../../common/option-table.js';
import { asBytes, joinBytes, sourceOf, type SeekableFile } from '../../common/bytes.js';
import { parseDegammaTable } from '../../formats/text/degamma-table.js';
import { detectFormat, SIGNATURE_BYTES, type FileFormat } from '../../formats/images/detect.js';
import type { DegammaTable } from '../../pipeline/light/tables.js';
import { checkTextSize, TABLE_LIMIT, type SizeLimit } from '../../formats/text/size-limits.js';
import { decodeText, parseJson } from '../../formats/text/text.js';
import { readError, reading } from './file-errors.js';

/** Small reads come in runs, as when a TIFF's pages are counted, so each fetches at least this much. */
const READ_AHEAD_BYTES = 4096;

const JSON_LIMIT: SizeLimit = { kind: 'A JSON file', megabytes: 16 };
/** Just under the longest string that V8 holds. */
const RECORD_LIMIT: SizeLimit = { kind: 'A manifest or journal', megabytes: 511 };
const RECORD_FORMAT = /"format"\s*:\s*"micromirror-(?!sequence")/;

export function checkPath(path: string): void {
  if (typeof path !== 'string' || path === '') throw invalidOption(`Give a file's path, not ${describeValue(path)}.`);
}

/** A file over the limit is refused unread, and a pipe as soon as it has given too much. */
export async function readBytes(path: string, limit?: SizeLimit): Promise<Uint8Array> {
  checkPath(path);
  if (limit) {
    const stats = await reading(path, stat(path));
    await naming(path, () => checkTextSize(stats.size, limit));
    if (!stats.isFile()) return readPipe(path, limit);
  }
  return asBytes(await reading(path, readFile(path)));
}

async function readPipe(path: string, limit: SizeLimit): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const gather = async (): Promise<void> => {
    for await (const chunk of createReadStream(path, { end: limit.megabytes * 2 ** 20 })) chunks.push(chunk as Buffer);
  };
  await reading(path, gather());
  const byteLength = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  await naming(path, () => checkTextSize(byteLength, limit));
  return joinBytes(chunks);
}

/** Runs a step of decoding, and puts the file's name in front of its errors. */
export async function naming<Result>(
  path: string,
  step: () => Result | Promise<Result>,
  part?: string,
): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    const isNamed = error instanceof Error && error.message.startsWith(`${path} `);
    throw isNamed ? error : inFile(part ? `${path}, ${part}` : path, error);
  }
}

export async function readParsed<Result>(
  path: string,
  parse: (bytes: Uint8Array) => Result,
  limit: SizeLimit,
): Promise<Result> {
  const bytes = await readBytes(path, limit);
  return naming(path, () => parse(bytes));
}

export function readText(path: string): Promise<string> {
  return readParsed(path, decodeText, RECORD_LIMIT);
}

/** Whether a file is over the limit for JSON, and is not one of our own records, which grow with their runs. */
export async function isLargeForeignJson(path: string): Promise<boolean> {
  const stats = await reading(path, stat(path));
  const limitBytes = JSON_LIMIT.megabytes * 2 ** 20;
  return stats.size > limitBytes && !RECORD_FORMAT.test(new TextDecoder().decode(readPart(path, 0, limitBytes)));
}

export async function readJson(path: string): Promise<unknown> {
  checkPath(path);
  const mayBeLarge = (await reading(path, stat(path))).isFile() && !(await isLargeForeignJson(path));
  return readParsed(path, parseJson, mayBeLarge ? RECORD_LIMIT : JSON_LIMIT);
}

/** Loads a CSV or JSON file as a table for the `degamma` option. */
export function readDegammaTable(path: string): Promise<DegammaTable> {
  return readParsed(path, parseDegammaTable, TABLE_LIMIT);
}

/** Holds no descriptor between calls, so nothing needs closing. Gives fewer bytes at the end of the file. */
export function readPart(path: string, offset: number, byteLength: number): Uint8Array {
  const bytes = new Uint8Array(byteLength);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let filled = 0; filled < byteLength;) {
      const count = readSync(descriptor, bytes, filled, Math.min(byteLength - filled, 2 ** 30), offset + filled);
      if (count === 0) return bytes.subarray(0, filled);
      filled += count;
    }
    return bytes;
  } catch (cause) {
    throw readError(path, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A pipe cannot be read in parts, so it is read whole. */
export async function openSource(path: string): Promise<SeekableFile> {
  const stats = await reading(path, stat(path));
  if (!stats.isFile()) return sourceOf(await readBytes(path));
  let ahead: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array(0) };
  return {
    byteLength: stats.size,
    read(offset, wanted) {
      const byteLength = Math.max(0, Math.min(wanted, stats.size - offset));
      if (offset < ahead.offset || offset + byteLength > ahead.offset + ahead.bytes.length) {
        const bytes = readPart(path, offset, Math.max(byteLength, READ_AHEAD_BYTES));
        if (bytes.length < byteLength)
          throw readError(path, new Error('it shrank while it was being read. Try again.'));
        if (byteLength > READ_AHEAD_BYTES) return bytes;
        ahead = { offset, bytes };
      }
      return ahead.bytes.subarray(offset - ahead.offset, offset - ahead.offset + byteLength);
    },
  };
}

/** By content. A pipe gives undefined, since looking would use up its start. */
export async function detectFileFormat(path: string): Promise<FileFormat | undefined> {
  const stats = await reading(path, stat(path));
  return stats.isFile() || stats.isDirectory() ? detectFormat(readPart(path, 0, SIGNATURE_BYTES)) : undefined;
}
