import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listInputs } from '../../../src/node/files/index.js';
import { sortNaturally } from '../../../src/common/natural-order.js';
import { scratchFolder } from '../../support/environment.js';
import { realFile } from '../../formats/images/real-files.js';
import { failure } from '../../formats/images/support.js';

const PICTURE = 'P2 1 1 255 0';

/** Makes the files, and gives a function that lists inputs by their names inside the folder. */
function folderOf(files) {
  const root = scratchFolder();
  for (const [name, content] of Array.isArray(files) ? files.map((name) => [name, PICTURE]) : Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return async (inputs, options) => {
    const paths = await listInputs(
      inputs.map((input) => join(root, input)),
      options,
    );
    return paths.map((path) => relative(root, path).replaceAll('\\', '/'));
  };
}

describe('natural order', () => {
  it.each([
    [['1.png', '2.png', '10.png']],
    [['a2.png', 'A3.PNG', 'a010.bmp', 'b1.png']],
    [['a.png', 'a-1.png', 'a1.png', 'ab.png']],
    [['d1', 'é2', 'e3', 'e\u030110', 'f1']],
    [['run2/9', 'run2/10', 'run2 b/1', 'run10/1']],
    [['9007199254740992', '9007199254740993', '10000000000000000']],
  ])('keeps %j', (names) => expect(sortNaturally([...names].reverse())).toEqual(names));
});

describe('listInputs', () => {
  it('sorts folders and globs by number, and keeps an explicit list as given', async () => {
    const list = folderOf(['10.png', '2.PNG', '1.png']);
    expect(await list(['.'])).toEqual(['1.png', '2.PNG', '10.png']);
    expect(await list(['*.png'])).toEqual(['1.png', '2.PNG', '10.png']);
    expect(await list(['10.png', '1.png', '10.png'])).toEqual(['10.png', '1.png', '10.png']);
    expect(await listInputs(['-'])).toEqual(['-']);
  });

  it('passes over litter and notes by content, but keeps a damaged picture so that it is reported', async () => {
    const list = folderOf({
      'Thumbs.db': 'x',
      '.DS_Store': 'x',
      '._a.png': 'x',
      'BMW notes.txt': 'BMW gave us the projector in May',
      'P1.txt': 'P1 is the first pattern',
      'a.png': PICTURE,
      'b.png': '',
      'c no extension': PICTURE,
      'd.raw': 'x',
      'sub.png/e.png': PICTURE,
    });
    const skipped = [];
    expect(await list(['.'], { onSkip: (path) => skipped.push(path) })).toEqual(['a.png', 'b.png', 'c no extension']);
    expect(await list(['Thumbs.db', 'a.png', 'd.raw'])).toEqual(['a.png', 'd.raw']);
    expect(skipped).toHaveLength(4);
    expect(await list(['.'], { accept: 'any' })).toEqual(['a.png', 'b.png', 'c no extension', 'd.raw']);
  });

  it('takes names with glob characters, spaces and accents as written', async () => {
    const list = folderOf(['scan [1]/é (2).png', 'scan [1]/é (10).png', 'scan 1/x.png', 'a[1].png', 'a1.png']);
    const scans = ['scan [1]/é (2).png', 'scan [1]/é (10).png'];
    expect(await list(['a[1].png'])).toEqual(['a[1].png']);
    expect(await list(['scan [1]'])).toEqual(scans);
    expect(await list(['scan [1]/*.png'])).toEqual(scans);
    expect(await list(['**/é (*).png'])).toEqual(scans);
    expect(await list(['a{1,2}.png'])).toEqual(['a1.png']);
  });

  it('counts a range in braces off as a shell does, and refuses a gap in it', async () => {
    const names = Array.from({ length: 12 }, (_, i) => `f${i + 1}.png`);
    const list = folderOf([...names, 'g08.png', 'g10.png']);
    expect(await list(['f{1..12}.png'])).toEqual(names);
    expect(await list(['f{11..9}.png'])).toEqual(['f11.png', 'f10.png', 'f9.png']);
    expect(await list(['[!f]{08..10..2}.*'])).toEqual(['g08.png', 'g10.png']);
    await expect(list(['f{1..13}.png'])).rejects.toMatchObject(failure('FILE_NOT_FOUND', /f13\.png/));
  });

  it('keeps a link that leads nowhere, so that it is reported, and does not follow one in a circle', async () => {
    const root = scratchFolder();
    writeFileSync(join(root, '1.png'), PICTURE);
    symlinkSync(join(root, 'gone'), join(root, '2.png'));
    symlinkSync(root, join(root, 'loop'));
    expect(await listInputs(join(root, '**/*.png'))).toEqual([join(root, '1.png'), join(root, '2.png')]);
  });

  it('takes NPZ and MAT files, but beside pictures only those that hold pictures of their size', async () => {
    const arrays = { '2.mat': realFile('stack.mat'), '3.npz': realFile('named.npz') };
    expect(await folderOf(arrays)(['.'])).toEqual(['2.mat', '3.npz']);
    const mixed = folderOf({ '1.tif': realFile('f16.tif'), ...arrays, 'settings.mat': realFile('two.mat') });
    expect(await mixed(['.'])).toEqual(['1.tif', '2.mat', '3.npz']);
    expect(await folderOf({ '1.png': PICTURE, ...arrays })(['.'])).toEqual(['1.png']);
  });

  it('says which input gave nothing', async () => {
    const list = folderOf({ 'docs/notes.txt': 'notes' });
    await expect(list(['gone/a.png'])).rejects.toMatchObject(failure('FILE_NOT_FOUND', /a\.png does not exist/));
    await expect(list(['*.png'])).rejects.toMatchObject(failure('FILE_NOT_FOUND', /No file matches/));
    await expect(list(['docs'])).rejects.toMatchObject(failure('FILE_NOT_FOUND', /docs holds no images/));
    await expect(list([])).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
});
