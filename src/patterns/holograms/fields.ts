import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';
import { checkSize, formatSize, type Size } from '../../common/size.js';
import { allocateField, elementBytes, peakOf, type PlacedField, type Surface } from './surface.js';

/** A field with a value for each mirror, in reading order. */
export interface ComplexField extends Size {
  /** Real and imaginary parts in turn, as NumPy's complex64 and complex128 are stored; or real parts alone. */
  readonly data: Float32Array | Float64Array;
}

/** A field as an amplitude and a phase for each mirror, in reading order. */
export interface PolarField extends Size {
  /** In any unit; not intensity. The default is the same everywhere. */
  readonly amplitude?: ArrayLike<number>;
  /** In radians. The default is 0. */
  readonly phase?: ArrayLike<number>;
}

export function invalidField(message: string): MicromirrorError {
  return new MicromirrorError('INVALID_FRAME', message);
}

export function checkFieldSize(field: Size, array: Size): void {
  checkSize(field);
  if (formatSize(field) === formatSize(array)) return;
  const isTransposed = field.width === array.height && field.height === array.width;
  throw new MicromirrorError(
    'SIZE_MISMATCH',
    `The field is ${formatSize(field)}, but the device has ${formatSize(array)} mirrors. ` +
      `${isTransposed ? 'Transpose it' : 'Pad or crop it'} to ${array.height} rows of ${array.width} values.`,
  );
}

function placeComplex({ workspace, width, height }: Surface, { data }: ComplexField): PlacedField {
  const count = width * height;
  if (!/^\[object Float(32|64)Array]$/.test(Object.prototype.toString.call(data))) {
    throw invalidField(`A field's data must be a Float32Array or a Float64Array, not ${describeValue(data)}.`);
  }
  if (data.length !== count && data.length !== 2 * count) {
    throw invalidField(`The field's data has ${data.length} numbers. Give ${2 * count}, or ${count} real parts.`);
  }
  const partBytes = data.BYTES_PER_ELEMENT;
  const field = allocateField(workspace, count, partBytes === 8);
  if (data.length === 2 * count) workspace.write(field.at, data);
  else {
    workspace.bytes.fill(0, field.at, field.at + count * elementBytes(field.isDouble));
    workspace.kernels.copyFilePixels(
      workspace.put(data),
      partBytes,
      0,
      field.at,
      2 * partBytes,
      0,
      count,
      1,
      partBytes,
    );
  }
  return field;
}

function placePolar({ workspace, width, height }: Surface, given: PolarField): PlacedField {
  const count = width * height;
  const [amplitudes, phases] = (['amplitude', 'phase'] as const).map((name) => {
    const values = given[name] ?? new Float32Array(count).fill(name === 'amplitude' ? 1 : 0);
    if (values.length !== count) throw invalidField(`The field's ${name} has ${values.length} numbers. Give ${count}.`);
    return workspace.put(values instanceof Float32Array ? values : new Float32Array(values));
  });
  const field = allocateField(workspace, count, false);
  workspace.kernels.fieldFromPolar(amplitudes, phases, field.at, count);
  return field;
}

/** Checks a caller's field, and copies it in. */
export function placeField(surface: Surface, field: ComplexField | PolarField): PlacedField {
  const { data, amplitude, phase } = (field ?? {}) as Partial<ComplexField> & PolarField;
  if (!data === !(amplitude ?? phase)) {
    throw invalidField('A field is { width, height, data }, or { width, height, amplitude, phase }, or "lg:0,1".');
  }
  checkFieldSize(field, surface);
  return data ? placeComplex(surface, field as ComplexField) : placePolar(surface, field);
}

/** The field's largest magnitude. Refuses a field that has none. */
export function checkedPeak({ workspace, width, height }: Surface, field: PlacedField): number {
  const peak = peakOf(workspace, field, width * height);
  if (peak > 0) return peak;
  if (peak === 0)
    throw invalidField('The field is zero everywhere, so every mirror would be off. Give one with light.');
  const Parts = field.isDouble ? Float64Array : Float32Array;
  const parts = new Parts(workspace.bytes.buffer as ArrayBuffer, field.at, 2 * width * height);
  const index = parts.findIndex((part) => !Number.isFinite(part)) >> 1;
  if (index < 0) throw invalidField("The field's values are too large to square. Scale them down.");
  throw invalidField(
    `The field is NaN or infinite at row ${Math.floor(index / width)}, column ${index % width}. ` +
      'Replace such values, for example with numpy.nan_to_num.',
  );
}
