import { readFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeImage } from '../../src/formats/index.ts';
import { createPlanesWriter } from '../../src/node/files/planes-writer.ts';
import { previewFolder } from '../../src/node/preview/index.ts';
import { createEngine } from '../../src/pipeline/engine.ts';
import { runCli, scratchFolder } from '../support/environment.js';
import { frameOf, pixelAt } from '../preview/helpers.js';

/** A folder whose frames 4 and 5 each have one white column, at that index. */
async function planesFolder(format) {
  const cwd = scratchFolder();
  const engine = await createEngine({ device: '16x4', mode: 'pattern' });
  mkdirSync(join(cwd, 'planes'));
  const writer = await createPlanesWriter(engine.options, { out: join(cwd, 'planes'), format });
  for (const index of [4, 5]) {
    const frame = frameOf(16, 4, (x) => (x === index ? 255 : 0));
    await writer.add(engine.convert(frame, { index }), { source: `column-${index}.png` });
  }
  await writer.finish();
  return cwd;
}

describe('previewing a folder', () => {
  it.each(['raw', 'png', 'bmp', 'tiff', 'npy'])('chooses a frame by its index among %s files', async (format) => {
    const { picture, source } = await previewFolder(join(await planesFolder(format), 'planes'), { frame: 5 });
    expect([source, pixelAt(picture, 4, 0)[0], pixelAt(picture, 5, 0)[0]]).toEqual(['column-5.png', 0, 255]);
  });

  it('writes a PNG of the first frame, and replaces it only with --force', async () => {
    const cwd = await planesFolder('raw');
    const args = ['preview', 'planes', '--out', 'screen.png', '--zoom', '2'];
    const { status, stdout, stderr } = runCli([...args, '--json'], { cwd });
    expect([status, stderr]).toEqual([0, expect.stringContaining('first of 2 frames')]);
    expect(JSON.parse(stdout)).toMatchObject({ out: 'screen.png', width: 32, height: 8, index: 4 });
    const [picture] = await decodeImage(readFileSync(join(cwd, 'screen.png')));
    expect([7, 8, 9, 10].map((x) => pixelAt(picture, x, 3)[0])).toEqual([0, 255, 255, 0]);
    expect(runCli(args, { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(runCli([...args, '--force'], { cwd }).status).toBe(0);
  });

  it('never overwrites a plane, and names other mistakes', async () => {
    const planes = join(await planesFolder('png'), 'planes');
    await expect(previewFolder(planes, { out: join(planes, '000005.png'), force: true })).rejects.toThrow(
      /is an input/,
    );
    await expect(previewFolder(planes, { out: join(planes, 'a.jpg') })).rejects.toThrow(/must end in .png/);
    await expect(previewFolder(join(planes, '000005.png'))).rejects.toThrow(/Convert it first/);
    await expect(previewFolder(planes, { out: '-' })).rejects.toThrow(/not written to standard output/);
    await expect(previewFolder(join(await planesFolder('raw'), 'planes', '000005.bin'))).rejects.toThrow(
      /Give the folder/,
    );
    await expect(previewFolder()).rejects.toThrow(/path, not undefined/);
    await expect(previewFolder(planes, { frame: 0 })).rejects.toThrow(/holds frames 4 to 5/);
    expect(runCli(['preview', planes])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--out is required'),
    });
  });
});
