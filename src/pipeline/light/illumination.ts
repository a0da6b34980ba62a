// The options that correct uneven light, and the measured map that they take.
import { MicromirrorError } from '../../common/errors.js';
import { flag, real, type OptionSpec } from '../../common/option-table.js';
import { checkSize, type Size } from '../../common/size.js';

/** The measured intensity on each mirror, or with a calibration on each camera pixel. */
export interface Illumination extends Size {
  /** A number for each, in reading order and in any linear unit. A manifest leaves them out. */
  readonly data?: ArrayLike<number>;
  /** Set when the options are resolved, so that a resumed run can tell one map from another. */
  readonly checksum?: string;
  /** The file that it was read from, if any. */
  readonly file?: string;
}

/** FNV-1a on words, in two lanes with different primes. */
function checksumOf(values: Float32Array): string {
  const words = new Int32Array(values.buffer);
  let [low, high] = [0x811c9dc5, 0x811c9dc5];
  for (let i = 0; i < words.length; i++) {
    low = Math.imul(low ^ words[i], 0x1000193);
    high = Math.imul(high ^ (high >>> 15) ^ words[i], 0x5bd1e995);
  }
  return [high, low].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}

/** Copies the values, so that the caller's array may change. */
function acceptIllumination(value: unknown): Illumination | undefined {
  const { width, height, data, checksum, file } = Object(value) as Illumination;
  if (!Number.isInteger(width) || !Number.isInteger(height)) return undefined;
  checkSize({ width, height });
  const about = { width, height, ...(typeof file === 'string' && { file }) };
  if (data === undefined) return typeof checksum === 'string' ? { ...about, checksum } : undefined;
  if (data?.length !== width * height) return undefined;
  const values = new Float32Array(data);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new MicromirrorError(
      'INVALID_FRAME',
      `The illumination is ${values[i]} at row ${Math.floor(i / width)}, column ${i % width}. Give 0 where there is no light.`,
    );
  }
  return { ...about, checksum: checksumOf(values), data: values };
}

const illumination: OptionSpec<Illumination> = {
  help: 'correct uneven light: the measured intensity on each mirror, or with a calibration a camera picture',
  placeholder: 'FILE',
  expected: '{ width, height, data }, with one number for each mirror, such as a grey frame',
  accept: acceptIllumination,
};

export const ILLUMINATION_OPTIONS = {
  illumination,
  illuminationLevel: real(
    0.001,
    1,
    "the intensity of white, as a share of the illumination's peak (default: that of the dimmest lit mirror)",
  ),
  coherent: flag('take the square root of each duty, for a laser behind a pinhole'),
};

/** A duty needs a dither where a pattern has few levels, and diffusion gives the flattest light. */
export function illuminationDefaults(given: {
  mode?: string;
  depth?: number;
  illumination?: Illumination;
  coherent?: boolean;
}): { dither?: 'floyd-steinberg' } {
  const { mode, depth = 1, illumination: map, coherent } = given;
  return (map || coherent) && mode === 'pattern' && depth < 8 ? { dither: 'floyd-steinberg' } : {};
}

/** Options as a manifest holds them: the map's size, checksum and file, without its values. */
export function withoutIlluminationData<Options extends { illumination: Illumination | null }>(
  options: Options,
): Options {
  if (!options.illumination) return options;
  const { width, height, file, checksum } = options.illumination;
  return { ...options, illumination: { width, height, ...(file && { file }), checksum } };
}
