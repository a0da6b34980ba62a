import { stat } from 'node:fs/promises';
import { detectFormat, notAnImage, SIGNATURE_BYTES, type FileFormat } from '../../formats/images/detect.js';
import { reading } from '../files/file-errors.js';
import { findContainer, refusePlaylist } from '../video/containers.js';
import { mayBeVideo, STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import { openFile, openStandardInput, type ChunkReader, type FileReader } from './chunk-readers.js';

/** An input whose first bytes have been seen. */
export interface OpenInput {
  readonly kind: 'image' | 'y4m' | 'raw' | 'video';
  /** FFmpeg's name for a video's container. */
  readonly container?: string;
  /** Undefined for a pipe, which can be read only once. */
  readonly byteLength?: number;
  /** Everything, from the first byte. */
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Reads the bytes that follow the last chunk. */
  readonly readInto?: ChunkReader['readInto'];
  /** Given for a regular file. `skip` passes over the bytes that follow the last chunk. */
  readonly file?: { readonly path: string; readonly identity: string; readonly skip: FileReader['skip'] };
}

/** Signatures too long for raw pixels to spell by chance. */
const UNMISTAKABLE: readonly FileFormat[] = ['png', 'gif', 'webp', 'npy', 'npz', 'mat', 'y4m'];

export function inputLabel(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

function kindOf(head: Uint8Array, { stream, isStreamInherited }: ConvertSettings): OpenInput['kind'] {
  const format = detectFormat(head);
  if (stream.pixelFormat && !(format && (isStreamInherited || UNMISTAKABLE.includes(format)))) return 'raw';
  return format === 'y4m' ? 'y4m' : 'image';
}

/** Takes a file, a named pipe or standard input. */
export function openReader(path: string): ChunkReader | FileReader {
  return path === STANDARD_STREAM ? openStandardInput() : openFile(path);
}

/** Tells from an input's content how it is to be read. */
export async function openInput(
  path: string,
  reader: ChunkReader | FileReader,
  settings: ConvertSettings,
): Promise<OpenInput> {
  const stats = path === STANDARD_STREAM ? undefined : await reading(path, stat(path, { bigint: true }));
  const nextChunk = (): Promise<Uint8Array | undefined> => reading(inputLabel(path), reader.read());

  // A live source of tiny raw frames must not wait for a whole signature.
  const wantedBytes = settings.stream.pixelFormat ? 1 : SIGNATURE_BYTES;
  let head = Buffer.alloc(0);
  for (let chunk; head.length < wantedBytes && (chunk = await nextChunk());) head = Buffer.concat([head, chunk]);

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk: Uint8Array | undefined = head; chunk; chunk = await nextChunk()) yield chunk;
  }
  const byteLength = stats?.isFile() ? Number(stats.size) : undefined;
  if (byteLength && !detectFormat(head) && mayBeVideo(settings)) {
    const container = findContainer(path);
    if (container) return { kind: 'video', container, byteLength, chunks: chunks() };
    refusePlaylist(path);
  }
  // An empty pipe most likely means that FFmpeg failed, which the stream reader knows how to say.
  const kind = head.length === 0 && byteLength === undefined ? 'y4m' : kindOf(head, settings);
  // An image is read to its end before it is decoded, and a camera's pipe has no end.
  if (kind === 'image' && !detectFormat(head)) throw notAnImage(head, true);
  const { readInto } = reader;
  const file =
    stats?.isFile() && 'skip' in reader
      ? { path, identity: `${stats.dev}:${stats.ino}`, skip: (count: number) => reading(path, reader.skip(count)) }
      : undefined;
  return {
    kind,
    byteLength,
    chunks: chunks(),
    readInto: readInto && ((target) => reading(inputLabel(path), readInto(target))),
    file,
  };
}
