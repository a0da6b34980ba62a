import { randomBytes } from '../support/environment.js';
import { clamp, draw } from './reference.js';

export const KR_KB = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] };

/** A frame of YCbCr noise, its planes as pictures, and the RGB that it stands for. */
export function ycbcrCase(format, width, height, seed, properties, field) {
  const bits = format.includes('10') ? 10 : 8;
  const stepX = format.includes('444') ? 1 : 2;
  const stepY = format.includes('420') || format === 'nv12' ? 2 : 1;
  const [chromaWidth, chromaHeight] = [Math.ceil(width / stepX), Math.ceil(height / stepY)];
  const plane = (count, salt) =>
    Array.from(new Uint16Array(randomBytes(2 * count, seed + salt).buffer), (v) => v % 2 ** bits);
  const [luma, cb, cr] = [plane(width * height, 1), ...[2, 3].map((salt) => plane(chromaWidth * chromaHeight, salt))];

  let samples = [...luma, ...cb, ...cr];
  if (format === 'nv12') samples = [...luma, ...cb.flatMap((value, i) => [value, cr[i]])];
  if (format.length === 7 && format.endsWith('422')) {
    samples = cb.flatMap((u, i) => {
      const at = Math.floor(i / chromaWidth) * width + 2 * (i % chromaWidth);
      const [y0, y1] = [luma[at], luma[at + 1] ?? 0];
      return format === 'yuyv422' ? [y0, u, y1, cr[i]] : [u, y0, cr[i], y1];
    });
  }

  const lerp = (position, last, at) => {
    const p = clamp(position, 0, last);
    return at(Math.floor(p)) * (1 - (p % 1)) + at(Math.ceil(p)) * (p % 1);
  };
  const chromaAt = (values, x, y) => {
    const column = stepX === 1 ? x : (x - (properties.chromaSiting === 'center' ? 0.5 : 0)) / 2;
    const inRow = (row) => lerp(column, chromaWidth - 1, (i) => values[row * chromaWidth + i]);
    if (stepY === 1) return inRow(y);
    const top = properties.chromaSiting === 'top-left' ? 0 : 0.5;
    if (!field) return lerp((y - top) / 2, chromaHeight - 1, inRow);
    return lerp((y - top - 2 * (y % 2)) / 4, chromaHeight / 2 - 1, (row) => inRow(2 * row + (y % 2)));
  };
  const [kr, kb] = KR_KB[properties.matrix];
  const unit = 2 ** (bits - 8);
  const isFull = properties.range === 'full';
  const toRgb = (y, ...chroma) => {
    const grey = isFull ? y / (2 ** bits - 1) : (y / unit - 16) / 219;
    const [u, v] = chroma.map((value) => (value - 128 * unit) / (isFull ? 2 ** bits - 1 : 224 * unit));
    const [r, b] = [grey + 2 * (1 - kr) * v, grey + 2 * (1 - kb) * u];
    return [r, (grey - kr * r - kb * b) / (1 - kr - kb), b].map((value) => clamp(255 * value));
  };
  return {
    toRgb,
    wanted: draw(width, height, (x, y) => toRgb(luma[y * width + x], chromaAt(cb, x, y), chromaAt(cr, x, y))),
    planes: {
      luma: { width, height, channels: [luma] },
      chroma: { width: chromaWidth, height: chromaHeight, channels: [cb, cr] },
    },
    steps: [stepX, stepY],
    frame: { data: (bits === 8 ? Uint8Array : Uint16Array).from(samples), width, height, format, ...properties },
  };
}
