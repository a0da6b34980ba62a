import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasTool } from '../support/environment.js';
import { clamp, draw, expectClose, frameOf, levels, mapPixels, noise, pixelOf } from './reference.js';

/** As BT.2087 gives it, and its inverse as BT.2407 does. */
const TO_2020 = [0.6274, 0.3293, 0.0433, 0.0691, 0.9195, 0.0114, 0.0164, 0.088, 0.8956];
const TO_709 = [1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187];
const times = (m, v) => [0, 3, 6].map((i) => m[i] * v[0] + m[i + 1] * v[1] + m[i + 2] * v[2]);

const [M1, M2, C1, C2, C3] = [0.1593017578125, 78.84375, 0.8359375, 18.8515625, 18.6875];
const pq = (nits) => ((C1 + C2 * (nits / 1e4) ** M1) / (1 + C3 * (nits / 1e4) ** M1)) ** M2;
const nitsOf = (signal) => 1e4 * (Math.max(signal ** (1 / M2) - C1, 0) / (C2 - C3 * signal ** (1 / M2))) ** (1 / M1);
const sceneLight = (e) => (e <= 0.5 ? (e * e) / 3 : (Math.exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12);

function bt2390(nits, peak, sourcePeak) {
  if (peak >= sourcePeak) return Math.min(nits, peak);
  const [e, top] = [Math.min(pq(nits) / pq(sourcePeak), 1), pq(peak) / pq(sourcePeak)];
  const knee = Math.max(1.5 * top - 0.5, 0);
  const t = (e - knee) / (1 - knee);
  const spline =
    (2 * t ** 3 - 3 * t ** 2 + 1) * knee + (t ** 3 - 2 * t ** 2 + t) * (1 - knee) + (3 * t ** 2 - 2 * t ** 3) * top;
  return Math.min(nitsOf((e < knee ? e : spline) * pq(sourcePeak)), peak);
}

const hue = ([r, g, b]) => (Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b) * 180) / Math.PI;
const hueGap = (a, b) => Math.abs(((hue(a) - hue(b) + 540) % 360) - 180);

test.each([
  [1, 100, 1000],
  [9, 203, 4000],
  [129, 10, 10000],
  [257, 1000, 1000],
])(
  'PQ puts BT.2390 on the largest channel, after the gamut: %i wide, %i of %i cd/m2',
  async (width, peakNits, sourcePeakNits) => {
    const picture = noise(width, 7);
    const wanted = mapPixels(picture, (pixel) => {
      const nits = times(
        TO_709,
        pixel.map((code) => nitsOf(code / 255)),
      );
      const largest = Math.max(...nits, 1e-9);
      return nits.map((each) => clamp((255 * each * bt2390(largest, peakNits, sourcePeakNits)) / largest / peakNits));
    });
    for (const deep of [false, true]) {
      expectClose(await levels(frameOf(picture, deep), { degamma: 'pq', peakNits, sourcePeakNits }), wanted, 0.8);
    }
  },
);

test.each([100, 1000])('HLG at %i cd/m2 dims a colour that does not fit as a whole', async (peakNits) => {
  const picture = noise(131, 9);
  const gamma = 1.2 * 1.111 ** Math.log2(peakNits / 1000);
  const wanted = mapPixels(picture, (pixel) => {
    const scene = pixel.map((code) => sceneLight(code / 255));
    const gain = (0.2627 * scene[0] + 0.678 * scene[1] + 0.0593 * scene[2]) ** (gamma - 1);
    const light = times(TO_709, scene).map((each) => each * gain);
    return light.map((each) => clamp((255 * each) / Math.max(...light, 1)));
  });
  for (const deep of [false, true]) {
    expectClose(await levels(frameOf(picture, deep), { degamma: 'hlg', peakNits }), wanted, 0.6);
  }
});

test.each(['pq', 'hlg'])('%s keeps black and white exact under dither, from grey too', async (degamma) => {
  for (const channels of [1, 3]) {
    const picture = draw(64, 64, (x) => Array(channels).fill(x < 32 ? 0 : 255));
    const wanted = draw(64, 64, (x) => Array(3).fill(x < 32 ? 0 : 255));
    expectClose(await levels(frameOf(picture), { degamma, dither: 'ordered', peakNits: 400 }), wanted, 0);
  }
});

/** Red, blue, skin, orange, sky and leaf in BT.709 light, each at 100, 400 and 1000 cd/m2. */
const COLORS = [
  [1, 0, 0],
  [0, 0, 1],
  [1, 0.55, 0.38],
  [1, 0.3, 0.02],
  [0.2, 0.5, 1],
  [0.3, 1, 0.1],
];
const chart = draw(COLORS.length, 3, (x, y) =>
  times(TO_2020, COLORS[x]).map((light) => 255 * pq(light * [100, 400, 1000][y])),
);

test('bright PQ colours keep their hue, and skin does not go white', async () => {
  const shown = await levels(frameOf(chart, true), { degamma: 'pq' });
  expect(Math.max(...mapPixels(shown, (pixel, x) => hueGap(pixel, COLORS[x])).channels[0])).toBeLessThan(1);
  expect(pixelOf(shown, 2, 2)).toEqual([255, 140, 97]);
});

test.skipIf(!hasTool('ffmpeg'))("the hues are those of FFmpeg's tonemap", async ({ skip }) => {
  const frame = frameOf(chart, true);
  const filter =
    'format=gbrp16le,zscale=tin=smpte2084:pin=bt2020:min=gbr:m=gbr:t=linear:p=bt709:npl=100,format=gbrpf32le,tonemap=mobius:desat=0:peak=10';
  const args = `-v error -f rawvideo -pix_fmt rgb48le -s 6x3 -i - -vf ${filter} -f rawvideo -pix_fmt gbrpf32le -`;
  const { stdout, stderr } = spawnSync('ffmpeg', args.split(' '), { input: Buffer.from(frame.data.buffer) });
  if (/No such filter/.test(stderr)) skip();
  const theirs = (i) => [2, 0, 1].map((plane) => stdout.readFloatLE(4 * (18 * plane + i)));
  const shown = await levels(frame, { degamma: 'pq' });
  for (let i = 0; i < 18; i++) expect(hueGap(pixelOf(shown, i % 6, Math.floor(i / 6)), theirs(i))).toBeLessThan(1);
});
