import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodePng } from '../../src/index.ts';
import { checkFiles, packFiles, readPackedFolder, unpackFiles } from '../../src/node/index.ts';
import { encodeImageBlock, firmwareImages, packPatterns } from '../../src/patterns/index.ts';
import { runCli, scratchFolder } from '../support/environment.js';
import {
  draw,
  expectSameBytes,
  failureOf,
  findingOf,
  fixture,
  fixturePath,
  flat,
  makeFirmware,
  unpacked,
} from '../sequences/support.js';

/** A folder with these pictures as 0.png, 1.png..., and a way to run commands in it. */
async function folderWith(pictures) {
  const cwd = scratchFolder();
  for (const [i, picture] of pictures.entries()) writeFileSync(join(cwd, `${i}.png`), await encodePng(picture));
  return { at: (name) => join(cwd, name), run: (line) => runCli(line.split(' '), { cwd }) };
}

const stripes = (device, bit) => draw(device, (x) => 255 * ((x >> bit) & 1));

describe('pack, check and unpack', () => {
  it('take a Gray code to a checked DLPC350 sequence, and back to the same files', async () => {
    const { at, run } = await folderWith([]);
    run('generate gray-code --device dlp4500 --out gray');
    const packed = run('pack gray --device dlp4500 --depth 1 --exposure-us 2000 --format splash --out board');
    expect(packed).toMatchObject({ status: 0, stdout: expect.stringContaining('Packed 44 patterns') });
    expect(JSON.parse(run('check board --json').stdout).findings.every(({ status }) => status === 'ok')).toBe(true);
    expect(run('unpack board --out back').status).toBe(0);
    expect(run('pack back --out again').status).toBe(0);
    const [first, second] = [await readPackedFolder(at('board')), await readPackedFolder(at('again'))];
    expect(first.manifest.files).toEqual([
      'image-000.splc',
      'image-001.splc',
      'image-block.bin',
      'lut.bin',
      'sequence.ini',
    ]);
    for (const [name, bytes] of first.files) expectSameBytes(second.files.get(name), bytes);
  });

  it.each([
    ['pack 0.png --device dlp4500 --exposure-us 100 --out out', 1, /100 µs.*235 µs.*Source.*--exposure-us 235/],
    ['pack 0.png --device dlp6500 --out out', 1, /0\.png.*912x1140.*1920x1080/],
    ['pack 0.png --device dlp4500 --format erle --out out', 2, /takes splash, bmp/],
    ['pack 0.png --device dlp4500 --firmware 0.png --out out', 1, /0\.png.*not DLPC350 firmware/],
    ['check whole.splc --device dlp4500', 2, /whole\.splc is already packed/],
    ['unpack cut.splc --out out', 1, /cut\.splc: At byte \d+/],
  ])('"%s" names the mistake and writes nothing', async (line, status, message) => {
    const { at, run } = await folderWith([flat('dlp4500', 255)]);
    writeFileSync(at('whole.splc'), fixture('dlpc350/mixed.rle.bin'));
    writeFileSync(at('cut.splc'), fixture('dlpc350/mixed.rle.bin').subarray(0, 60));
    expect(run(line)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(existsSync(at('out'))).toBe(false);
  });

  it("replace the images in a copy of the user's firmware, and leave the original", async () => {
    const { at } = await folderWith([stripes('dlp4500', 3)]);
    const original = makeFirmware(encodeImageBlock([fixture('dlpc350/mixed.rle.bin')], 0xf9031000));
    writeFileSync(at('mine.bin'), original);
    const { files } = await packFiles([at('0.png')], { device: 'dlp4500', firmware: at('mine.bin'), out: at('board') });
    const copy = readFileSync(at('board/firmware.bin'));
    expectSameBytes(readFileSync(at('mine.bin')), original);
    expectSameBytes(copy.subarray(0, 0x31000), original.subarray(0, 0x31000));
    expectSameBytes(firmwareImages(copy)[0], files.get('image-000.splc'));
  });
});

describe('files without their manifest', () => {
  it.each([
    ['dlp4500', ['image-000.splc', 'lut.bin']],
    ['dlp4500', ['image-block.bin', 'lut.bin', 'sequence.ini']],
    ['dlp6500', ['definitions.bin', 'image-000.spld']],
    ['dlp2010', ['patterns.bin']],
    ['dlp4710', ['patterns.bin']],
  ])('of %s, %j, unpack with no options', async (device, names) => {
    const pictures = [stripes(device, 2), draw(device, (x) => x & 255)];
    const inputs = pictures.map((picture, i) => ({ picture, depth: [1, 8][i], exposureUs: 9000 }));
    const { files } = await packPatterns(inputs, { device });
    const frames = await unpacked(names.map((name) => [name, files.get(name)]));
    expect(frames).toHaveLength(2);
    frames.forEach(({ data }, i) => expectSameBytes(data, pictures[i].data));
  });

  it("draw a notice if they are not of the device's size", async () => {
    const { notices } = await unpackFiles([fixturePath('dlpc350/mixed.rle.bin')], {
      out: join(scratchFolder(), 'out'),
    });
    expect(notices).toEqual([expect.stringMatching(/16x4, but dlp4500 is 912x1140/)]);
  });
});

it('an .ini file for the video port is checked against the frame rate, which it does not hold', async () => {
  const { files } = await packPatterns(new Array(12).fill(flat('dlp4500', 255)), {
    device: 'dlp4500',
    fps: 60,
    exposureUs: 1000,
  });
  const path = join(scratchFolder(), 'video.ini');
  writeFileSync(path, files.get('sequence.ini'));
  expect((await failureOf(() => checkFiles([path]))).message).toMatch(/`fps` is required/);
  expect((await checkFiles([path], { fps: 60 })).ok).toBe(true);
  expect(findingOf(await checkFiles([path], { fps: 120 }), 'frame-time')).toMatchObject({
    status: 'broken',
    value: 12000,
  });
});

describe('a sequence file', () => {
  async function packWith(sequence, inputs = [], options = {}) {
    const { at } = await folderWith([2, 3, 4].map((bit) => stripes('32x2', bit)));
    writeFileSync(at('scan.json'), JSON.stringify(sequence));
    const { manifest } = await packFiles(inputs.map(at), { sequence: at('scan.json'), out: at('out'), ...options });
    return manifest.patterns.map(
      ({ source, depth, exposureUs, leds }) => `${source.slice(-5)} ${depth} ${exposureUs} ${leds}`,
    );
  }

  it('names files from its own folder; an entry overrides a flag, and a flag the defaults', async () => {
    const sequence = {
      device: '32x2',
      exposureUs: 500,
      leds: 'red',
      patterns: ['2.png', { file: '0.png', depth: 8, leds: 'g' }],
    };
    expect(await packWith(sequence, [], { leds: 'blue' })).toEqual(['2.png 1 500 blue', '0.png 8 500 green']);
  });

  it('or gives settings to the inputs by count', async () => {
    const sequence = { device: '32x2', leds: 'red', patterns: [{ count: 2, exposureUs: 7 }, { exposureUs: 9 }] };
    expect(await packWith(sequence, ['*.png'])).toEqual(['0.png 1 7 red', '1.png 1 7 red', '2.png 1 9 red']);
  });

  it.each([
    [{ patterns: [{ file: '0.png', exposure: 5 }] }, [], /scan\.json: patterns\[0\].*"exposure".*exposureUs/],
    [{ patterns: [{ count: 2 }] }, ['*.png'], /describes 2 patterns, but the inputs hold 3/],
    [{ patterns: ['0.png', { count: 2 }] }, [], /patterns\[1\].*every entry/],
    [{ version: 2, patterns: ['0.png'] }, [], /version 2/],
  ])('%j is refused', async (sequence, inputs, message) => {
    expect((await failureOf(() => packWith(sequence, inputs))).message).toMatch(message);
  });
});
