// What a release wrote must open in every later one. Never rewrite these fixtures; add a folder for a new version.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { decodeNpy } from '../../../src/index.ts';
import { readImage, readPlanesFolder } from '../../../src/node/index.ts';
import { ROOT, runCli, scratchFolder } from '../../support/environment.js';

const stored = (name) => join(ROOT, 'test/fixtures/version-1', name);

/** White, black, then two Gray-code bits and their inverses, in cells of 480 columns. */
const PACKED_CELLS = ['1111', '0000', '0011', '1100', '0110', '1001'];

async function cellsOf(folder, prefix) {
  const cells = [];
  for (let i = 0; i < PACKED_CELLS.length; i++) {
    const [{ data, width, height }] = await readImage(join(folder, `${prefix}00000${i}.png`));
    const samplesPerPixel = data.length / (width * height);
    const isLit = (x) => data.subarray(x * samplesPerPixel, (x + 1) * samplesPerPixel).some(Boolean);
    cells.push([0, 480, 960, 1440].map((x) => Number(isLit(x))).join(''));
  }
  return cells;
}

function run(...args) {
  const out = join(scratchFolder(), 'out');
  const { status, stderr } = runCli([...args, '--out', out]);
  expect(status, stderr).toBe(0);
  return out;
}

describe('version 1', () => {
  it('planes are read, and their manifest works as a config', async () => {
    const { data } = await (await readPlanesFolder(stored('planes'))).readFrame(0);
    expect([...data]).toEqual(Array(4).fill(0b11000011));
    const again = run('convert', stored('gray/000005.png'), '--config', stored('planes/manifest.json'));
    expect([...readFileSync(join(again, '000000.bin'))]).toEqual([...data]);
  });

  it('generated patterns decode', () => {
    const out = run('decode', stored('gray'), '--patterns', stored('gray'));
    const { data } = decodeNpy(readFileSync(join(out, 'columns.npy')));
    expect([...data.slice(0, 8)]).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it('a packed folder unpacks', async () => {
    expect(await cellsOf(run('unpack', stored('board')), '')).toEqual(PACKED_CELLS);
  });

  it('a saved flash boots and plays its patterns', async () => {
    const flash = join(scratchFolder(), 'flash.bin');
    writeFileSync(flash, gunzipSync(readFileSync(stored('flash.bin.gz'))));
    const out = run('simulate', stored('board'), '--flash', flash, '--start-only', '--captures');
    expect(await cellsOf(out, 'capture-')).toEqual(PACKED_CELLS);
  });
});
