import { readFileSync, writeFileSync } from 'node:fs';
import { encodePlanes, type PlaneFormat } from '../../formats/planes/plane-files.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import { withoutIlluminationData } from '../../pipeline/light/illumination.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { FrameReport } from '../../pipeline/planes.js';
import { reportOf, type FrameJob } from '../../pool/frame-handler.js';
import { errorReply, type Handler, type Reply } from '../../pool/threads.js';
import { writingNow } from '../files/file-errors.js';
import type { ImagePage, PictureContent } from './picture.js';
import { hashFile, hashFrame } from './source-hash.js';
import { readStoredFrame } from './stored-frame.js';

/** A file to write under a temporary name, which the main thread renames in its turn. */
export interface StagedFile {
  readonly path: string;
  readonly temporary: string;
}

/** What a frame that goes to a folder needs besides its planes. */
export interface FolderTask {
  /** Given if the main thread knows it. */
  readonly sourceHash?: string;
  /** An earlier run's frame holds if its source still has this hash. */
  readonly earlierHash?: string;
  /** An earlier run's frame holds if it comes out as these files. */
  readonly earlierPaths?: readonly string[];
  /** Without it, the files' contents are sent back. */
  readonly staging?: readonly StagedFile[];
}

export interface FileTask extends Omit<FrameJob, 'frame'> {
  readonly content: PictureContent;
  /** Given where this picture's file asks for other options than the run's. */
  readonly options?: ResolvedOptions;
  readonly folder?: FolderTask;
}

export interface FileResult {
  readonly sourceHash?: string;
  /** Undefined if the source has the earlier hash, and so was not converted. */
  readonly report?: FrameReport;
  /** Whether the earlier run's files hold. */
  readonly isUnchanged: boolean;
  /** Undefined if they were staged, or are unchanged. */
  readonly files?: Uint8Array[];
  /** The files' sizes, summed. */
  readonly bytes?: number;
  /** A piped frame's buffer, sent back to carry another. */
  readonly spent?: ArrayBuffer;
}

function holdsBytes(path: string, bytes: Uint8Array): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}

function stage({ path, temporary }: StagedFile, bytes: Uint8Array): void {
  writingNow(path, () => writeFileSync(temporary, bytes, { flag: 'wx' }));
}

/** The worker's side of a batch: it reads, hashes, converts, encodes and writes one frame at a time. */
class FileHandler {
  readonly #options: ResolvedOptions;
  readonly #format: PlaneFormat;
  #current: { key: string | undefined; engine: Engine } | undefined;
  #decoded: (ImagePage & { frame: Frame }) | undefined;
  #hashed: { path: string; hash: string } | undefined;
  #pixels = new Uint8Array(0);
  #planes: Uint8Array | undefined;

  constructor(options: ResolvedOptions, format: PlaneFormat) {
    this.#options = options;
    this.#format = format;
  }

  async handle(task: FileTask): Promise<Reply<FileResult>> {
    const result = await this.#convert(task);
    const spent = 'data' in task.content ? (task.content.data.buffer as ArrayBuffer) : undefined;
    const owners = (result.files ?? []).filter((file) => file.byteLength === file.buffer.byteLength);
    const transfer = [...owners.map((file) => file.buffer as ArrayBuffer), ...(spent ? [spent] : [])];
    return { value: { ...result, spent }, transfer };
  }

  async #convert({ content, options, folder, into, ...shown }: FileTask): Promise<FileResult> {
    if ('offset' in content && this.#pixels.length !== content.byteLength)
      this.#pixels = new Uint8Array(content.byteLength);
    const picture = 'offset' in content ? readStoredFrame(content, this.#pixels) : content;
    const sourceHash =
      folder &&
      (folder.sourceHash ?? ('path' in picture ? await this.#hashImage(picture) : hashFrame(picture, options)));
    if (folder && sourceHash === folder.earlierHash) return { sourceHash, isUnchanged: true };

    const frame = 'path' in picture ? await this.#decode(picture) : picture;
    const result = (await this.#engineFor(options)).convert(frame, { ...shown, into: into ?? this.#planes });
    this.#planes = result.data;
    const files = await encodePlanes(result, this.#format);
    const made = { sourceHash, report: reportOf(result), bytes: files.reduce((sum, file) => sum + file.length, 0) };
    if (folder?.earlierPaths?.every((path, i) => holdsBytes(path, files[i]))) return { ...made, isUnchanged: true };
    if (folder?.staging) {
      folder.staging.forEach((file, i) => stage(file, files[i]));
      return { ...made, isUnchanged: false };
    }
    // Raw planes leave as the file itself.
    if (this.#format === 'raw') this.#planes = undefined;
    return { ...made, files, isUnchanged: false };
  }

  async #engineFor(options: ResolvedOptions | undefined): Promise<Engine> {
    const key = options && JSON.stringify(withoutIlluminationData(options));
    if (!this.#current || this.#current.key !== key)
      this.#current = { key, engine: await createEngine(options ?? this.#options) };
    return this.#current.engine;
  }

  async #hashImage({ path }: ImagePage): Promise<string> {
    if (this.#hashed?.path !== path) this.#hashed = { path, hash: await hashFile(path) };
    return this.#hashed.hash;
  }

  /** Fields, eyes and repeats ask for one page several times running. */
  async #decode({ path, page, use }: ImagePage): Promise<Frame> {
    if (this.#decoded?.path !== path || this.#decoded.page !== page) {
      this.#decoded = undefined;
      const { imagePageFor } = await import('../images/read-image.js');
      this.#decoded = { path, page, use, frame: await imagePageFor(path, page, use) };
    }
    return this.#decoded.frame;
  }
}

export function createFileHandler(options: ResolvedOptions, format: PlaneFormat): Handler<FileTask, FileResult> {
  const handler = new FileHandler(options, format);
  // One at a time, since tasks share the engine's buffers, and a stack reads fastest with its pages in order.
  let previous: Promise<unknown> = Promise.resolve();
  return (task) => {
    const reply = previous.then(() => handler.handle(task)).catch(errorReply);
    previous = reply;
    return reply;
  };
}
