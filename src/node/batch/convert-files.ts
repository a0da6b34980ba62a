import { invalidOption, type OptionsOf } from '../../common/option-table.js';
import type { Manifest } from '../../formats/planes/manifest.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { listInputs, passedOverNotice } from '../files/list-inputs.js';
import { checkCallbacks } from '../progress.js';
import { loadSettings, STANDARD_STREAM, type CONVERT_FILES_OPTIONS, type ConvertSettings } from './convert-settings.js';
import { runBatch, type BatchHooks, type BatchTally } from './run-batch.js';
import { withVideoOptions } from './video-inputs.js';

/** The options of the `convert` command, with callbacks and an abort signal. */
export type ConvertFilesOptions = OptionsOf<typeof CONVERT_FILES_OPTIONS> & BatchHooks;

/** What `convertFiles` did. */
export interface ConvertSummary extends BatchTally {
  readonly out: string;
  readonly options: ResolvedOptions;
  /** Null when the planes went to standard output. */
  readonly manifest: Manifest | null;
}

function checkHooks({ signal, ...callbacks }: BatchHooks): void {
  checkCallbacks(callbacks);
  if (signal && typeof signal.addEventListener !== 'function') {
    throw invalidOption("`signal` must be an AbortSignal, such as an AbortController's signal.");
  }
}

async function findInputs(
  inputs: string | readonly string[],
  { stream }: ConvertSettings,
  { onNotice }: BatchHooks,
): Promise<string[]> {
  const skipped: string[] = [];
  const paths = await listInputs(inputs, {
    accept: stream.pixelFormat ? 'any' : 'images',
    onSkip: (path) => skipped.push(path),
  });
  if (paths.indexOf(STANDARD_STREAM) !== paths.lastIndexOf(STANDARD_STREAM)) {
    throw invalidOption('Standard input can be read only once. Give "-" once.');
  }
  if (skipped.length > 0) onNotice?.(passedOverNotice(skipped));
  return paths;
}

/** Converts files, folders, globs or "-" to a folder of planes, as the `convert` command does. */
export async function convertFiles(
  inputs: string | readonly string[],
  options: ConvertFilesOptions,
): Promise<ConvertSummary> {
  const { onProgress, onNotice, signal, ...given } = options ?? {};
  const hooks = { onProgress, onNotice, signal };
  checkHooks(hooks);
  const loaded = await loadSettings(given);
  for (const { source, message } of loaded.notices) onNotice?.(`${source}: ${message}`);
  const paths = await findInputs(inputs, loaded, hooks);
  const settings = await withVideoOptions(paths, loaded);
  const tally = await runBatch(paths, settings, hooks);
  const notices = [...loaded.notices.map((notice) => ({ ...notice, frameCount: 0 })), ...tally.notices];
  return { out: settings.out, options: settings.options, ...tally, notices };
}
