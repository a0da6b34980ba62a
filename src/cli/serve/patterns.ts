// The calls `generate` and `hologram`.
import { join, sep } from 'node:path';
import { invalidOption } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { openNpyNumbers } from '../../formats/images/npy-numbers.js';
import { naming } from '../../node/files/read.js';
import { withFolderLock } from '../../node/files/folder-lock.js';
import { findFields, findPolarFields, type FieldSource } from '../../node/holograms/field-files.js';
import {
  checkFieldInputs,
  convertFields,
  HOLOGRAM_FOLDER_OPTIONS,
  POLAR_OPTIONS,
  writeHolograms,
} from '../../node/holograms/hologram-folder.js';
import { GENERATE_FOLDER_OPTIONS, generateFolder } from '../../node/patterns/generate-folder.js';
import type { PatternKind } from '../../patterns/generate/kinds.js';
import type { GenerateOptions } from '../../patterns/generate/options.js';
import { generatePatterns } from '../../patterns/generate/pattern-set.js';
import { createHologramEngine } from '../../patterns/holograms/engine.js';
import type { HologramOptions } from '../../patterns/holograms/options.js';
import { planesByteLength } from '../../pipeline/planes.js';
import { isPath, onlyInput, optionsOf, orArray, wrongInput, type Call } from './call.js';
import { checkReplySize, frameReply } from './frames.js';
import { MAX_DATA_BYTES } from './messages.js';
import { withTemporaryFiles } from './temporary-files.js';
import { WireArray } from './wire-array.js';

const FIELD_OPTIONS = {
  ...HOLOGRAM_FOLDER_OPTIONS,
  amplitude: orArray(POLAR_OPTIONS.amplitude),
  phase: orArray(POLAR_OPTIONS.phase),
};

function checkFormatIsUsed(format: string | undefined, out: string | undefined): void {
  if (format && !out)
    throw invalidOption('`format` is that of the files in a folder. Give `out` too, or leave it out.');
}

export const generate: Call = async (request) => {
  const kind = onlyInput(request, 'the kind of pattern') as PatternKind;
  if (!isPath(kind)) throw wrongInput(kind, 'the kind of pattern, such as "gray-code"');
  const { out, force, format, ...given } = await optionsOf(GENERATE_FOLDER_OPTIONS, request.options);
  checkFormatIsUsed(format, out);
  const options = given as GenerateOptions;
  const set = await generatePatterns(kind, options);
  request.notice(set.notices);
  const frameBytes = planesByteLength(set.layout);
  const written = out === undefined ? undefined : await generateFolder(kind, { ...options, out, force, format });
  const about = { patternSet: set.description, manifest: written?.manifest };
  if (written && set.length * frameBytes > MAX_DATA_BYTES) {
    request.notice(['The patterns are over 2 GiB, so they are in `out` and are not returned.']);
    return { ...about, frames: [] };
  }
  checkReplySize(set.length, frameBytes, 'Write them to a folder, with `out`.');
  return {
    ...about,
    frames: Array.from(set, (planes) => frameReply(planes, set.options.device, set.name(planes.index))),
  };
};

async function fieldsOf(input: unknown, position: number, size: Size): Promise<FieldSource[]> {
  if (isPath(input)) return findFields([input], size);
  if (!(input instanceof WireArray)) throw wrongInput(input, 'each field as an array, an NPY file or a mode');
  const name = `input ${position}`;
  const { width, height, pageCount, readPage } = await naming(name, () => openNpyNumbers(input.npyFile()));
  return Array.from({ length: pageCount }, (_, page) => ({
    name: pageCount > 1 ? `${name}, page ${page + 1}` : name,
    paths: [],
    read: () => ({ width, height, data: readPage(page) }),
  }));
}

/** Arrays are lent as files, so that their types mean what they do to the command. */
function withPolarFields<Result>(
  parts: Record<'amplitude' | 'phase', string | WireArray | undefined>,
  size: Size,
  step: (sources: FieldSource[]) => Promise<Result>,
): Promise<Result> {
  const files = Object.entries(parts).flatMap(([name, part]) =>
    part instanceof WireArray ? [[name, part.npyFile().read(0, Infinity)] as const] : [],
  );
  return withTemporaryFiles(files, async (folder) => {
    const [amplitude, phase] = Object.entries(parts).map(([name, part]) =>
      part instanceof WireArray ? join(folder, name) : part,
    );
    const sources = await findPolarFields(amplitude, phase, size);
    return step(sources.map((source) => ({ ...source, name: source.name.replaceAll(folder + sep, '') })));
  });
}

export const hologram: Call = async ({ inputs, options, notice }) => {
  const { out, force, format, amplitude, phase, ...settings } = await optionsOf(FIELD_OPTIONS, options);
  checkFormatIsUsed(format, out);
  const isPolar = (amplitude ?? phase) !== undefined;
  const names = inputs.map((input) => (isPath(input) ? input : 'array'));
  checkFieldInputs(names, isPolar, settings);
  const engine = await createHologramEngine(settings as HologramOptions);
  const { layout } = engine;

  async function make(sources: FieldSource[]): Promise<object> {
    checkReplySize(sources.length, planesByteLength(layout), 'Give fewer fields at a time.');
    const results = await convertFields(engine, sources);
    notice(results.flatMap(({ notices }) => notices));
    const manifest =
      out && (await withFolderLock(out, () => writeHolograms(engine, sources, results, { out, force, format })));
    const frames = results.map((result) => frameReply(result, engine.options.device, sources[result.index].name));
    return { frames, hologram: engine.hologram, manifest };
  }
  if (isPolar) return withPolarFields({ amplitude, phase }, layout, make);
  const found: FieldSource[][] = [];
  for (const [position, input] of inputs.entries()) found.push(await fieldsOf(input, position, layout));
  return make(found.flat());
};
