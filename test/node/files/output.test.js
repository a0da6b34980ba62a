import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withFolderLock } from '../../../src/node/files/folder-lock.js';
import { openOutputFolder } from '../../../src/node/files/output-folder.js';
import { readBytes } from '../../../src/node/files/read.js';
import { writeFileAtomic, writeOutputFile } from '../../../src/node/files/write.js';
import { scratchFolder } from '../../support/environment.js';
import { failure } from '../../formats/images/support.js';

const listing = (folder) => readdirSync(folder).sort();

async function finishedRun(record = { frames: [{ files: ['0.bin'] }], files: ['1.bin'] }) {
  const path = join(scratchFolder(), 'deep', 'out');
  mkdirSync(path, { recursive: true });
  const folder = await openOutputFolder(path);
  await folder.write('0.bin', 'zero');
  await folder.write('1.bin', 'one');
  await folder.finish('manifest.json', { format: 'micromirror-planes', ...record });
  return path;
}

describe('readBytes', () => {
  it('tells a missing file from a folder', async () => {
    const folder = scratchFolder();
    await expect(readBytes(join(folder, 'a.png'))).rejects.toMatchObject(
      failure('FILE_NOT_FOUND', /a\.png does not exist/),
    );
    await expect(readBytes(folder)).rejects.toMatchObject(failure('FILE_UNREADABLE', /is a folder/));
  });
});

describe('writing a file', () => {
  it('keeps the old file and leaves nothing behind when the disk fills', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'a.bin');
    await writeFileAtomic(path, 'old');
    async function* filling() {
      yield 'new';
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    }
    await expect(writeFileAtomic(path, filling())).rejects.toMatchObject(
      failure('WRITE_FAILED', /a\.bin .* disk is full/),
    );
    expect(listing(folder)).toEqual(['a.bin']);
    expect(readFileSync(path, 'utf8')).toBe('old');
  });

  it('replaces a single output only with force, and never an input under any name', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'new', 'a.png');
    await writeOutputFile(path, 'first');
    await expect(writeOutputFile(path, 'x')).rejects.toMatchObject(failure('OUTPUT_EXISTS', /`force`/));
    await writeOutputFile(path, 'second', { force: true });
    linkSync(path, join(folder, 'same.png'));
    const options = { force: true, inputs: [join(folder, 'same.png')] };
    await expect(writeOutputFile(path, 'x', options)).rejects.toMatchObject(failure('OUTPUT_EXISTS', /is an input/));
    await expect(writeOutputFile(folder, 'x', options)).rejects.toMatchObject(failure('OUTPUT_EXISTS', /is a folder/));
    expect(readFileSync(path, 'utf8')).toBe('second');
  });
});

describe('an output folder', () => {
  it('is refused without force unless it is empty but for litter', async () => {
    const path = await finishedRun();
    expect(listing(path)).toEqual(['0.bin', '1.bin', 'manifest.json']);
    await expect(openOutputFolder(path)).rejects.toMatchObject(failure('OUTPUT_EXISTS', /not empty.*`force`/));
    await expect(withFolderLock(join(path, '0.bin'), () => {})).rejects.toMatchObject(
      failure('OUTPUT_EXISTS', /is a file/),
    );
    const visited = scratchFolder();
    writeFileSync(join(visited, '.DS_Store'), '');
    expect((await openOutputFolder(visited)).path).toBe(visited);
  });

  it("counts as empty if it holds only a killed run's temporary files", async () => {
    const path = scratchFolder();
    writeFileSync(join(path, '.micromirror-abc123.tmp'), 'half');
    await (await openOutputFolder(path)).finish('report.json', {});
    expect(listing(path)).toEqual(['report.json']);
  });

  it('loses only listed files to force, and none outside it', async () => {
    const outside = join(scratchFolder(), 'thesis.txt');
    writeFileSync(outside, '');
    const path = await finishedRun({ files: ['0.bin', outside, '../near.txt', 'link/thesis.txt', 'sub', '.', 7] });
    writeFileSync(join(path, '../near.txt'), '');
    symlinkSync(join(outside, '..'), join(path, 'link'));
    mkdirSync(join(path, 'sub'));
    await (await openOutputFolder(path, { force: true })).finish('report.json', {});
    expect(listing(path)).toEqual(['1.bin', 'link', 'report.json', 'sub']);
    expect([outside, join(path, '../near.txt')].map(existsSync)).toEqual([true, true]);
  });

  it("does not take another program's manifest for ours", async () => {
    const path = await finishedRun({ format: 'web-app', files: ['0.bin'] });
    const folder = await openOutputFolder(path, { force: true });
    await expect(folder.finish('manifest.json', {})).rejects.toMatchObject(failure('OUTPUT_EXISTS', /not written by/));
    await expect(folder.write('0.BIN', '')).rejects.toMatchObject(failure('OUTPUT_EXISTS', /0\.bin/));
    await expect(folder.write('../0.bin', '')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    expect(listing(path)).toEqual(['0.bin', '1.bin', 'manifest.json']);
  });

  it('refuses a clash with a foreign file before it deletes anything', async () => {
    const path = await finishedRun();
    writeFileSync(join(path, '2.bin'), 'mine');
    for (const willWrite of [['2.bin'], (name) => name.endsWith('.bin')]) {
      await expect(openOutputFolder(path, { force: true, willWrite })).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    }
    expect(listing(path)).toHaveLength(4);
  });

  it('never gives up an input, even one that we wrote', async () => {
    const path = await finishedRun();
    const link = join(scratchFolder(), 'link');
    symlinkSync(join(path, '1.bin'), link);
    for (const input of [join(path, '0.bin'), link, path]) {
      await expect(openOutputFolder(path, { force: true, inputs: [input] })).rejects.toMatchObject(
        failure('OUTPUT_EXISTS', /is an input/),
      );
    }
    expect(listing(path)).toHaveLength(3);
  });

  it('knows the files of a run that was killed: resume keeps them and force removes them', async () => {
    const path = scratchFolder();
    await (await openOutputFolder(path)).write('0.bin', 'zero');
    writeFileSync(join(path, '.micromirror-abc123.tmp'), 'half');
    writeFileSync(join(path, '1.bin'), 'one');
    writeFileSync(join(path, 'journal.jsonl'), '{"format":"micromirror-journal"}\n{"files":["1.bin"]}\n{"fil');
    await (await openOutputFolder(path, { resume: true })).write('0.bin', 'again');
    expect(listing(path)).toEqual(['.micromirror-unfinished', '0.bin', '1.bin', 'journal.jsonl']);
    await (await openOutputFolder(path, { force: true })).finish('report.json', {});
    expect(listing(path)).toEqual(['report.json']);
  });

  it('keeps an earlier run whole until a new file is complete', async () => {
    const path = await finishedRun();
    const folder = await openOutputFolder(path, { force: true });
    function* cutShort() {
      yield 'half';
      throw Object.assign(new Error(), { code: 'ENOSPC' });
    }
    await folder.stage('0.bin', 'new');
    await expect(folder.write('1.bin', cutShort())).rejects.toMatchObject(failure('WRITE_FAILED', /1\.bin.*full/));
    expect(listing(path)).toEqual(['0.bin', '1.bin', 'manifest.json']);
    expect(readFileSync(join(path, '0.bin'), 'utf8')).toBe('zero');
  });
});
