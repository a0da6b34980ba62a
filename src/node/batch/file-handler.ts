import { encodePlanes, type PlaneFormat } from '../../formats/planes/plane-files.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { FrameReport } from '../../pipeline/planes.js';
import { reportOf, type FrameJob } from '../../pool/frame-handler.js';
import type { OwnedFrame } from '../../pool/frame-transfer.js';
import { errorReply, type Handler, type Reply } from '../../pool/threads.js';
import { readImagePage } from '../images/read-image.js';
import type { ImagePage } from './sources.js';

export interface FileTask extends Omit<FrameJob, 'frame'> {
  readonly content: OwnedFrame | ImagePage;
}

export interface EncodedFrame {
  readonly report: FrameReport;
  readonly files: Uint8Array[];
  /** A streamed frame's buffer, sent back to carry another. */
  readonly spent?: ArrayBuffer;
}

/** The worker's side of a batch: it decodes, converts and encodes, and leaves the writing to the main thread. */
export function createFileHandler(options: ResolvedOptions, format: PlaneFormat): Handler<FileTask, EncodedFrame> {
  let engine: Engine | undefined;
  let decoded: (ImagePage & { frame: Frame }) | undefined;
  let planes: Uint8Array | undefined;

  /** Fields, eyes and repeats ask for one page several times running. */
  async function decode({ path, page }: ImagePage): Promise<Frame> {
    if (decoded?.path !== path || decoded.page !== page) {
      decoded = undefined;
      decoded = { path, page, frame: await readImagePage(path, page, { mode: options.mode }) };
    }
    return decoded.frame;
  }

  async function convert({ content, into, ...shown }: FileTask): Promise<Reply<EncodedFrame>> {
    engine ??= await createEngine(options);
    const [frame, spent] = 'path' in content ? [await decode(content)] : [content, content.data.buffer];
    const result = engine.convert(frame, { ...shown, into: into ?? planes });
    // Raw planes leave as the file itself. Any other format lets their buffer stay for the next frame.
    if (format !== 'raw') planes = result.data;
    const files = await encodePlanes(result, format);
    const owners = files.filter((file) => file.byteLength === file.buffer.byteLength);
    const transfer = [...owners.map((file) => file.buffer as ArrayBuffer), ...(spent ? [spent] : [])];
    return { value: { report: reportOf(result), files, spent }, transfer };
  }

  // One at a time, since tasks share the engine's buffers, and a stack reads fastest with its pages in order.
  let previous: Promise<unknown> = Promise.resolve();
  return (task) => {
    const reply = previous.then(() => convert(task)).catch(errorReply);
    previous = reply;
    return reply;
  };
}
