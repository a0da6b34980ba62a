import { checkOptions, required, type OptionsOf } from '../../common/option-table.js';
import { encodePng } from '../../formats/images/png-encode.js';
import { formatOption, type Manifest } from '../../formats/planes/manifest.js';
import type { PatternKind } from '../../patterns/generate/kinds.js';
import { GENERATE_OPTIONS, type GenerateOptions } from '../../patterns/generate/options.js';
import { generatePatterns, pictureOf } from '../../patterns/generate/pattern-set.js';
import type { PatternSetDescription } from '../../patterns/generate/plan.js';
import { withFolderLock } from '../files/folder-lock.js';
import { createPlanesWriter } from '../files/planes-writer.js';
import { OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { takeProgress, type ProgressHook } from '../progress.js';

const FOLDER_OPTIONS = {
  ...OUTPUT_FOLDER_OPTIONS,
  format: { ...formatOption, help: "the planes' files (default: png; raw beside one PNG for grey or colour patterns)" },
};

export const GENERATE_FOLDER_OPTIONS = {
  device: GENERATE_OPTIONS.device,
  ...FOLDER_OPTIONS,
  ...(GENERATE_OPTIONS as Omit<typeof GENERATE_OPTIONS, 'device'>),
};

/** The options of `generateFolder`. */
export type GenerateFolderOptions = GenerateOptions & OptionsOf<typeof FOLDER_OPTIONS> & ProgressHook & { out: string };

/** What `generateFolder` wrote. */
export interface GeneratedFolder {
  readonly manifest: Manifest & { readonly patternSet: PatternSetDescription };
  readonly notices: readonly string[];
}

/** Writes a pattern set as a planes folder that preview, pack and decode all read, with one PNG per pattern. */
export async function generateFolder(kind: PatternKind, options: GenerateFolderOptions): Promise<GeneratedFolder> {
  const [report, given] = takeProgress(options);
  const { out, force, format, ...patternOptions } = checkOptions(GENERATE_FOLDER_OPTIONS, given);
  const set = await generatePatterns(kind, patternOptions as GenerateOptions);
  // Nobody can view a sinusoid as eight files of one bit. Its planes go in one raw file, and its picture beside them.
  const isBinary = set.layout.planes.length === 1;
  const extra = { patternSet: set.description };
  const path = required(out, 'out', 'a new folder named patterns');
  return withFolderLock(path, async () => {
    const writer = await createPlanesWriter(set.options, {
      out: path,
      force,
      format: format ?? (isBinary ? 'png' : 'raw'),
      extra,
    });
    for (const planes of set) {
      const picture = isBinary ? undefined : await encodePng(await pictureOf(planes, set.options.depth));
      await writer.add(planes, { source: set.name(planes.index), picture });
      report(planes.index + 1, set.description.length);
    }
    return { manifest: { ...(await writer.finish()), ...extra }, notices: set.notices };
  });
}
