import { describe, expect, test } from 'vitest';
import { convert, draw, expectClose, frameOf, levelsOf, mapPixels, mean, noise, resize } from './reference.js';

const LIGHT = { scaleIn: 'light', fit: 'stretch' };

/** Thin white strokes on black, as in small text. */
const strokes = mapPixels(noise(150, 96, 1, 1), ([value]) => (value > 215 ? [255, 255, 255] : [0, 0, 0]));
const stripes = (width, height, period) => draw(width, height, (x) => (x % period === 0 ? 255 : 0));

/** The mean light on the screen, channel by channel and over all subframes, as a share of white. */
async function meanLight(frame, options) {
  const result = await convert(frame, options);
  const subframes = [...new Set(result.planes.map(({ subframe }) => subframe))].map((i) => levelsOf(result, i));
  return subframes[0].channels.map(
    (_, c) => (mean(subframes.map(({ channels }) => mean(channels[c]))) * result.ledDrive[c]) / 255,
  );
}

const expectWithinOnePercent = (actual, wanted) => expect(Math.abs(actual / wanted - 1)).toBeLessThan(0.01);

test.each([false, true])('area gives each mirror the mean light under it (16-bit: %s)', async (deep) => {
  const picture = noise(61, 33);
  const light = mapPixels(picture, (pixel) => pixel.map((code) => 255 * (code / 255) ** 2.2));
  const result = await convert(frameOf(picture, deep), { ...LIGHT, device: '25x19', filter: 'area', dither: 'none' });
  expectClose(levelsOf(result), resize(light, 'area', 25, 19), 0.6);
});

describe('thin strokes keep their light', () => {
  const wanted = mean(strokes.channels[0]) / 255;

  test('which they lose on codes', async () => {
    expect((await meanLight(frameOf(strokes), { device: '50x32' }))[0]).toBeLessThan(0.5 * wanted);
  });

  test.each([
    { device: '50x32' },
    { device: '131x85', filter: 'lanczos' },
    { device: '190x100', filter: 'bilinear' },
    { device: '60x70-diamond' },
    { device: '50x60-diamond', pixelShift: 'four-way' },
    { device: '40x30', pixelShift: 'four-way' },
    { device: '50x32', color: 'mono' },
    { device: '50x32', caic: 'power' },
    { device: '50x32', depth: 8, mode: 'pattern', degamma: 2.2, dither: 'ordered', filter: 'bicubic' },
  ])('with %j', async (options) =>
    expectWithinOnePercent((await meanLight(frameOf(strokes), { ...LIGHT, ...options }))[0], wanted),
  );

  test('under keystone', async () => {
    const options = { ...LIGHT, device: '150x96', keystoneCorners: [12, 0, 138, 0, 150, 96, 0, 96] };
    const fine = draw(150, 96, (x, y) => ((x + 2 * y) % 5 === 0 ? 255 : 0));
    expectWithinOnePercent((await meanLight(frameOf(fine), options))[0], (0.2 * 138) / 150);
  });
});

test.each([
  { degamma: 'pq' },
  { degamma: 'hlg' },
  { labb: 1 },
  { adjustRed: [30, 0.5, 0.8] },
  { color: 'mono' },
  { agc: true },
])('with %j, the shrunken picture is as bright as the whole one', async (options) => {
  const frame = frameOf(mapPixels(noise(96, 64), (pixel, x) => pixel.map((code) => (x < 48 ? code / 2 : code))));
  const [whole, shrunk] = [
    await meanLight(frame, options),
    await meanLight(frame, { ...LIGHT, ...options, device: '41x27' }),
  ];
  whole.forEach((light, channel) => expectWithinOnePercent(shrunk[channel], light));
});

test.each([2, 3, 5])('stripes of period %i keep their light at a ratio that locks on to them', async (period) => {
  for (const width of [48, 72, 96, 150]) {
    const [light] = await meanLight(frameOf(stripes(120, 64, period)), { ...LIGHT, device: `${width}x64` });
    expectWithinOnePercent(light, 1 / period);
  }
});

test.each([16, 60, 100])(
  'keystone that takes %i columns from each side leaves no bands in fine stripes',
  async (inset) => {
    const options = {
      ...LIGHT,
      device: '400x40',
      dither: 'none',
      keystoneCorners: [inset, 0, 400 - inset, 0, 400, 40, 0, 40],
    };
    const [shown] = levelsOf(await convert(frameOf(stripes(400, 40, 2)), options)).channels;
    // The eye is taken as a Hann window 24 mirrors wide.
    const seen = draw(140, 30, (x, y) =>
      mean(
        Array.from({ length: 24 }, (_, i) => shown[(y + 5) * 400 + 118 + x + i] * (1 - Math.cos((Math.PI * i) / 12))),
      ),
    );
    expectClose(
      seen,
      draw(140, 30, () => 127.5),
      4,
    );
  },
);

test('where nothing is scaled, or pixels are only picked, the planes are those of codes', async () => {
  const frame = frameOf(noise(40, 20));
  for (const options of [{}, { device: '40x30' }, { device: '30x10', filter: 'nearest' }]) {
    expect((await convert(frame, { scaleIn: 'light', ...options })).data).toEqual((await convert(frame, options)).data);
  }
});
