import { resolve } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { checkOption, type OptionSpec } from '../../common/option-table.js';
import { illuminationOfNpy, illuminationOfPicture } from '../../formats/images/illumination-map.js';
import { ILLUMINATION_OPTIONS, type Illumination } from '../../pipeline/light/illumination.js';
import { detectFileFormat, naming, openSource } from '../files/read.js';

const { illumination: mapOption } = ILLUMINATION_OPTIONS;

/** The `illumination` option where there are files: it also takes a path. */
export const illuminationOrFileOption: OptionSpec<Illumination | string> = {
  ...mapOption,
  expected: `the path of a grey picture or an NPY array, or ${mapOption.expected}`,
  accept: (value) => (typeof value === 'string' && value !== '' ? value : mapOption.accept(value)),
};

async function readMap(path: string): Promise<Illumination> {
  if ((await detectFileFormat(path)) === 'npy') {
    const source = await openSource(path);
    return naming(path, () => illuminationOfNpy(source));
  }
  const { readImageInfo, readImagePage } = await import('./read-image.js');
  const [info, frame] = [await readImageInfo(path), await readImagePage(path, 0, { mode: 'pattern' })];
  return naming(path, () => illuminationOfPicture(frame, info.pageCount));
}

/** Reads the file that the option names: by its path, or as a manifest records it. Any other value passes through. */
export async function loadIllumination(given: Illumination | string | undefined): Promise<Illumination | undefined> {
  const { file, checksum, data }: Partial<Illumination> = typeof given === 'string' ? { file: given } : { ...given };
  if (file === undefined || data) return given as Illumination | undefined;
  const values = await readMap(file);
  const map = await naming(file, () => checkOption('illumination', mapOption, { ...values, file: resolve(file) }));
  if (checksum === undefined || checksum === map.checksum) return map;
  throw new MicromirrorError(
    'MANIFEST_MISMATCH',
    `${file} has changed since the manifest was written. Restore it, or name it as \`illumination\` to use it as it is.`,
  );
}
