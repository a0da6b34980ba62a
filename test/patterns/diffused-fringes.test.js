import { expect, test } from 'vitest';
import { generatePatterns } from '../../src/patterns/index.ts';
import { blurred, centresOf, mirrorsOf } from '../support/optics.js';

const PERIOD = 42;
const STEPS = 4;
const SIDE = 160;

/** The RMS error in radians, bias included, after a blur of sigma 3 and at least 24 points from the edges. */
function phaseError(set, { device, diamondShift }, degrees) {
  const isDiamond = device.endsWith('diamond');
  const unit = isDiamond ? Math.SQRT1_2 : 1;
  const points = centresOf(device, diamondShift).map(([x, y]) => Math.round(y / unit) * SIDE + Math.round(x / unit));
  const steps = [...set].map((planes) => {
    const grid = new Float64Array(SIDE * SIDE);
    mirrorsOf(planes).forEach((isOn, i) => (grid[points[i]] = isOn));
    return blurred(grid, SIDE, 3 / unit);
  });
  const radians = (degrees * Math.PI) / 180;
  let squares = 0;
  for (let y = 24; y < SIDE - 24; y++) {
    for (let x = 24; x < SIDE - 24; x++) {
      const turns = ((x * Math.cos(radians) + y * Math.sin(radians)) * unit) / PERIOD;
      const part = (wave) =>
        steps.reduce((sum, light, k) => sum + light[y * SIDE + x] * wave(2 * Math.PI * (k / STEPS - turns)), 0);
      squares += Math.atan2(part(Math.sin), part(Math.cos)) ** 2;
    }
  }
  return Math.sqrt(squares) / (SIDE - 48);
}

test.each([
  ['160x160', 'right'],
  ['80x160-diamond', 'right'],
  ['80x160-diamond', 'left'],
])('Floyd-Steinberg fringes on %s (%s) are within 0.008 rad', async (device, diamondShift) => {
  const options = { device, diamondShift, depth: 1, dither: 'floyd-steinberg', period: PERIOD, steps: STEPS };
  for (const [direction, degrees] of Object.entries({ columns: 0, rows: 90 })) {
    const set = await generatePatterns('phase-shift', { ...options, direction });
    expect(set.description.diffusionCorrected).toBe(true);
    expect(phaseError(set, options, degrees)).toBeLessThan(0.008);
  }
  for (const angle of [30, -110]) {
    expect(phaseError(await generatePatterns('grating', { ...options, angle }), options, angle)).toBeLessThan(0.008);
  }
});
