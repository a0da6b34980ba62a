import { createHologramEngine } from '../../dist/patterns.js';

const SIZE = { width: 1920, height: 1080 };

/** The same vortex as in peers.py, as complex64. */
function vortex() {
  const data = new Float32Array(2 * SIZE.width * SIZE.height);
  for (let i = 0; i < data.length / 2; i++) {
    const x = ((i % SIZE.width) - 959.5) / 300;
    const y = (Math.floor(i / SIZE.width) - 539.5) / 300;
    data[2 * i] = x * Math.exp(-x * x - y * y);
    data[2 * i + 1] = y * Math.exp(-x * x - y * y);
  }
  return { ...SIZE, data };
}

export default async () => {
  const field = vortex();
  const lee = await createHologramEngine({ device: 'dlp6500' });
  const superpixel = await createHologramEngine({ device: 'dlp6500', method: 'superpixel' });
  return [
    {
      name: 'Lee hologram of a 1080p complex64 field',
      run: () => lee.convert(field),
      peer: { name: 'NumPy', python: 'lee' },
      target: 3,
    },
    { name: 'Superpixel hologram of the same field', run: () => superpixel.convert(field) },
    { name: 'Lee hologram of a named mode at 1080p', run: () => lee.convert('lg:1,2') },
  ];
};
