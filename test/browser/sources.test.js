/* global library, failure */
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { levels, realFile } from '../formats/images/real-files.js';
import { createEngine, encodeBmp } from '../../dist/index.js';
import { randomBytes } from '../support/environment.js';
import { describeLibrary, sha256 } from './support.js';

const SIZE = { width: 34, height: 18 };
const EXACT = { device: '34x18', mode: 'pattern', color: 'rgb', depth: 8 };
const noise = (channels, seed) => randomBytes(34 * 18 * channels, seed);
const image = (data, channels = 3) => sharp(data, { raw: { ...SIZE, channels } });
const rgb = { ...SIZE, format: 'rgb24', data: noise(3) };

async function planesOf(frame, options = EXACT) {
  return sha256((await createEngine(options)).convert(frame).data);
}

function forbidCanvas() {
  const refuse = () => {
    throw new Error('A canvas was used.');
  };
  HTMLCanvasElement.prototype.getContext = OffscreenCanvas.prototype.getContext = refuse;
}

/** The hash of each picture's planes. */
function convertFile(page, bytes, name) {
  return page.evaluate(
    async ([options, bytes, name]) => {
      const pool = await library.createPool({ ...options, workers: 1 });
      const hashes = [];
      for await (const { data } of pool.convertAll([name ? new File([bytes], name) : new Blob([bytes])])) {
        hashes.push(await globalThis.sha256(data));
      }
      return hashes;
    },
    [EXACT, new Uint8Array(bytes), name],
  );
}

describeLibrary("a browser's kinds of picture", (open) => {
  test('Files and Blobs keep every bit, whatever they are named, and meet no canvas', async () => {
    const page = await open({ before: forbidCanvas });
    const expected = [await planesOf(rgb)];
    expect(await convertFile(page, await image(rgb.data).png().toBuffer(), 'a.bmp')).toEqual(expected);
    expect(await convertFile(page, await encodeBmp(rgb))).toEqual(expected);
    expect(await convertFile(page, await image(rgb.data).webp({ lossless: true }).toBuffer())).toEqual(expected);
    // A canvas would round these colours when it multiplies them by alpha.
    const faint = { ...SIZE, format: 'rgba', data: noise(4) };
    expect(await convertFile(page, await image(faint.data, 4).png().toBuffer())).toEqual([await planesOf(faint)]);
  });

  test('a PNG written in the page holds exactly its values', async () => {
    const page = await open({ before: forbidCanvas });
    const png = await page.evaluate((frame) => library.encodePng(frame), rgb);
    expect(sha256(await sharp(png).raw().toBuffer())).toBe(sha256(rgb.data));
  });

  test("a JPEG is turned upright, and is close to libjpeg's", async () => {
    const ramp = Uint8Array.from({ length: 34 * 18 * 3 }, (_, i) => 2 * (i % 102) + Math.floor(i / 102));
    const jpeg = await image(ramp).withMetadata({ orientation: 6 }).jpeg({ quality: 98 }).toBuffer();
    const page = await open({ before: forbidCanvas });
    const { width, height, data } = await page.evaluate(async (bytes) => {
      const [frame] = await library.readImage(new Blob([bytes]));
      const options = { device: `${frame.width}x${frame.height}`, mode: 'pattern', color: 'rgb', depth: 8 };
      return (await library.unslice((await library.createEngine(options)).convert(frame)))[0];
    }, new Uint8Array(jpeg));
    const expected = await sharp(jpeg).rotate().raw().toBuffer();
    expect([width, height]).toEqual([18, 34]);
    expect(Math.max(...Array.from(expected, (value, i) => Math.abs(value - data[i])))).toBeLessThanOrEqual(3);
  });

  test('a WebP is turned upright, in each of the eight orientations', async () => {
    const page = await open({ before: forbidCanvas });
    for (let orientation = 1; orientation <= 8; orientation++) {
      const webp = await image(rgb.data).withMetadata({ orientation }).webp({ lossless: true }).toBuffer();
      const { data, info } = await sharp(webp, { ignoreIcc: true })
        .rotate()
        .raw()
        .toBuffer({ resolveWithObject: true });
      const shown = await page.evaluate(async (bytes) => {
        const [frame] = await library.readImage(new Blob([bytes]), { mode: 'pattern' });
        const options = {
          device: `${frame.width}x${frame.height}`,
          mode: 'pattern',
          color: 'rgb',
          depth: 8,
          fit: 'contain',
        };
        return (await library.unslice((await library.createEngine(options)).convert(frame)))[0];
      }, new Uint8Array(webp));
      expect([shown.width, sha256(shown.data)]).toEqual([info.width, sha256(data)]);
    }
  });

  test('an animation gives a frame for each picture, and `convert` says to use `convertAll`', async () => {
    const frames = [1, 2, 3].map((seed) => ({ ...rgb, data: noise(3, seed) }));
    const pages = await Promise.all(frames.map(({ data }) => image(data).png().toBuffer()));
    const webp = await sharp(pages, { join: { animated: true } })
      .webp({ lossless: true })
      .toBuffer();
    const page = await open();
    expect(await convertFile(page, webp)).toEqual(await Promise.all(frames.map((frame) => planesOf(frame))));
    const refusal = await page.evaluate(
      async ([options, bytes]) => failure((await library.createPool(options)).convert(new File([bytes], 'a.webp'))),
      [EXACT, new Uint8Array(webp)],
    );
    expect(refusal).toMatch(/^INVALID_FRAME a\.webp: .*convertAll/);
  });

  test('ImageData', async () => {
    const frame = { ...SIZE, format: 'rgba', data: noise(4) };
    const page = await open();
    const hash = await page.evaluate(
      async ([options, { data, width }]) => {
        const pool = await library.createPool(options);
        return globalThis.sha256((await pool.convert(new ImageData(new Uint8ClampedArray(data), width))).data);
      },
      [EXACT, frame],
    );
    expect(hash).toBe(await planesOf(frame));
  });

  test.each([
    ['I420', 1.5, { format: 'yuv420p', matrix: 'bt709', range: 'limited' }],
    ['NV12', 1.5, { format: 'nv12', matrix: 'bt601', range: 'full' }],
    ['I444', 3, { format: 'yuv444p', matrix: 'bt601', range: 'limited' }],
    ['RGBA', 4, { format: 'rgba' }],
    ['BGRX', 4, { format: 'bgr24' }],
  ])('a VideoFrame in %s gives the planes of its stored samples', async (format, channels, described) => {
    const data = noise(channels);
    const { matrix, range } = described;
    const colorSpace = matrix && { matrix: matrix.replace('bt601', 'smpte170m'), fullRange: range === 'full' };
    const page = await open();
    const outcome = await page.evaluate(
      async ([options, data, init]) => {
        const pool = await library.createPool(options);
        const [video, given] = [new VideoFrame(data, init), new VideoFrame(data, init)];
        const converting = [pool.convert(video), pool.convert(given, { transfer: true })];
        const formats = [video.format, given.format];
        video.close();
        const hashes = await Promise.all(converting.map(async (result) => globalThis.sha256((await result).data)));
        return { formats, hashes, closed: await failure(pool.convert(video)) };
      },
      [EXACT, data, { format, codedWidth: 34, codedHeight: 18, timestamp: 0, colorSpace }],
    );
    const stored = format === 'BGRX' ? data.filter((_, i) => i % 4 < 3) : data;
    const hash = await planesOf({ ...SIZE, ...described, data: stored });
    expect(outcome).toEqual({ formats: [format, null], hashes: [hash, hash], closed: expect.stringMatching(/closed/) });
  });

  test('a VideoFrame that is turned or flipped is read as the browser draws it', async () => {
    const page = await open();
    for (const [rotation, flip] of [0, 90, 180, 270].flatMap((turn) => [false, true].map((flip) => [turn, flip]))) {
      const [read, drawn] = await page.evaluate(
        async ([data, init]) => {
          const video = new VideoFrame(data, init);
          const canvas = new OffscreenCanvas(video.displayWidth, video.displayHeight).getContext('2d');
          canvas.drawImage(video, 0, 0);
          const pictures = [video, canvas.getImageData(0, 0, video.displayWidth, video.displayHeight)];
          const frames = await Promise.all(pictures.map((picture) => library.readImage(picture)));
          return frames.map(([{ width, pixelAspect, data }]) => [width, pixelAspect, data.join()]);
        },
        [
          noise(4).map((value, i) => (i % 4 === 3 ? 255 : value)),
          { format: 'RGBA', codedWidth: 34, codedHeight: 18, timestamp: 0, rotation, flip },
        ],
      );
      expect(read, `${rotation} ${flip}`).toEqual(drawn);
    }
  });

  test('a TIFF and a MAT-file are read, with their notices', async () => {
    const page = await open();
    const read = (name) =>
      page.evaluate(async (bytes) => {
        const [{ data, notices }] = await library.readImage(new Blob([bytes]), { mode: 'pattern' });
        return [[...data], notices?.length];
      }, realFile(name));
    expect(await read('volume.tif')).toEqual([levels(1), undefined]);
    expect(await read('i64-zstd.tif')).toEqual([levels(1), undefined]);
    expect(await read('doubles.mat')).toEqual([levels(1), 1]);
  });

  test('a bad file is named, with its fault', async () => {
    const [png, jpeg, tiff] = await Promise.all(['png', 'jpeg', 'tiff'].map((as) => image(rgb.data)[as]().toBuffer()));
    const files = {
      'empty.png': [],
      'cut.png': png.subarray(0, 200),
      'cut.jpg': jpeg.subarray(0, 40),
      'a.tif': tiff.subarray(0, 99),
    };
    const page = await open();
    const failures = await page.evaluate(
      (files) => Promise.all(files.map(([name, bytes]) => failure(library.readImage(new File([bytes], name))))),
      Object.entries(files).map(([name, bytes]) => [name, new Uint8Array(bytes)]),
    );
    expect(failures).toEqual([
      expect.stringMatching(/^\w+ empty\.png: .*empty/),
      expect.stringMatching(/^(TRUNCATED|CORRUPT_FILE) cut\.png: /),
      expect.stringMatching(/^TRUNCATED cut\.jpg: /),
      expect.stringMatching(/^TRUNCATED a\.tif: /),
    ]);
  });
});
