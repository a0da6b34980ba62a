import { parsePackManifest } from '../sequences/manifest-reader.js';
import { checkProgress } from './progress.js';
import { MicromirrorError } from '../common/errors.js';
import { choice, describeValue, flag, invalidOption, pickOptions } from '../common/option-table.js';
import type { PackedSequence, PackManifest } from '../sequences/manifest.js';
import { SEQUENCE_OPTIONS } from '../sequences/options.js';
import { RECEIVERS } from './dlpc900-sequence.js';
import { checkTransport, type Transport } from './transport.js';
import { DLPC347X_UPLOADER } from './upload/dlpc347x.js';
import { DLPC350_UPLOADER } from './upload/dlpc350.js';
import { DLPC900_UPLOADER } from './upload/dlpc900.js';
import type { SequenceUploadOptions, Uploader, UploadReport } from './upload/uploader.js';

export const SEQUENCE_UPLOAD_OPTIONS = {
  startOnly: flag('leave the flash alone and start what an earlier upload put there, as after a power cycle'),
  ignoreLimits: flag('DLPC347x: upload even if the controller says that it does not support the times'),
  passes: { ...SEQUENCE_OPTIONS.passes, help: 'DLPC900: show the sequence this many times (default: as packed)' },
  receiver: choice(RECEIVERS, 'DLPC900: where streamed frames come in (default: the one that is on, else hdmi)'),
};

function unsupported(message: string): MicromirrorError {
  return new MicromirrorError('UNSUPPORTED_FORMAT', message);
}

const UPLOADERS: readonly Uploader[] = [DLPC350_UPLOADER, DLPC900_UPLOADER, DLPC347X_UPLOADER];

function findUploader(manifest: PackManifest): Uploader | undefined {
  return UPLOADERS.find(({ table }) => manifest[table]);
}

/** The uploader for a sequence. Refuses one that no command can put on its board, before the board is touched. */
export function uploaderOf(manifest: PackManifest): Uploader {
  const { device, packFormat, patterns, fps } = manifest;
  const uploader = findUploader(manifest);
  if (!uploader) {
    throw unsupported(
      `There is no upload of ${packFormat} files to the ${device}. Load them with the board's own software.`,
    );
  }
  const refusal = uploader.refusal?.(manifest);
  if (refusal) throw unsupported(refusal);
  if (fps === null && packFormat !== uploader.storedFormat) {
    throw unsupported(
      `The ${device} cannot load ${packFormat} files. Pack again with --format ${uploader.storedFormat}, or with --fps to stream them.`,
    );
  }
  if (patterns.some((pattern) => pattern.exposureUs === null)) {
    throw unsupported('The sequence was packed without timing, so it cannot be played. Pack again with --exposure-us.');
  }
  return uploader;
}

/** Throws if the sequence cannot be uploaded, or if its board would ignore one of the options. */
export function checkUploadable(manifest: PackManifest, options: SequenceUploadOptions = {}): void {
  const { ownOptions, startOnlyRefusal } = uploaderOf(manifest);
  const { startOnly, ...others } = pickOptions(SEQUENCE_UPLOAD_OPTIONS, options);
  if (startOnly && startOnlyRefusal) throw invalidOption(`\`startOnly\` cannot work here: ${startOnlyRefusal}`);
  const own = ['ignoreLimits', ...(ownOptions?.(manifest) ?? [])];
  const stray = Object.keys(others).find((name) => !own.includes(name));
  if (!stray) return;
  const kind = manifest.fps === null ? 'stored' : 'streamed';
  throw invalidOption(`\`${stray}\` has no effect on ${kind} patterns for the ${manifest.device}. Leave it out.`);
}

/** What uploading the sequence would erase from a board's flash, for asking first; undefined if nothing. */
export function describeErase(manifest: PackManifest): string | undefined {
  parsePackManifest(manifest);
  return findUploader(manifest)?.describeErase(manifest);
}

/** Sends a packed sequence over a transport and starts it. It erases flash without asking: see `describeErase`. */
export async function uploadSequence(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions = {},
): Promise<UploadReport> {
  if (!packed?.manifest || !(packed.files instanceof Map)) {
    throw invalidOption(`Give what packPatterns or readPackedFolder returns, not ${describeValue(packed)}.`);
  }
  checkTransport(transport);
  checkProgress(options);
  const manifest = parsePackManifest(packed.manifest);
  checkUploadable(manifest, options);
  const outcome = await uploaderOf(manifest).upload(packed, transport, options);
  const report: UploadReport = {
    device: manifest.device,
    patterns: manifest.patterns.length,
    bytes: 0,
    verified: 'no',
    notices: [],
    ...outcome,
  };
  return transport.dryRun ? { ...report, verified: 'no' } : report;
}
