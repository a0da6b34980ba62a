import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { inFile, MicromirrorError } from '../../common/errors.js';
import { imageUseOf, type ImageUse } from '../../formats/images/image-use.js';
import { writeFileAtomic } from '../files/write.js';
import { STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import type { FrameBuffers } from './frame-buffers.js';
import { inputLabel, openInput, openReader, type OpenInput } from './open-input.js';
import type { InputPicture, SourcePicture } from './picture.js';
import { hashFile } from './source-hash.js';
import { streamPictures } from './stream-pictures.js';
import { videoPictures } from './video-inputs.js';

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

async function* imagePictures(
  path: string,
  byteLength: number | undefined,
  use: ImageUse,
): AsyncGenerator<InputPicture> {
  const { imageInfoFor } = await import('../images/read-image.js');
  const { pageCount, timestampsUs, durationUs } = await imageInfoFor(path, use);
  let hashing: Promise<string> | undefined;
  for (let page = 0; page < pageCount; page++) {
    const timestampUs = pageCount > 1 ? timestampsUs?.[page] : undefined;
    const endUs = timestampsUs?.[page + 1] ?? durationUs;
    yield {
      page: pageCount > 1 ? page : undefined,
      content: { path, page, use },
      timestampUs,
      durationUs: timestampUs === undefined || endUs === undefined ? undefined : endUs - timestampUs,
      progress: (page + 1) / pageCount,
      ahead: page === 0 ? { pictureCount: pageCount, durationUs: pageCount > 1 ? durationUs : undefined } : undefined,
      fingerprint: () => String(byteLength),
      hash: pageCount > 1 ? () => (hashing ??= hashFile(path)) : undefined,
    };
  }
}

/** The pictures of every input in turn. Only headers are read of files whose pixels a worker can read itself. */
export class Sources implements AsyncIterable<SourcePicture> {
  readonly #paths: readonly string[];
  readonly #settings: ConvertSettings;
  readonly #buffers: FrameBuffers | undefined;
  /** What the current input is read from: a file, a pipe or FFmpeg. */
  #reader: { close(): void } | undefined;
  #spoolFolder: string | undefined;
  #isClosed = false;

  /** Without `buffers`, each frame of a pipe has a buffer of its own for good. */
  constructor(paths: readonly string[], settings: ConvertSettings, buffers?: FrameBuffers) {
    this.#buffers = buffers;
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
        const reader = (this.#reader = openReader(path));
        const input = await openInput(path, reader, this.#settings);
        if (this.#isClosed) return;
        if (input.kind === 'image' && input.byteLength === undefined) file = await this.#spool(input, i);
        for await (const picture of this.#picturesOf(input, file)) {
          page = picture.page === undefined ? undefined : picture.page + 1;
          const laterCount = names.length - i - 1;
          const ahead = picture.ahead && { ...picture.ahead, pictureCount: picture.ahead.pictureCount + laterCount };
          yield { ...picture, source, label, ahead, progress: share(picture.progress) };
        }
      } catch (error) {
        if (!(error instanceof MicromirrorError) || error.code === 'INVALID_OPTION') throw inFile(label, error);
        const content = nameFault(error, label, file);
        yield { source, label, page, content, progress: share(1), fingerprint: () => error.code };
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

  #picturesOf(input: OpenInput, path: string): AsyncIterable<InputPicture> {
    const { kind, container, byteLength } = input;
    if (kind === 'image') return imagePictures(path, byteLength, imageUseOf(this.#settings.options));
    if (!container) return streamPictures(input, this.#settings.stream, this.#buffers);
    this.#reader?.close();
    const onStart = (decoder: { close(): void }): void => {
      this.#reader = decoder;
      if (this.#isClosed) decoder.close();
    };
    return videoPictures({ path, container }, this.#settings, {
      byteLength: byteLength ?? 0,
      buffers: this.#buffers,
      onStart,
    });
  }

  /** Image decoders seek, and workers open their pages by path. */
  async #spool(input: OpenInput, number: number): Promise<string> {
    this.#spoolFolder ??= mkdtempSync(join(tmpdir(), 'micromirror-'));
    const path = join(this.#spoolFolder, String(number));
    await writeFileAtomic(path, input.chunks);
    return path;
  }
}
