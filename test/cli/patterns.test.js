import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { decodeNpy, encodeNpy } from '../../src/formats/images/npy.ts';
import { generatePatterns } from '../../src/patterns/index.ts';
import { readPlanesFolder } from '../../src/node/files/planes-folder.ts';
import { decodeFiles, generateFolder } from '../../src/node/patterns/index.ts';
import { runCli, scratchFolder } from '../support/environment.js';
import { firstDifference, mapPixels, perfectCaptures } from '../patterns/support.js';

const readNpy = (...path) => decodeNpy(readFileSync(join(...path)));
const pngsIn = (folder) => readdirSync(folder).filter((name) => name.endsWith('.png'));

describe('generate and decode', () => {
  test("a DLP4500's Gray code needs no other flag, and decodes to every mirror", () => {
    const cwd = scratchFolder();
    expect(runCli(['generate', 'gray-code', '--device', 'dlp4500', '--out', 'gray'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(pngsIn(join(cwd, 'gray'))).toHaveLength(44);
    const { stdout } = runCli(['decode', 'gray', '--out', 'decoded', '--json'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ format: 'micromirror-correspondence', validCount: 912 * 1140 });
    const size = { width: 912, height: 1140 };
    const [columns, rows] = ['columns.npy', 'rows.npy'].map((name) => readNpy(cwd, 'decoded', name));
    expect(columns).toMatchObject({ dtype: 'float32', shape: [1140, 912] });
    expect(
      firstDifference(
        columns.data,
        mapPixels(size, (column) => column, Float32Array),
      ),
    ).toBe(-1);
    expect(
      firstDifference(
        rows.data,
        mapPixels(size, (_, row) => row, Float32Array),
      ),
    ).toBe(-1);
  }, 60_000);

  test('8-bit fringes are planes with one viewable PNG each, and force replaces all of them', async () => {
    const out = join(scratchFolder(), 'fringes');
    const options = { device: '50x20', direction: 'columns' };
    await generateFolder('phase-shift', { ...options, out });
    const set = await generatePatterns('phase-shift', options);
    expect(pngsIn(out)).toHaveLength(set.length);
    const grey = await sharp(join(out, pngsIn(out)[7]))
      .toColourspace('b-w')
      .raw()
      .toBuffer();
    expect([...grey]).toEqual([...(await set.picture(7)).data]);
    const folder = await readPlanesFolder(out);
    expect([...(await folder.readFrame(7)).data]).toEqual([...set.planes(7).data]);
    expect(folder.manifest.frames[7].source).toBe('columns-period-16-step-1');

    await expect(generateFolder('dots', { device: '50x20', out })).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    await generateFolder('dots', { device: '50x20', out, force: true });
    expect(readdirSync(out)).toEqual(['000000.png', 'manifest.json']);
  });

  test('captures may be 16-bit colour files of another size in natural order, or a stack', async () => {
    const cwd = scratchFolder();
    const [patterns, shots, stack] = ['gray', 'shots', 'stack.npy'].map((name) => join(cwd, name));
    await generateFolder('gray-code', { device: '16x4', out: patterns });
    const captures = await perfectCaptures(await generatePatterns('gray-code', { device: '16x4' }));
    mkdirSync(shots);
    for (const [i, { data }] of captures.entries()) {
      await sharp(data, { raw: { width: 16, height: 4, channels: 1 } })
        .resize(32, 8, { kernel: 'nearest' })
        .toColourspace('rgb16')
        .toFile(join(shots, `shot ${i + 1}.tif`));
    }
    await decodeFiles(shots, { patterns, out: join(cwd, 'a') });
    expect(readNpy(cwd, 'a', 'columns.npy').data).toEqual(
      mapPixels({ width: 32, height: 8 }, (x) => x >> 1, Float32Array),
    );

    const data = Uint8Array.from(captures.flatMap((frame) => [...frame.data]));
    writeFileSync(stack, encodeNpy({ dtype: 'uint8', shape: [captures.length, 4, 16], data }));
    expect((await decodeFiles([stack], { patterns, out: join(cwd, 'b') })).validCount).toBe(64);
  });

  test('mistakes are named, and leave no folder', async () => {
    const cwd = scratchFolder();
    await generateFolder('gray-code', { device: '4x2', out: join(cwd, 'gray') });
    await generateFolder('solid', { device: '5x2', out: join(cwd, 'other') });
    const files = pngsIn(join(cwd, 'gray')).map((name) => `gray/${name}`);
    const cases = [
      [['decode', ...files.slice(1), '--patterns', 'gray'], 1, /has 8 patterns, but the captures number 7/],
      [
        ['decode', ...files.with(3, 'other/000000.png'), '--patterns', 'gray'],
        1,
        /other\/000000.png is 5x2, but gray\/000000.png is 4x2/,
      ],
      [['decode', ...files], 2, /--patterns is required/],
      [['generate', 'stripes', '--device', 'dlp2000', '--period-um', '50'], 2, /--pitch-um/],
    ];
    for (const [args, status, message] of cases) {
      expect(runCli([...args, '--out', 'result'], { cwd })).toMatchObject({
        status,
        stderr: expect.stringMatching(message),
      });
      expect(existsSync(join(cwd, 'result'))).toBe(false);
    }
    const dark = runCli(['decode', ...files.map(() => files[1]), '--patterns', 'gray', '--out', 'result'], { cwd });
    expect(dark).toMatchObject({ status: 1, stderr: expect.stringMatching(/No pixel has enough contrast/) });
  }, 60_000);
});
