import { open, stat } from 'node:fs/promises';
import { detectFormat, notAnImage, SIGNATURE_BYTES, type FileFormat } from '../../formats/images/detect.js';
import { reading } from '../files/file-errors.js';
import { STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import { CHUNK_BYTES, openStandardInput, type ChunkReader } from './standard-streams.js';

/** An input whose first bytes have been seen. */
export interface OpenInput {
  readonly kind: 'image' | 'y4m' | 'raw';
  /** Undefined for a pipe, which can be read only once. */
  readonly byteLength?: number;
  /** Everything, from the first byte. */
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** Signatures too long for raw pixels to spell by chance. */
const UNMISTAKABLE: readonly FileFormat[] = ['png', 'gif', 'webp', 'npy', 'y4m'];

export function inputLabel(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

function kindOf(head: Uint8Array, { stream, isStreamInherited }: ConvertSettings): OpenInput['kind'] {
  const format = detectFormat(head);
  if (stream.pixelFormat && !(format && (isStreamInherited || UNMISTAKABLE.includes(format)))) return 'raw';
  return format === 'y4m' ? 'y4m' : 'image';
}

/** Each chunk is good until the next is asked for: one buffer serves a file of any length. */
export async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await reading(path, open(path));
  try {
    // Of most files only the signature is read here.
    for (let buffer = new Uint8Array(SIGNATURE_BYTES); ;) {
      const { bytesRead } = await reading(path, file.read(buffer, 0, buffer.length, null));
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
      if (buffer.length < CHUNK_BYTES) buffer = new Uint8Array(CHUNK_BYTES);
    }
  } finally {
    await file.close();
  }
}

/** Takes a file, a named pipe or standard input. */
export function openReader(path: string): ChunkReader {
  if (path === STANDARD_STREAM) return openStandardInput();
  const chunks = fileChunks(path);
  return { read: async () => (await chunks.next()).value, close: () => void chunks.return(undefined).catch(() => {}) };
}

/** Tells from an input's content how it is to be read. */
export async function openInput(path: string, { read }: ChunkReader, settings: ConvertSettings): Promise<OpenInput> {
  const stats = path === STANDARD_STREAM ? undefined : await reading(path, stat(path));
  const nextChunk = (): Promise<Uint8Array | undefined> => reading(inputLabel(path), read());

  // A live source of tiny raw frames must not wait for a whole signature.
  const wantedBytes = settings.stream.pixelFormat ? 1 : SIGNATURE_BYTES;
  let head = Buffer.alloc(0);
  for (let chunk; head.length < wantedBytes && (chunk = await nextChunk());) head = Buffer.concat([head, chunk]);

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk: Uint8Array | undefined = head; chunk; chunk = await nextChunk()) yield chunk;
  }
  const byteLength = stats?.isFile() ? stats.size : undefined;
  // An empty pipe most likely means that FFmpeg failed, which the stream reader knows how to say.
  const kind = head.length === 0 && byteLength === undefined ? 'y4m' : kindOf(head, settings);
  // An image is read to its end before it is decoded, and a camera's pipe has no end.
  if (kind === 'image' && !detectFormat(head)) throw notAnImage(head);
  return { kind, byteLength, chunks: chunks() };
}
