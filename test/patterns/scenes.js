// Quick models of a camera, for tests that need every pixel of a small picture.
import { generatePatterns } from '../../src/patterns/index.ts';
import { perfectCaptures } from './support.js';

export function seeded(seed) {
  let state = seed * 7919 + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * `sees(x, y)` gives the column and row that a pixel looks at, or null in a shadow. Light is interpolated between
 * mirror centres, and `noise` is its deviation in levels.
 */
export function photograph(pictures, { width, height, sees, gain = 0.6, ambient = 20, noise = 2, gamma = 1 }) {
  const random = seeded(1);
  const places = Array.from({ length: width * height }, (_, i) => sees(i % width, Math.floor(i / width)));
  const curve = Float32Array.from({ length: 256 }, (_, level) => 255 * (level / 255) ** gamma);
  return pictures.map((picture) => {
    const at = (x, y) =>
      x < 0 || y < 0 || x >= picture.width || y >= picture.height ? 0 : curve[picture.data[y * picture.width + x]];
    const data = new Uint8ClampedArray(width * height);
    for (let i = 0; i < data.length; i++) {
      let light = 0;
      if (places[i]) {
        const x = Math.floor(places[i][0]);
        const y = Math.floor(places[i][1]);
        const s = places[i][0] - x;
        const t = places[i][1] - y;
        light = (1 - t) * ((1 - s) * at(x, y) + s * at(x + 1, y)) + t * ((1 - s) * at(x, y + 1) + s * at(x + 1, y + 1));
      }
      data[i] = ambient + gain * light + 2 * noise * (random() + random() + random() - 1.5);
    }
    return { data, width, height, format: 'gray' };
  });
}

export async function scan(kind, options, scene) {
  const set = await generatePatterns(kind, options);
  const pictures = await perfectCaptures(set);
  return { description: set.description, pictures, captures: photograph(pictures, scene) };
}
