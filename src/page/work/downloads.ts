// The tasks that go through every frame: packing, checking and the two archives.
import { Zip, ZipDeflate } from 'fflate';
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { SourceNotices } from '../../common/source-notices.js';
import { getDevice } from '../../devices/devices.js';
import { encodePlanes, type PlaneFormat } from '../../formats/planes/plane-files.js';
import {
  createManifest,
  frameFileNames,
  frameRecord,
  MANIFEST_FILE,
  type FrameRecord,
} from '../../formats/planes/manifest.js';
import { drawSequenceTiming } from '../../model/trace/sequence-timing.js';
import type { PatternInput } from '../../sequences/pack/inputs.js';
import { formatsOf } from '../../sequences/resolve.js';
import { packPatterns, type PackResult } from '../../sequences/pack/pack.js';
import { withFilesRead } from '../file-options.js';
import type { Job, Settings } from '../job.js';
import { openFrames, type Frames } from './frames.js';
import { planeLayout, planesByteLength } from '../../pipeline/planes.js';

export type SequenceFacts = Omit<PackResult, 'files'> & { readonly timingSvg: string | undefined };

/** A tab holds all of it in memory, and a plain zip counts its files in 16 bits. */
const MAX_BYTES = 1e9;
const MAX_PLANES = 60_000;

async function openAll(job: Job): Promise<Frames> {
  const frames = await openFrames(job);
  const layout = planeLayout(frames.options);
  const byteLength = frames.length * planesByteLength(layout);
  if (byteLength <= MAX_BYTES && frames.length * layout.planes.length <= MAX_PLANES) return frames;
  throw new MicromirrorError(
    'TOO_LARGE',
    `These ${frames.length} frames (${Math.ceil(byteLength / 1e6)} MB of planes) are too many for a page. Use the command line.`,
  );
}

async function packAs(job: Job, settings: Settings): Promise<PackResult> {
  const frames = await openAll(job);
  const heard = new SourceNotices();
  let hasLedDrive = false;
  async function* patterns(): AsyncGenerator<PatternInput> {
    for (let index = 0; index < frames.length; index++) {
      const picture = await frames.planes(index);
      hasLedDrive ||= picture.ledDrive.some((drive) => drive !== 1);
      const name = frames.origin(index).source;
      // The notices of an only frame are shown beside it already.
      if (frames.length > 1) for (const notice of picture.notices) heard.add(name, notice);
      yield { name, picture: { ...picture, notices: [] } as typeof picture };
    }
  }
  const packed = await packPatterns(patterns(), {
    ...(await withFilesRead(settings)),
    device: job.device,
    ignoreLimits: true,
  });
  const notice = "A board's pattern files hold no LED drive. Turn CAIC off for planes that will be played from them.";
  const notices = [
    ...(hasLedDrive ? [notice] : []),
    ...heard.list(),
    ...packed.notices,
    ...(packed.report.notices ?? []),
  ];
  return { ...packed, notices: [...new Set(notices)] };
}

/** A pattern block holds only stripes. Unless it was asked for, other pictures are streamed as frames. */
export async function pack(job: Job, settings: Settings): Promise<PackResult> {
  try {
    return await packAs(job, settings);
  } catch (error) {
    if (settings.format || formatsOf(getDevice(job.device))[0] !== 'pattern-block') throw error;
    const packed = await packAs(job, { ...settings, format: 'bmp' });
    const notices = [`These are streamed as bmp frames, since a pattern block cannot take them. ${messageOf(error)}`];
    if (!packed.report.ok && (await openFrames(job)).options.color === 'rgb') {
      notices.push('Streamed patterns all share one LED, so set `color` to mono. Ordinary video needs no packing.');
    }
    return { ...packed, notices: [...notices, ...packed.notices] };
  }
}

export async function describeSequence(job: Job, settings: Settings): Promise<SequenceFacts> {
  const { manifest, report, notices } = await pack(job, settings);
  const timingSvg = manifest.patterns[0].exposureUs === null ? undefined : drawSequenceTiming({ manifest });
  return { manifest, report, notices, timingSvg };
}

/** A zip of one folder. */
class Archive {
  readonly #folder: string;
  readonly #parts: BlobPart[] = [];
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.#parts.push(chunk as Uint8Array<ArrayBuffer>);
  });

  constructor(folder: string) {
    this.#folder = folder;
  }

  add(name: string, bytes: Uint8Array): void {
    const file = new ZipDeflate(`${this.#folder}/${name}`, { level: name.endsWith('.png') ? 0 : 1 });
    this.#zip.add(file);
    file.push(bytes, true);
  }

  finish(manifest: object): Blob {
    this.add(MANIFEST_FILE, new TextEncoder().encode(`${JSON.stringify(manifest, null, 2)}\n`));
    this.#zip.end();
    return new Blob(this.#parts, { type: 'application/zip' });
  }
}

export async function zipPlanes(job: Job, format: PlaneFormat): Promise<Blob> {
  const frames = await openAll(job);
  const archive = new Archive('planes');
  const records: FrameRecord[] = [];
  for (let index = 0; index < frames.length; index++) {
    const result = await frames.planes(index);
    const [files, contents] = [frameFileNames(index, result, format), await encodePlanes(result, format)];
    files.forEach((name, i) => archive.add(name, contents[i]));
    const bytes = contents.reduce((sum, { length }) => sum + length, 0);
    records.push(frameRecord(result, { ...frames.origin(index), files, bytes }));
  }
  return archive.finish(createManifest(frames.options, format, records, frames.extra));
}

export async function zipBoard(job: Job, settings: Settings): Promise<Blob> {
  const { manifest, files } = await pack(job, settings);
  const archive = new Archive('board');
  for (const [name, bytes] of files) archive.add(name, bytes);
  return archive.finish(manifest);
}
