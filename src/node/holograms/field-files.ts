// Finds the fields that a command names, and reads them one at a time.
import { unsupported } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { openNpyNumbers, type NumberPages } from '../../formats/images/npy-numbers.js';
import type { HologramField } from '../../patterns/holograms/engine.js';
import { checkFieldSize } from '../../patterns/holograms/fields.js';
import { isModeName } from '../../patterns/holograms/modes.js';
import { listInputs } from '../files/list-inputs.js';
import { detectFileFormat, naming, openSource } from '../files/read.js';
import { greyValues } from '../../formats/images/grey-values.js';
import { readImageInfo, readImagePage } from '../images/read-image.js';

export interface FieldSource {
  readonly name: string;
  /** The files that it is read from. */
  readonly paths: readonly string[];
  read(): HologramField | Promise<HologramField>;
}

/** The pages of an amplitude or a phase. */
interface PartFile {
  readonly path: string;
  readonly pageCount: number;
  read(page: number): Promise<ArrayLike<number>>;
}

function pageName(path: string, page: number, pageCount: number): string {
  return pageCount > 1 ? `${path}, page ${page + 1}` : path;
}

async function openNumbers(path: string, array: Size): Promise<NumberPages> {
  const source = await openSource(path);
  return naming(path, () => {
    const pages = openNpyNumbers(source);
    checkFieldSize(pages, array);
    return pages;
  });
}

async function fieldsInFile(path: string, array: Size): Promise<FieldSource[]> {
  const format = await detectFileFormat(path);
  if (format !== undefined && format !== 'npy') {
    throw unsupported(`${path} is not an NPY array. Give a picture as \`amplitude\` or as \`phase\`.`);
  }
  const pages = await openNumbers(path, array);
  const { width, height, pageCount } = pages;
  return Array.from({ length: pageCount }, (_, page) => ({
    name: pageName(path, page, pageCount),
    paths: [path],
    read: () => ({ width, height, data: pages.readPage(page) }),
  }));
}

/** Modes by name, and arrays by file, folder or pattern. */
export async function findFields(inputs: readonly string[], array: Size): Promise<FieldSource[]> {
  const found: FieldSource[][] = [];
  for (const input of inputs) {
    if (isModeName(input)) found.push([{ name: input, paths: [], read: () => input }]);
    else if (input === '-') throw invalidOption('Fields cannot come from standard input. Name their files.');
    else for (const path of await listInputs([input])) found.push(await fieldsInFile(path, array));
  }
  return found.flat();
}

async function openPart(path: string, array: Size): Promise<PartFile> {
  if ((await detectFileFormat(path)) === 'npy') {
    const { dtype, pageCount, readPage } = await openNumbers(path, array);
    if (dtype.startsWith('complex'))
      throw unsupported(`${path} is complex. Give it as the field itself, with no flag.`);
    if (dtype !== 'uint8' && dtype !== 'uint16')
      return { path, pageCount, read: (page) => naming(path, () => readPage(page)) };
  }
  const { pageCount } = await readImageInfo(path);
  async function read(page: number): Promise<Float32Array> {
    const frame = await readImagePage(path, page, { mode: 'pattern' });
    return naming(path, () => {
      checkFieldSize(frame, array);
      return greyValues(frame, 2 * Math.PI);
    });
  }
  return { path, pageCount, read };
}

/** Either may be missing, and one of a single page goes with every page of the other. */
export async function findPolarFields(
  amplitudePath: string | undefined,
  phasePath: string | undefined,
  array: Size,
): Promise<FieldSource[]> {
  const amplitude = amplitudePath === undefined ? undefined : await openPart(amplitudePath, array);
  const phase = phasePath === undefined ? undefined : await openPart(phasePath, array);
  const parts = [amplitude, phase].filter((part) => part !== undefined);
  const count = Math.max(...parts.map(({ pageCount }) => pageCount));
  if (parts.some(({ pageCount }) => pageCount !== 1 && pageCount !== count)) {
    const counts = parts.map(({ path, pageCount }) => `${path} has ${pageCount} pages`).join(', but ');
    throw new MicromirrorError('SIZE_MISMATCH', `${counts}. Give as many of each, or one page for all.`);
  }
  const paths = parts.map(({ path }) => path);
  return Array.from({ length: count }, (_, page) => ({
    name: pageName(paths.join(' and '), page, count),
    paths,
    read: async () => ({
      width: array.width,
      height: array.height,
      amplitude: await amplitude?.read(page % amplitude.pageCount),
      phase: await phase?.read(page % phase.pageCount),
    }),
  }));
}
