import { MicromirrorError } from './errors.js';
import { describeValue, invalidOption } from './option-table.js';

/** A file's content, as callers may hold it. */
export type FileBytes = Uint8Array | ArrayBuffer;

/** A file that is read a part at a time, so that one page of a stack costs one page. */
export interface SeekableFile {
  readonly byteLength: number;
  /** Gives fewer bytes at the end of the file. The result may be a view, and must not be changed. */
  read(offset: number, byteLength: number): Uint8Array;
}

export function asBytes(content: FileBytes | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (Object.prototype.toString.call(content) === '[object ArrayBuffer]') return new Uint8Array(content);
  throw invalidOption(`Give the file's content as a Uint8Array or an ArrayBuffer, not ${describeValue(content)}.`);
}

export function sourceOf(bytes: Uint8Array): SeekableFile {
  return { byteLength: bytes.length, read: (offset, byteLength) => bytes.subarray(offset, offset + byteLength) };
}

/** A stretch of a file, as a file of its own. */
export function partOf(file: SeekableFile, start: number, wantedBytes = Infinity): SeekableFile {
  const byteLength = Math.max(0, Math.min(wantedBytes, file.byteLength - start));
  const read = (offset: number, length: number): Uint8Array =>
    file.read(start + offset, Math.max(0, Math.min(length, byteLength - offset)));
  return { byteLength, read };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A character for each byte. */
export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (const byte of bytes.subarray(start, end)) text += String.fromCharCode(byte);
  return text;
}

/** A minifier writes an escape such as \x89 as the bare character, which a page that declares no encoding misreads. */
export function signature(firstByte: number, rest: string): string {
  return latin1(Uint8Array.of(firstByte)) + rest;
}

export function latin1Bytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function joinBytes(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function corrupt(kind: string, fault: string, cause?: unknown): MicromirrorError {
  return new MicromirrorError('CORRUPT_FILE', `This ${kind} is damaged: ${fault}. Save or copy it again.`, { cause });
}

export function unsupported(message: string): MicromirrorError {
  return new MicromirrorError('UNSUPPORTED_FORMAT', message);
}

/** `part` completes "inside ...". */
export function truncated(kind: string, byteLength: number, part: string, neededBytes?: number): MicromirrorError {
  const needed = neededBytes === undefined ? '' : `, which should run to byte ${neededBytes}`;
  return new MicromirrorError(
    'TRUNCATED',
    `This ${kind} is cut short: it ends at byte ${byteLength}, inside ${part}${needed}. Save or copy it again.`,
  );
}

export function requireBytes(kind: string, file: { readonly byteLength: number }, end: number, part: string): void {
  if (end > file.byteLength) throw truncated(kind, file.byteLength, part, end);
}
