import { checkOptions, invalidOption, required, text, type OptionsOf } from '../../common/option-table.js';
import { formatOption, type Manifest } from '../../formats/planes/manifest.js';
import { createHologramEngine, type HologramEngine } from '../../patterns/holograms/engine.js';
import { isModeName } from '../../patterns/holograms/modes.js';
import { HOLOGRAM_OPTIONS, type HologramDescription, type HologramOptions } from '../../patterns/holograms/options.js';
import type { ConvertResult } from '../../pipeline/planes.js';
import { withFolderLock } from '../files/folder-lock.js';
import { OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { createPlanesWriter, type PlanesWriterOptions } from '../files/planes-writer.js';
import { naming } from '../files/read.js';
import { takeProgress, type ProgressHook } from '../progress.js';
import { findFields, findPolarFields, type FieldSource } from './field-files.js';

export const POLAR_OPTIONS = {
  amplitude: text('FILE', "a grey picture or an array of the field's amplitude (default: the same everywhere)"),
  phase: text('FILE', 'a grey picture whose range is one turn, or an array of floats in radians (default: 0)'),
};

export const HOLOGRAM_FOLDER_OPTIONS = {
  ...HOLOGRAM_OPTIONS,
  ...OUTPUT_FOLDER_OPTIONS,
  format: formatOption,
  ...POLAR_OPTIONS,
};

/** The options of `hologramFolder`. */
export type HologramFolderOptions = OptionsOf<typeof HOLOGRAM_FOLDER_OPTIONS> &
  ProgressHook & { device: string; out: string };

/** What `hologramFolder` wrote. */
export interface HologramFolder {
  readonly manifest: Manifest & { readonly hologram: HologramDescription };
  readonly notices: readonly string[];
}

export function checkFieldInputs(
  inputs: readonly string[],
  isPolar: boolean,
  { waist, center }: Pick<HologramOptions, 'waist' | 'center'>,
): void {
  if (!Array.isArray(inputs) || !inputs.every((input) => typeof input === 'string' && input)) {
    throw invalidOption('The inputs must be a list of NPY files or of modes such as "lg:0,1".');
  }
  if (isPolar === inputs.length > 0) {
    throw invalidOption(
      isPolar
        ? '`amplitude` and `phase` are the field, so leave the other inputs out.'
        : 'Name a field: an NPY file, a mode such as lg:0,1 or hg:2,1, or `amplitude` and `phase` pictures.',
    );
  }
  if ((waist ?? center) !== undefined && !inputs.some(isModeName)) {
    throw invalidOption('`waist` and `center` are for named modes, such as lg:0,1. Leave them out.');
  }
}

export async function convertFields(
  engine: HologramEngine,
  sources: readonly FieldSource[],
  report?: (done: number, total: number) => void,
): Promise<ConvertResult[]> {
  const results: ConvertResult[] = [];
  for (const [index, source] of sources.entries()) {
    const field = await source.read();
    const convert = (): ConvertResult => engine.convert(field, { index });
    results.push(typeof field === 'string' ? convert() : await naming(source.name, convert));
    report?.(index + 1, sources.length);
  }
  return results;
}

/** Call it within `withFolderLock`. */
export async function writeHolograms(
  { options, hologram }: HologramEngine,
  sources: readonly FieldSource[],
  results: readonly ConvertResult[],
  folder: PlanesWriterOptions,
): Promise<HologramFolder['manifest']> {
  const inputs = [...new Set(sources.flatMap((source) => source.paths))];
  const writer = await createPlanesWriter(options, { ...folder, inputs, extra: { hologram } });
  for (const result of results) await writer.add(result, { source: sources[result.index].name });
  return { ...(await writer.finish()), hologram };
}

/** Writes a hologram for each field in NPY files, and for each named mode, as a planes folder that pack reads. */
export async function hologramFolder(
  inputs: readonly string[],
  options: HologramFolderOptions,
): Promise<HologramFolder> {
  const [report, given] = takeProgress(options);
  const { out: givenOut, force, format, amplitude, phase, ...settings } = checkOptions(HOLOGRAM_FOLDER_OPTIONS, given);
  const isPolar = (amplitude ?? phase) !== undefined;
  checkFieldInputs(inputs, isPolar, settings);
  const out = required(givenOut, 'out', 'a new folder named holograms');
  const engine = await createHologramEngine(settings as HologramOptions);
  const { layout } = engine;
  const sources = await (isPolar ? findPolarFields(amplitude, phase, layout) : findFields(inputs, layout));

  return withFolderLock(out, async () => {
    // A hologram is far smaller than its field. All are made before any is written, so a bad field leaves no folder.
    const results = await convertFields(engine, sources, report);
    const manifest = await writeHolograms(engine, sources, results, { out, force, format });
    return { manifest, notices: results.flatMap(({ notices }) => notices) };
  });
}
