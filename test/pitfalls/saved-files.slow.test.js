// Files as Python, MATLAB, ImageJ and spreadsheets save them. Each is read right, draws a notice, or is refused.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseTimestamps } from '../../src/formats/text/timestamps.js';
import { unslice } from '../../src/index.js';
import { checkFiles, convertFiles, mergeShards, packFiles, readPlanesFolder } from '../../src/node/index.js';
import { parseSequence } from '../../src/patterns/index.js';
import { contentsOf } from '../node/batch/support.js';
import { ROOT, scratchFolder } from '../support/environment.js';

const saved = (name) => join(ROOT, 'test/fixtures/saved', name);

/** Each output frame's levels, and the run's notices. */
async function converted(name, options) {
  const out = scratchFolder();
  const { notices, manifest } = await convertFiles(saved(name), { out, workers: 0, ...options });
  const frames = [];
  for await (const planes of await readPlanesFolder(out)) frames.push([...(await unslice(planes))[0].data]);
  return { frames, pages: manifest.frames.map(({ page }) => page), notices: notices.map(({ message }) => message) };
}

const words = (text) => text.trim().split(/\s+/);

describe('a degamma table', () => {
  const through = (name) =>
    converted('ramp.png', { device: '256x2', color: 'mono', dither: 'none', degamma: saved(`curve-${name}`) });

  it.each(
    words(`clean.csv power-first.csv records-sorted-keys.json lists-sorted-keys.json percent-header.csv milliwatts.csv
      watts.csv nits.csv pandas-index.csv two-rows.csv pandas-columns.json semicolons-remarks.csv tabs-remarks.txt`),
  )('%s gives the clean curve in silence', async (name) => {
    const { frames, notices } = await through(name);
    expect([frames[0][96], frames[0][160], frames[0][255], notices]).toEqual([31, 92, 255, []]);
  });

  it.each([
    ['peak-1.02.csv', /degammaFullScale/],
    ['0-to-4096.csv', /degammaFullScale/],
    ['14-bit.csv', /degammaFullScale/],
    ['count-line.txt', /black is its brightest/],
    ['mean-sd.csv', /no codes/],
    ['stops-at-240.csv', /240, is taken as white/],
  ])('%s draws a notice', async (name, notice) => {
    expect((await through(name)).notices[0]).toMatch(notice);
  });

  it.each([
    ['error-in-code.csv', 6],
    ['error-row.csv', 4],
    ...words('german-error spill hashes error-trailing-comma pandas-nan').map((name) => [`${name}.csv`, 5]),
  ])('%s is refused at line %i', (name, line) => expect(through(name)).rejects.toThrow(`Line ${line} `));

  it('with a curve for each channel is kept through shards, resuming and a manifest as config', async () => {
    const options = { device: '64x48', degamma: saved('rgb-curve.txt'), workers: 0 };
    const [whole, first, second, merged, again] = Array.from({ length: 5 }, () => scratchFolder());
    const run = (more) => convertFiles(saved('six.npy'), { ...options, ...more });
    await run({ out: whole });
    expect((await run({ out: whole, resume: true })).resumedCount).toBe(6);
    await run({ out: first, shard: { number: 1, count: 2 } });
    await run({ out: second, shard: { number: 2, count: 2 } });
    await mergeShards([first, second], { out: merged });
    await convertFiles(saved('six.npy'), { config: join(whole, 'manifest.json'), out: again, workers: 0 });
    expect([contentsOf(merged), contentsOf(again)]).toEqual([contentsOf(whole), contentsOf(whole)]);
  });
});

describe('a timestamp file', () => {
  const timed = (name, fps = 50) =>
    converted('six.npy', { device: '8x8', mode: 'pattern', depth: 8, fps, timestamps: saved(`times-${name}`) });

  it.each(
    words(`clean.txt upper-ms.csv opencv.csv arduino.csv german.csv ns.csv title-exposure-ms.csv title-us-data-ms.csv
      remark-ms.csv meta.json minutes.csv ffprobe-csv.txt ffprobe-default.txt ffprobe.json bracket-header.csv
      time-first.csv one-row.csv`),
  )('%s gives 14 frames in silence', async (name) => {
    expect(await timed(name)).toMatchObject({ pages: [0, 1, 2, 2, 2, 3, 4, 4, 4, 4, 5, 5, 5, 5], notices: [] });
  });

  it("of bare milliseconds draws a notice, which is in the run's summary", async () => {
    expect((await timed('picamera2-pts.txt', 0.05)).notices).toEqual([expect.stringMatching(/20 s or more/)]);
  });

  it('is refused for a mistyped first row, which is no header', () => {
    const listed = 'FRAME,TIME (MS)\nabout 0,0\n1,20\n2,40\n3,100\n';
    expect(() => parseTimestamps(Buffer.from(listed))).toThrow('Line 2 has "about 0"');
  });

  it('from ffprobe is refused if it lists sound too, whose times would be taken for pictures', () => {
    const listed = 'media_type=video\npts_time=0\nmedia_type=audio\npts_time=0.02\nmedia_type=video\npts_time=0.04\n';
    expect(() => parseTimestamps(Buffer.from(listed))).toThrow(/-select_streams v/);
  });

  it.each([
    ['error-cell.csv', /Line 4 /],
    ['zero-then-epoch.csv', /88327500004 frames/],
  ])('%s is refused', (name, message) => expect(timed(name)).rejects.toThrow(message));
});

describe('a picture in pattern mode', () => {
  const shown = (name, depth) => converted(name, { device: '32x16', mode: 'pattern', depth });

  it.each([
    ...words('i64.npy f64.tif i32.tif v5.mat').map((name) => [name, 1, 0]),
    ...words('shaped-trunc.tif volumetric.tif a.npz').map((name) => [name, 6, 0]),
    ['stack2-planar.tif', 2, 0],
    ['stack3-gray-samples.tif', 3, 0],
    ['stack3.tif', 3, 1],
    ['stack4.tif', 4, 1],
    ['hwn.npy', 6, 1],
  ])('%s is %i masks, with %i notices', async (name, frameCount, noticeCount) => {
    const [mask] = (await shown('mask.png')).frames;
    const { frames, notices } = await shown(`image-${name}`);
    expect(mask.filter(Boolean)).toHaveLength(258);
    expect([frames[0], frames.length, notices.length]).toEqual([mask, frameCount, noticeCount]);
  });

  it('of float16 is exact', async () => {
    const ramp = Array.from({ length: 512 }, (_, i) => 8 * (i % 32) + (i >> 6));
    expect(await shown('image-f16-ramp.tif', 8)).toMatchObject({ frames: [ramp], notices: [] });
  });

  it.each([
    ['red-green.png', 1, /`color`.*unpack/],
    ['alpha-black.png', 1, /only in its transparency/],
    ['labels200.png', 1, /cut at 128.*`threshold`/],
    ['ramp-d1.png', 1, /`depth`.*`dither`/],
    ['12bit.png', 8, /12 bits/],
    ['14bit.tif', 8, /14 bits/],
    ['levels-0-63.png', 6, /6 bits/],
    ['q75-d8.jpg', 8, /JPEG is lossy/],
    ['q75-d8.jpg', 1, /JPEG is lossy.*cut at 128/],
  ])('%s at depth %i draws one notice', async (name, depth, notice) => {
    expect((await shown(`image-${name}`, depth)).notices).toEqual([expect.stringMatching(notice)]);
  });

  it('draws its notice from pack too, and a table of pixels gets advice that pack can follow', async () => {
    const pack = (name, device) => packFiles([saved(name)], { device, format: 'alp', out: scratchFolder() });
    expect((await pack('colours.png', '64x48')).notices).toEqual([expect.stringMatching(/`color`/)]);
    await expect(pack('image-mask.csv', '32x16')).rejects.toThrow(/as PNG, NPY or MAT/);
  });
});

describe('a stream or stack', () => {
  const plain = { device: '16x8', degamma: 'none', dither: 'none' };

  it.each([
    ['appended.npy', { device: '8x8' }, 6],
    ['mixed-repeat.y4m', { device: '16x8', fps: 60 }, 10],
    ['mixed-progressive.y4m', { device: '16x8' }, 1],
  ])('%s with %o has %i frames', async (name, options, count) => {
    expect((await converted(name, options)).frames).toHaveLength(count);
  });

  it('of luma alone follows `range`', async () => {
    const [levels] = (await converted('luma.y4m', { ...plain, range: 'limited' })).frames;
    expect(new Set(levels)).toEqual(new Set([0, 255]));
  });

  it("of woven 4:2:0 keeps each field's colour", async () => {
    const [levels] = (await converted('interlaced-420.y4m', { ...plain, deinterlace: 'off' })).frames;
    expect([...levels.slice(0, 3), ...levels.slice(48, 51)].map((level) => Math.round(level / 8))).toEqual([
      32, 0, 0, 0, 0, 32,
    ]);
  });
});

describe('a sequence file', () => {
  const parsed = (name) => parseSequence(readFileSync(saved(name)));

  it.each([
    ['sequence-matlab-one.json', 500],
    ['sequence-float.json', 1100],
  ])('%s exposes for %i µs', (name, exposureUs) => {
    const { defaults, steps } = parsed(name);
    expect({ ...defaults, ...steps[0] }).toMatchObject({ exposureUs });
  });

  it.each([
    ['sequence-key-twice.json', /"exposureUs" twice/],
    ['solution-key-twice.ini', /PAT_EXPOSURE is given twice/],
    ['sequence-many.json', /12000000/],
  ])('%s is refused', (name, message) => expect(checkFiles([], { sequence: saved(name) })).rejects.toThrow(message));

  it('is known as an .ini file after long comments', () => {
    const lines = readFileSync(saved('solution-key-twice.ini'), 'utf8').split('\n');
    const text = lines.toSpliced(52, 1).join('\n');
    expect(parseSequence('; a remark\n'.repeat(1000) + text)).toEqual(parseSequence(text));
  });
});

it.each([[[40, 60, 70]], [[50, 70, 75, 60, 100, 40]]])('the rising derating curve %j is refused', (deratingCurve) => {
  const figures = { device: 'dlp4710', ceramicCelsius: 55, incidentWatts: 9.4, dutyCycle: 95, deratingCurve };
  return expect(checkFiles([], figures)).rejects.toThrow(/rises/);
});
