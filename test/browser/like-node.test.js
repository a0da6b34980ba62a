/* global library */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createEngine, packFrame } from '../../dist/index.js';
import { readImage } from '../../dist/node.js';
import { randomBytes, ROOT, scratchFolder } from '../support/environment.js';
import { describeLibrary, sha256 } from './support.js';

const fixture = (name) => join(ROOT, 'test/fixtures/browser', name);
const rgbOf = async (frame) => [...(await packFrame(frame, { pixelFormat: 'rgb24' }))];
const readFile = (page, path, mode) =>
  page.evaluate(
    ([bytes, mode]) => library.readImage(new Blob([bytes]), { mode }),
    [new Uint8Array(readFileSync(path)), mode],
  );

/** The first frame of a video file, as a page would take it. */
function readVideo(page, name) {
  return page.evaluate(
    async (bytes) => {
      const video = Object.assign(document.createElement('video'), { src: URL.createObjectURL(new Blob([bytes])) });
      await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
      return (await library.readImage(new VideoFrame(video)))[0];
    },
    new Uint8Array(readFileSync(fixture(name))),
  );
}

function readSamples(page, data, init) {
  return page.evaluate(
    async ([data, init]) => (await library.readImage(new VideoFrame(data, { timestamp: 0, ...init })))[0],
    [data, init],
  );
}

describeLibrary('a browser reads as Node does', (open) => {
  test('the colour profile of a JPEG, a WebP or a PNG is applied in video mode only', async () => {
    const [page, folder] = [await open(), scratchFolder()];
    const flat = () => sharp({ create: { width: 16, height: 16, channels: 3, background: '#d75d20' } });
    const kinds = [
      ['jpeg', 'p3'],
      ['webp', 'p3'],
      ['png', 'p3'],
      ['jpeg', 'srgb'],
    ];
    for (const [format, profile] of kinds) {
      const path = join(folder, `${profile}.${format}`);
      await flat()
        .withIccProfile(profile)
        .toFormat(format, format === 'png' ? {} : { quality: 100, lossless: true })
        .toFile(path);
      for (const mode of ['video', 'pattern']) {
        const [[read], [expected]] = [await readFile(page, path, mode), await readImage(path, { mode })];
        expect(await rgbOf(read), `${path} ${mode}`).toEqual(await rgbOf(expected));
      }
    }
  });

  test("a canvas's half-clear pixels are laid over black once, as are those of a buffer", async () => {
    const page = await open();
    const frames = await page.evaluate(async () => {
      const drawn = (colorSpace, fillStyle) => {
        const context = Object.assign(new OffscreenCanvas(1, 1).getContext('2d', { colorSpace }), { fillStyle });
        context.fillRect(0, 0, 1, 1);
        return new VideoFrame(context.canvas, { timestamp: 0 });
      };
      const init = { format: 'RGBA', codedWidth: 1, codedHeight: 1, timestamp: 0 };
      const all = [
        drawn('srgb', '#ffffff80'),
        drawn('srgb', '#c8643280'),
        drawn('display-p3', '#c86432'),
        new VideoFrame(Uint8Array.of(128, 100, 50, 128), init),
      ];
      return (await Promise.all(all.map((video) => library.readImage(video)))).flat();
    });
    expect(await Promise.all(frames.map(rgbOf))).toEqual([
      [128, 128, 128],
      [100, 50, 25],
      [200, 100, 50],
      [64, 50, 25],
    ]);
  });

  test('a turned HLG video keeps its stored samples', async () => {
    const page = await open();
    const [level, turned] = [await readVideo(page, 'hlg.mp4'), await readVideo(page, 'hlg-portrait.mp4')];
    const convert = async (frame, rotate) =>
      sha256((await createEngine({ device: '32x64', degamma: 'hlg', rotate })).convert(frame).data);
    expect(turned).toMatchObject({ format: 'yuv420p10le', matrix: 'bt2020', width: 32, height: 64 });
    expect(await convert(turned, 0)).toBe(await convert(level, 270));
  });

  test.each([
    ['I420', 'yuv420p', 1.5],
    ['NV12', 'nv12', 1.5],
    ['I422', 'yuv422p', 2],
    ['I444', 'yuv444p', 3],
  ])('%s is turned and flipped as the engine would', async (format, ownFormat, bytesPerPixel) => {
    const page = await open();
    // Chroma is flat, since its place in a pair of pixels does not survive a turn.
    const data = randomBytes(48 * bytesPerPixel, 1).map((value, i) =>
      i < 48 ? value : ownFormat === 'nv12' ? 100 + 40 * (i % 2) : 110,
    );
    for (const [rotation, flip] of [
      [90, false],
      [180, true],
      [270, true],
    ]) {
      const colorSpace = { matrix: 'bt709', fullRange: false };
      const read = await readSamples(page, data, { format, codedWidth: 8, codedHeight: 6, rotation, flip, colorSpace });
      const options = { device: `${read.width}x${read.height}`, mode: 'pattern', color: 'rgb', depth: 8 };
      const turning = await createEngine({ ...options, rotate: rotation, flip: flip ? 'horizontal' : 'none' });
      const expected = turning.convert({ data, width: 8, height: 6, format: ownFormat, matrix: 'bt709' });
      expect((await createEngine(options)).convert(read).data).toEqual(expected.data);
    }
  });

  test('RGB video is not taken for YCbCr, and deep or clear video keeps its samples', async () => {
    const page = await open();
    expect((await rgbOf(await readVideo(page, 'gbr.webm'))).slice(0, 3)).toEqual([200, 100, 50]);
    const pixel = { codedWidth: 1, codedHeight: 1 };
    const bytesOf = (...codes) => new Uint8Array(Uint16Array.from(codes).buffer);
    const deep = await readSamples(page, bytesOf(401, 200, 802), {
      ...pixel,
      format: 'I444P10',
      colorSpace: { matrix: 'rgb' },
    });
    expect(await rgbOf(deep)).toEqual([200, 100, 50]);
    const twelve = await readSamples(page, bytesOf(4095, 2048, 1026), { ...pixel, format: 'I444P12' });
    expect([twelve.format, ...twelve.data]).toEqual(['yuv444p10le', 1023, 512, 257]);
    const clear = await readSamples(page, Uint8Array.of(90, 100, 110, 7), { ...pixel, format: 'I420A' });
    expect([...clear.data, ...clear.notices]).toEqual([90, 100, 110, expect.stringContaining('alpha')]);
  });

  test("a GIF without delays has Node's pictures and times", async () => {
    const page = await open();
    const [read, expected] = [await readFile(page, fixture('d0.gif'), 'video'), await readImage(fixture('d0.gif'))];
    expect(read).toMatchObject(expected);
    const count = await page.evaluate(async (frames) => {
      const pool = await library.createPool({ device: '8x8', fps: 20, workers: 0 });
      return (await Array.fromAsync(pool.convertAll(frames))).length;
    }, read);
    expect(count).toBe(8);
  });
});
