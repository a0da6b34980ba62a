// A plain packer, from the formulas of BT.601, BT.709 and BT.2020. It returns samples unrounded, in file order.

const LUMA = { bt601: [0.299, 0.587, 0.114], bt709: [0.2126, 0.7152, 0.0722], bt2020: [0.2627, 0.678, 0.0593] };

function grid(width, height, valuesAt) {
  return Array.from({ length: width * height }, (_, i) => valuesAt(i % width, Math.floor(i / width))).flat();
}

/** `samples` are those of an rgb24 or rgb48le frame, and `top` is their white. */
export function referencePack({ samples, top, width, height }, format, matrix, range) {
  const rgb = (x, y) => {
    const at = (Math.min(y, height - 1) * width + Math.min(Math.max(x, 0), width - 1)) * 3;
    return [0, 1, 2].map((i) => samples[at + i] / top);
  };
  const weights = LUMA[matrix];
  const luma = (x, y) => rgb(x, y).reduce((sum, value, i) => sum + value * weights[i], 0);

  const packed = {
    gray: (x, y) => [luma(x, y)],
    ya: (x, y) => [luma(x, y), 1],
    rgb: rgb,
    bgr: (x, y) => rgb(x, y).reverse(),
    rgba: (x, y) => [...rgb(x, y), 1],
    bgra: (x, y) => [...rgb(x, y).reverse(), 1],
  }[/^[a-z]+/.exec(format)[0]];
  if (format === 'rgb565le') return grid(width, height, (x, y) => rgb(x, y).map((value, i) => value * [31, 63, 31][i]));
  if (packed) return grid(width, height, packed).map((value) => value * (format.endsWith('le') ? 65535 : 255));

  const step = format.endsWith('10le') ? 4 : 1;
  const white = 256 * step - 1;
  const yCode = (x, y) => (range === 'full' ? luma(x, y) * white : (16 + 219 * luma(x, y)) * step);
  const [stepX, stepY] = /444/.test(format) ? [1, 1] : /422/.test(format) ? [2, 1] : [2, 2];
  const chromaCode = (channel) => (column, row) => {
    const at = (x, y) => (rgb(x, y)[channel] - luma(x, y)) / (2 - 2 * weights[channel]);
    const across = (x, y) => (stepX === 1 ? at(x, y) : (at(x - 1, y) + 2 * at(x, y) + at(x + 1, y)) / 4);
    const value = (across(column * stepX, row * stepY) + across(column * stepX, row * stepY + stepY - 1)) / 2;
    return Math.min(white, 128 * step + value * (range === 'full' ? white : 224 * step));
  };
  const [cb, cr] = [chromaCode(2), chromaCode(0)];
  const chromaGrid = (valuesAt) => grid(Math.ceil(width / stepX), Math.ceil(height / stepY), valuesAt);
  if (format === 'yuyv422') return chromaGrid((x, y) => [yCode(2 * x, y), cb(x, y), yCode(2 * x + 1, y), cr(x, y)]);
  if (format === 'uyvy422') return chromaGrid((x, y) => [cb(x, y), yCode(2 * x, y), cr(x, y), yCode(2 * x + 1, y)]);
  if (format === 'nv12') return [...grid(width, height, yCode), ...chromaGrid((x, y) => [cb(x, y), cr(x, y)])];
  return [...grid(width, height, yCode), ...chromaGrid(cb), ...chromaGrid(cr)];
}
