import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { progressLine } from '../../../src/cli/progress.ts';
import { encodeNpy } from '../../../src/formats/images/npy.ts';
import { convertFiles, readPlanesFolder } from '../../../src/node/batch/index.ts';
import { createEngine } from '../../../src/pipeline/engine.ts';
import { randomBytes, runCli, scratchFolder } from '../../support/environment.js';
import {
  collect,
  contentsOf,
  DEVICE,
  dyingWorkers,
  hex,
  manifestOf,
  noiseFrame,
  writeFrames,
  y4mOf,
} from './support.js';

const INLINE = { device: DEVICE, workers: 0 };

describe('convertFiles', () => {
  test.each(['raw', 'png', 'bmp', 'tiff', 'npy'])(
    "%s files read back as the engine's planes, in natural order",
    async (format) => {
      const root = scratchFolder();
      const options = { device: '37x24', depth: 2, caic: 'power', bitOrder: 'lsb', rowAlign: 4 };
      const out = join(root, 'out');
      await convertFiles(writeFrames(root, 11), { ...options, format, out, workers: 0 });
      const engine = await createEngine(options);
      const folder = await readPlanesFolder(out);
      const brief = ({ index, ledDrive, data }) => [index, ledDrive, hex(data)];
      const expected = Array.from({ length: 11 }, (_, index) => engine.convert(noiseFrame(index), { index }));
      expect((await collect(folder)).map(brief)).toEqual(expected.map(brief));
      expect(
        readdirSync(out)
          .map((name) => join(out, name))
          .sort(),
      ).toEqual(folder.paths.sort());
    },
  );

  test.each(['raw', 'png'])('workers change no byte of a %s folder from images, a stack and a clip', async (format) => {
    const root = scratchFolder();
    const input = writeFrames(root, 8);
    writeFileSync(join(input, 'g.npy'), encodeNpy({ dtype: 'uint8', shape: [5, 24, 40], data: randomBytes(4800) }));
    writeFileSync(join(input, 'h.y4m'), y4mOf(6, 'F25:1 It'));
    for (const workers of [0, 2])
      await convertFiles(input, { device: DEVICE, depth: 1, format, workers, out: join(root, `${workers}`) });
    expect(contentsOf(join(root, '2'))).toEqual(contentsOf(join(root, '0')));
    const { frames } = manifestOf(join(root, '2'));
    expect(frames[12]).toMatchObject({ source: 'g.npy', page: 4 });
    expect(frames.at(-1)).toMatchObject({ index: 24, source: 'h.y4m', page: 5, field: 'bottom', timeUs: 220_000 });
  });

  test('the eye reaches the engine and the manifest', async () => {
    const root = scratchFolder();
    const options = { device: DEVICE, stereo: 'side-by-side', firstEye: 'right' };
    await convertFiles(writeFrames(root, 1), { ...options, out: join(root, 'out') });
    const engine = await createEngine(options);
    const expected = ['right', 'left'].map((eye, index) => engine.convert(noiseFrame(0), { index, eye }));
    expect(await collect(await readPlanesFolder(join(root, 'out')))).toEqual(expected);
  });

  test('clips follow one another in time, and a timestamps file times stills', async () => {
    const root = scratchFolder();
    const shown = async (inputs, options) => {
      const { manifest } = await convertFiles(inputs, { ...INLINE, ...options, out: join(root, 'out'), force: true });
      return manifest.frames.map(({ source, page = '', timeUs }) => `${source}${page}@${timeUs / 1000}`).join(' ');
    };
    const [a, b, timestamps] = ['a', 'b', 'times.txt'].map((name) => join(root, name));
    writeFileSync(a, y4mOf(2, 'F25:1'));
    writeFileSync(b, y4mOf(2, 'F50:1'));
    writeFileSync(timestamps, '0\n0.06\n0.08\n');
    expect(await shown([a, b], { fps: 50 })).toBe('a0@0 a0@20 a1@40 a1@60 b0@80 b1@100');
    expect(await shown(writeFrames(root, 3), { fps: 50, timestamps })).toBe(
      'f0.ppm@0 f0.ppm@20 f0.ppm@40 f1.ppm@60 f2.ppm@80',
    );
    await expect(shown([a, b], { timestamps })).rejects.toThrow(/more frames than the 3 times/);
  });

  test('times rounded to milliseconds, as in Matroska, lose no picture', async () => {
    const root = scratchFolder();
    const timestamps = join(root, 'times.txt');
    writeFileSync(timestamps, '0\n0.033\n0.067\n0.100\n0.167\n0.201\n0.267\n');
    const options = { ...INLINE, fps: 30, timestamps, out: join(root, 'out') };
    const { manifest } = await convertFiles(writeFrames(root, 6), options);
    expect(manifest.frames.map(({ source }) => source[1]).join('')).toBe('01233445');
  });

  test('progress rises evenly through files and repeats', async () => {
    const root = scratchFolder();
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    await convertFiles(writeFrames(root, 2), { ...INLINE, repeat: 2, out: join(root, 'out'), onProgress });
    expect(fractions).toEqual([0.25, 0.5, 0.75, 1]);
  });

  test('sources of one name in two folders stay apart', async () => {
    const root = scratchFolder();
    const inputs = [writeFrames(root, 1, 'right'), writeFrames(root, 1, 'left')];
    const { manifest } = await convertFiles(inputs, { ...INLINE, out: join(root, 'out') });
    expect(manifest.frames.map(({ source }) => source)).toEqual(['right/f0.ppm', 'left/f0.ppm']);
  });

  test('a notice is given once, with a count', async () => {
    const root = scratchFolder();
    const mask = join(root, 'mask.npy');
    writeFileSync(mask, encodeNpy({ dtype: 'uint8', shape: [5, 24, 40], data: randomBytes(4800) }));
    const heard = [];
    const onNotice = (message) => heard.push(message);
    const { notices } = await convertFiles(mask, { ...INLINE, mode: 'pattern', out: join(root, 'out'), onNotice });
    expect(heard).toEqual([expect.stringMatching(/mask\.npy: .*greys/)]);
    expect(notices).toMatchObject([{ source: 'mask.npy', frameCount: 5 }]);
  });

  test('`force` replaces only our files, and only once a frame has converted', async () => {
    const root = scratchFolder();
    const [input, out] = [writeFrames(root, 3), join(root, 'out')];
    const doomed = { ...INLINE, device: '8x8', mode: 'pattern', out, force: true };
    await expect(convertFiles(input, doomed)).rejects.toThrow(/f0\.ppm: .*40x24/);
    expect(existsSync(out)).toBe(false);

    await convertFiles(input, { ...INLINE, format: 'bmp', out });
    writeFileSync(join(out, 'notes.txt'), 'mine');
    const before = contentsOf(out);
    await expect(convertFiles(input, { ...INLINE, out })).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    await expect(convertFiles(input, doomed)).rejects.toMatchObject({ code: 'SIZE_MISMATCH' });
    await expect(convertFiles(out, { ...INLINE, out, force: true })).rejects.toThrow(/never overwritten/);
    expect(contentsOf(out)).toEqual(before);
    await convertFiles(join(input, 'f1.ppm'), { ...INLINE, out, force: true });
    expect(readdirSync(out)).toEqual(['000000.bin', 'manifest.json', 'notes.txt']);
  });
});

describe('config', () => {
  test('options beside it win, and its paths start at its own folder', async () => {
    const root = scratchFolder();
    const config = join(root, 'job', 'job.json');
    mkdirSync(join(root, 'job'));
    writeFileSync(join(root, 'job', 'curve.csv'), 'light\n0\n0.2\n1\n');
    const job = { device: DEVICE, depth: 2, degamma: 'curve.csv', 'bit-order': 'lsb', crop: [0, 0, 8, 8], out: 'out' };
    writeFileSync(config, JSON.stringify(job));
    await convertFiles(writeFrames(root, 1), { config, depth: 3 });
    const { options } = manifestOf(join(root, 'job', 'out'));
    expect(options).toMatchObject({ depth: 3, degamma: [0, 0.2, 1], bitOrder: 'lsb', crop: { width: 8 } });
  });

  test('a manifest repeats its run, and its raw format yields to image files', async () => {
    const root = scratchFolder();
    const [clip, first, second, third] = ['clip.raw', '1', '2', '3'].map((name) => join(root, name));
    writeFileSync(clip, randomBytes(16 * 8 * 2));
    const raw = { pixelFormat: 'gray', size: { width: 16, height: 8 } };
    await convertFiles(clip, { ...INLINE, ...raw, labb: 0.5, format: 'tiff', out: first });
    const again = { config: join(first, 'manifest.json'), workers: 0 };
    await convertFiles(clip, { ...again, out: second });
    expect(contentsOf(second)).toEqual(contentsOf(first));
    expect((await convertFiles(writeFrames(root, 1), { ...again, out: third })).frameCount).toBe(1);
  });

  test('a fault names the file and the option', async () => {
    const config = join(scratchFolder(), 'job.json');
    writeFileSync(config, '{ "device": "dlp4710", "dept": 4 }');
    await expect(convertFiles('x.png', { config, out: 'x' })).rejects.toThrow(/job\.json: Unknown option "dept"/);
  });
});

describe('the command', () => {
  test('prints a summary, as JSON on request, and starts no worker for one image', () => {
    const cwd = scratchFolder();
    writeFrames(cwd, 1);
    const args = ['convert', 'in', '--device', DEVICE, '--out', 'out'];
    const stdout = 'Wrote 1 frame (24 planes of 40x24) to out.\n';
    expect(runCli(args, { cwd, env: dyingWorkers(cwd, 0) })).toMatchObject({ status: 0, stdout, stderr: '' });
    expect(JSON.parse(runCli([...args, '--force', '--json'], { cwd }).stdout)).toMatchObject({
      frameCount: 1,
      gaps: [],
    });
    expect(readFileSync(join(cwd, 'out', '000000.bin')).length).toBe(24 * 5 * 24);
  });

  test.each([
    ['nothing.png --out out', 1, /nothing\.png does not exist/],
    ['in', 2, /--out is required/],
    ['in --out out --shard 0/2', 2, /--shard must be/],
    ['in --out out --degamma srbg', 2, /--degamma must be/],
    ['in --out out --fps 60', 2, /--source-fps/],
    ['in --out - --format png', 2, /raw planes/],
  ])('%s exits %i', (words, status, message) => {
    const cwd = scratchFolder();
    writeFrames(cwd, 1);
    const result = runCli(['convert', '--device', DEVICE, ...words.split(' ')], { cwd });
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(readdirSync(cwd)).toEqual(['in']);
  });

  test('the progress line shows a bar only when the length is known', () => {
    expect(progressLine({ frameCount: 50, fraction: 0.25 }, 25)).toBe(
      '[######------------------] 25% 50 frames, 2.0/s, 1:15 left',
    );
    expect(progressLine({ frameCount: 1 }, 2)).toBe('1 frame, 0.5/s');
  });
});
