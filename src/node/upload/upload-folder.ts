import { dirname, join } from 'node:path';
import { checkCallbacks } from '../progress.js';
import { checkArgument, OBJECT } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, pickOptions, type OptionsOf } from '../../common/option-table.js';
import type { ProgressOptions } from '../../drivers/progress.js';
import {
  checkUploadable,
  describeErase,
  SEQUENCE_UPLOAD_OPTIONS,
  uploadSequence,
} from '../../drivers/upload-sequence.js';
import type { UploadReport } from '../../drivers/upload/uploader.js';
import type { Violation } from '../../model/log.js';
import { checkPacked } from '../../sequences/check/sequence.js';
import type { PackedSequence } from '../../sequences/manifest.js';
import { naming } from '../files/read.js';
import { manifestPathOf, readPackedFolder } from '../sequences/packed-folder.js';
import { chooseDestination, openDestination } from './destination.js';
import { UPLOAD_FOLDER_OPTIONS } from './options.js';

/** The options of `uploadFolder`. An erase needs `yes`, or a `confirm` that answers true to its description. */
export type UploadFolderOptions = OptionsOf<typeof UPLOAD_FOLDER_OPTIONS> &
  ProgressOptions & {
    /** Is given the description of an erase, and answers true to allow it. `yes` takes its place. */
    readonly confirm?: (erase: string) => boolean | Promise<boolean>;
    /** Hears each notice as it arises, some before anything is sent. */
    readonly onNotice?: (message: string) => void;
  };

/** What `uploadFolder` did. */
export interface UploadFolderResult extends UploadReport {
  readonly to: 'usb' | 'i2c' | 'model';
  /** The rules that the model saw broken. */
  readonly violations: readonly Violation[];
  /** In a dry run, a line for each transfer, as `Recorder.lines` gives them; else null. */
  readonly transfers: readonly string[] | null;
}

const UNTRIED = "micromirror's drivers follow TI's public code, but have not been tried on a board.";

function brokenLimits(packed: PackedSequence): string[] {
  const broken = checkPacked(packed).findings.filter(({ status }) => status === 'broken');
  return broken.map(({ message }) => `A limit is broken. ${message}`);
}

/** Sends a folder that `pack` wrote to a board, the model or a dry run, and starts it. */
export async function uploadFolder(folder: string, options: UploadFolderOptions = {}): Promise<UploadFolderResult> {
  const { confirm, onNotice, onProgress, ...rest } = checkArgument('options', OBJECT, options);
  checkCallbacks({ confirm, onNotice, onProgress });
  const given = checkOptions(UPLOAD_FOLDER_OPTIONS, rest);
  const { device, startOnly, dryRun, yes } = given;
  const packed = await readPackedFolder(folder);
  const { manifest } = packed;
  if (device && device !== manifest.device) {
    throw invalidOption(`${folder} was packed for ${manifest.device}, and \`device\` is ${device}.`);
  }
  await naming(folder, () => checkUploadable(manifest, given));
  const to = chooseDestination(manifest, given);
  const early = [...(to === 'model' || dryRun ? [] : [UNTRIED]), ...brokenLimits(packed)];

  const manifestPath = await manifestPathOf(folder);
  const inputs = [manifestPath, ...manifest.files.map((name) => join(dirname(manifestPath), name))];
  const { transport, holdsData, finish } = await openDestination(to, manifest, given, inputs);
  try {
    for (const notice of early) onNotice?.(notice);
    const erased = holdsData && !startOnly && !yes ? describeErase(manifest) : undefined;
    const erase = erased && given.flash ? `This replaces ${given.flash}, the model's flash.` : erased;
    if (erase && !confirm) throw new MicromirrorError('CANCELLED', `${erase} Give \`yes\` to go ahead.`);
    if (erase && (await confirm?.(erase)) !== true) throw new MicromirrorError('CANCELLED', 'Nothing was erased.');
    const report = await uploadSequence(packed, transport, {
      ...pickOptions(SEQUENCE_UPLOAD_OPTIONS, given),
      onProgress,
    });
    for (const notice of report.notices) onNotice?.(notice);
    return {
      ...report,
      notices: [...early, ...report.notices],
      to,
      violations: [],
      transfers: null,
      ...(await finish?.()),
    };
  } finally {
    await transport.close?.();
  }
}
