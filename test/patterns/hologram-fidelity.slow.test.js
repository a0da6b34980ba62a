import { describe, expect, test } from 'vitest';
import { createHologramEngine } from '../../src/patterns/index.ts';
import { centresOf, fidelity, fieldOf, mirrorsOf } from '../support/optics.js';

const gauss = (x, y, waist) => Math.exp(-(x * x + y * y) / waist ** 2);

describe.each(['224x224', '160x320-diamond'])('on %s', (device) => {
  const centres = centresOf(device);
  test.each([
    ['gaussian', 'lee', 0.998, (x, y) => [gauss(x, y, 40)]],
    ['lg:0,1', 'lee', 0.998, (x, y) => [Math.hypot(x, y) * gauss(x, y, 40), Math.atan2(y, x)]],
    ['lg:0,1', 'superpixel', 0.995, (x, y) => [Math.hypot(x, y) * gauss(x, y, 40), Math.atan2(y, x)]],
  ])('%s by %s has a fidelity above %f', async (mode, method, least, valueAt) => {
    const engine = await createHologramEngine({ device, method, waist: 40 });
    const mirrors = mirrorsOf(engine.convert(mode));
    expect(fidelity(fieldOf(device, valueAt), mirrors, centres, engine.hologram.carrier)).toBeGreaterThan(least);
  });
});
