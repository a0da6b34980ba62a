import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { inFile, MicromirrorError } from '../../common/errors.js';
import { openFrameStream } from '../../formats/streams/frame-stream.js';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import type { PictureTiming } from '../../pool/frame-timing.js';
import { readImageInfo } from '../images/read-image.js';
import { writeFileAtomic } from '../files/write.js';
import { STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import { fileChunks, inputLabel, openInput, openReader, type OpenInput } from './open-input.js';
import type { ChunkReader } from './standard-streams.js';

/** A page of an image file, which a worker decodes. */
export interface ImagePage {
  readonly path: string;
  readonly page: number;
}

/** One picture of the inputs. Its times count from the start of its own file. */
export interface SourcePicture extends PictureTiming {
  /** The input's name in the manifest. */
  readonly source: string;
  /** The input's name in messages. */
  readonly label: string;
  readonly page?: number;
  /** A frame's pixels last until the picture after the next is read. An error stands for whatever could not be read. */
  readonly content: Frame | ImagePage | MicromirrorError;
  /** The share of all inputs that ends with this picture, if their length is known. */
  readonly progress?: number;
  /** Something of the content that costs nothing to know, for telling whether shards had the same inputs. */
  readonly fingerprint: string | Uint8Array;
  hash(): Promise<string>;
}

type InputPicture = Omit<SourcePicture, 'source' | 'label'>;

const FINGERPRINT_BYTES = 4096;

/** Names from the deepest folder that holds every input, so a manifest is the same wherever they are mounted. */
function sourceNames(paths: readonly string[]): string[] {
  const files = paths.filter((path) => path !== STANDARD_STREAM).map((path) => resolve(path));
  const holds = (folder: string, file: string): boolean =>
    relative(folder, file).split(sep)[0] !== '..' && !isAbsolute(relative(folder, file));
  let root = dirname(files[0] ?? '.');
  for (const file of files) while (!holds(root, file) && dirname(root) !== root) root = dirname(root);
  return paths.map((path) => (path === STANDARD_STREAM ? path : relative(root, path).replaceAll(sep, '/')));
}

/** Makes a message start with the input's label. Readers name the `file` that they read; other stages name nothing. */
export function nameFault(error: MicromirrorError, label: string, file: string, page?: number): MicromirrorError {
  const { code, message, cause } = error;
  const isNamed = [': ', ', ', ' '].some((mark) => message.startsWith(file + mark));
  const rest = isNamed ? message.slice(file.length) : `${page === undefined ? '' : `, frame ${page}`}: ${message}`;
  return new MicromirrorError(code, label + rest, { cause });
}

async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of fileChunks(path)) hash.update(chunk);
  return hash.digest('hex');
}

function hashFrame(frame: Frame): string {
  const description = JSON.stringify({ ...frame, data: undefined, timestampUs: undefined });
  return createHash('sha256').update(description).update(frameBytes(frame)).digest('hex');
}

async function* imagePictures(path: string, byteLength: number | undefined): AsyncGenerator<InputPicture> {
  const { pageCount, timestampsUs, durationUs } = await readImageInfo(path);
  let hashing: Promise<string> | undefined;
  for (let page = 0; page < pageCount; page++) {
    const timestampUs = pageCount > 1 ? timestampsUs?.[page] : undefined;
    const endUs = timestampsUs?.[page + 1] ?? durationUs;
    yield {
      page: pageCount > 1 ? page : undefined,
      content: { path, page },
      timestampUs,
      durationUs: timestampUs === undefined || endUs === undefined ? undefined : endUs - timestampUs,
      progress: (page + 1) / pageCount,
      fingerprint: String(byteLength),
      hash: () => (hashing ??= hashFile(path)),
    };
  }
}

async function* streamPictures(input: OpenInput, { stream: options }: ConvertSettings): AsyncGenerator<InputPicture> {
  const stream = await openFrameStream(input.chunks, input.kind === 'raw' ? options : {});
  const frameCount = input.byteLength === undefined ? null : stream.countFrames(input.byteLength);
  let page = 0;
  for await (const frame of stream) {
    let hash: string | undefined;
    yield {
      page,
      content: frame,
      fieldOrder: frame.fieldOrder,
      eye: frame.eye,
      ...(stream.fps !== null && {
        timestampUs: frame.timestampUs ?? (page * 1e6) / stream.fps,
        durationUs: frame.durationUs ?? 1e6 / stream.fps,
      }),
      progress: frameCount ? Math.min((page + 1) / frameCount, 1) : undefined,
      fingerprint: frameBytes(frame)
        .subarray(frame.data.byteLength / 3)
        .subarray(0, FINGERPRINT_BYTES),
      hash: async () => (hash ??= hashFrame(frame)),
    };
    page++;
  }
}

/** The pictures of every input in turn. Only headers are read of image files. */
export class Sources implements AsyncIterable<SourcePicture> {
  readonly #paths: readonly string[];
  readonly #settings: ConvertSettings;
  #reader: ChunkReader | undefined;
  #spoolFolder: string | undefined;
  #isClosed = false;

  constructor(paths: readonly string[], settings: ConvertSettings) {
    this.#paths = paths;
    this.#settings = settings;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<SourcePicture> {
    const names = sourceNames(this.#paths);
    for (const [i, path] of this.#paths.entries()) {
      if (this.#isClosed) return;
      const [source, label] = [names[i], inputLabel(path)];
      const share = (progress?: number): number | undefined => progress && (i + progress) / names.length;
      let page: number | undefined;
      let file = path;
      try {
        this.#reader = openReader(path);
        const input = await openInput(path, this.#reader, this.#settings);
        if (this.#isClosed) return;
        if (input.kind === 'image' && input.byteLength === undefined) file = await this.#spool(input, i);
        const pictures =
          input.kind === 'image' ? imagePictures(file, input.byteLength) : streamPictures(input, this.#settings);
        for await (const picture of pictures) {
          page = picture.page === undefined ? undefined : picture.page + 1;
          yield { ...picture, source, label, progress: share(picture.progress) };
        }
      } catch (error) {
        if (!(error instanceof MicromirrorError) || error.code === 'INVALID_OPTION') throw inFile(label, error);
        const content = nameFault(error, label, file);
        yield { source, label, page, content, progress: share(1), fingerprint: error.code, hash: async () => '' };
      } finally {
        this.#reader?.close();
      }
    }
  }

  /** Also ends a read that is waiting on a pipe, which would keep the program alive. Safe in a signal handler. */
  close(): void {
    this.#isClosed = true;
    this.#reader?.close();
    if (this.#spoolFolder) rmSync(this.#spoolFolder, { recursive: true, force: true });
  }

  /** Image decoders seek, and workers open their pages by path. */
  async #spool(input: OpenInput, number: number): Promise<string> {
    this.#spoolFolder ??= mkdtempSync(join(tmpdir(), 'micromirror-'));
    const path = join(this.#spoolFolder, String(number));
    await writeFileAtomic(path, input.chunks);
    return path;
  }
}
