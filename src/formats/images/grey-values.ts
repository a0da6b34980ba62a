import { unsupported } from '../../common/bytes.js';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import { frameByteLength } from '../../pipeline/pixel-formats.js';

/** A decoded picture's stored values, scaled so that one more than white is `range`. Grey may be stored as RGB. */
export function greyValues(frame: Frame, range: number): Float32Array {
  const { width, height, format } = frame;
  const isDeep = format.endsWith('le');
  const bytes = frameBytes(frame);
  const samples = isDeep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
  const step = frameByteLength(format, 1, 1) / samples.BYTES_PER_ELEMENT;
  const scale = range / (isDeep ? 65536 : 256);
  const values = new Float32Array(width * height);
  for (let i = 0, at = 0; i < values.length; i++, at += step) {
    if (step >= 3 && (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2])) {
      throw unsupported('This picture has colour, where one value a pixel is needed. Save one channel of it as grey.');
    }
    values[i] = samples[at] * scale;
  }
  return values;
}
