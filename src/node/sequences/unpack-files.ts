import { basename, dirname } from 'node:path';
import { checkOptions, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { encodePng } from '../../formats/images/png-encode.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import type { PackedSequence } from '../../sequences/manifest.js';
import { sequenceToJson } from '../../sequences/sequence-file.js';
import { UNPACK_OPTIONS, type OpenFile } from '../../sequences/unpack/files.js';
import { unpackOpenFiles, unpackPatterns } from '../../sequences/unpack/unpack.js';
import { withFolderLock } from '../files/folder-lock.js';
import { listInputs } from '../files/list-inputs.js';
import { openOutputFolder, OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { openSource } from '../files/read.js';
import { takeProgress, type ProgressHook } from '../progress.js';
import { isPackedFolder, manifestPathOf, readPackedFolder } from './packed-folder.js';
import { discardingOnFailure } from './stored-files.js';

export const UNPACK_FILES_OPTIONS = { ...OUTPUT_FOLDER_OPTIONS, ...UNPACK_OPTIONS };
/** The flags of `unpack`. */
export type UnpackFilesOptions = OptionsOf<typeof UNPACK_FILES_OPTIONS> & ProgressHook & { out: string };

/** What `unpackFiles` wrote. */
export interface UnpackFilesResult {
  /** A PNG for each pattern. */
  readonly files: readonly string[];
  readonly notices: readonly string[];
}

/** The folder, if the inputs are one that pack wrote, its manifest, or all its files as a shell lists them. */
async function packedFolderOf(inputs: readonly string[]): Promise<string | undefined> {
  if (inputs.length === 1) return (await isPackedFolder(inputs[0])) ? inputs[0] : undefined;
  const folder = dirname(inputs[0] ?? '');
  if (!inputs.every((input) => dirname(input) === folder)) return undefined;
  const names = inputs.map((input) => basename(input));
  // Beside its images, the block of a DLPC350 holds them a second time.
  const isWhole =
    names.includes(MANIFEST_FILE) || (names.includes('image-block.bin') && names.includes('image-000.splc'));
  return isWhole && (await isPackedFolder(folder)) ? folder : undefined;
}

async function readSource(inputs: readonly string[]): Promise<[PackedSequence | OpenFile[], paths: string[]]> {
  const folder = Array.isArray(inputs) && inputs.length > 0 ? await packedFolderOf(inputs) : undefined;
  if (folder !== undefined) return [await readPackedFolder(folder), [await manifestPathOf(folder)]];
  const paths = await listInputs(inputs, { accept: 'any' });
  if (paths.includes('-')) throw invalidOption('Board files cannot come from standard input. Name files or a folder.');
  const files: OpenFile[] = [];
  for (const path of paths) files.push([path, await openSource(path)]);
  return [files, paths];
}

/** Writes a PNG for each pattern of a packed folder or of board files, and a sequence file that packs them again. */
export async function unpackFiles(inputs: readonly string[], options: UnpackFilesOptions): Promise<UnpackFilesResult> {
  const [report, given] = takeProgress(options);
  const { out, force, ...rest } = checkOptions(UNPACK_FILES_OPTIONS, given);
  const path = required(out, 'out', 'patterns');
  const [source, paths] = await readSource(inputs);
  return withFolderLock(path, async () => {
    const unpacked = 'manifest' in source ? unpackPatterns(source, rest) : unpackOpenFiles(source, rest);
    const folder = await openOutputFolder(path, { force, inputs: paths, willWrite: [MANIFEST_FILE] });
    const files: string[] = [];
    const sizes = new Set<string>();
    await discardingOnFailure(folder, async () => {
      for await (const { name, frame } of unpacked) {
        await folder.stage(name, await encodePng(frame));
        files.push(name);
        sizes.add(formatSize(frame));
        report(files.length, unpacked.length);
      }
    });
    await folder.finish(MANIFEST_FILE, { ...sequenceToJson(unpacked.sequence), files });
    const unused =
      'manifest' in source ? Object.keys(rest).filter((name) => name !== 'device' && name !== 'count') : [];
    const notices = unused.map((name) => `\`${name}\` is not needed: the manifest says how the patterns are packed.`);
    const device = getDevice(required(unpacked.sequence.defaults.device, 'device', 'dlp4500'));
    sizes.delete(formatSize(device));
    for (const size of sizes)
      notices.push(`An image is ${size}, but ${device.id} is ${formatSize(device)}. Check \`device\`.`);
    return { files, notices };
  });
}
