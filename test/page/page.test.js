import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createEngine, renderPreview } from '../../dist/index.js';
import { readImage } from '../../dist/node.js';
import { realFile } from '../formats/images/real-files.js';
import { attachBoard } from './mock-boards.js';
import { CLI, randomBytes, ROOT, scratchFolder } from '../support/environment.js';
import { serve } from '../browser/chromium.js';
import { describeInChromium, sha256, watchThreads } from '../browser/support.js';

const settled = (page) => page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
const textOf = (page, selector) => page.locator(selector).textContent();

async function pixelsOf(page, selector) {
  const read = (canvas) => canvas.toDataURL().split(',')[1];
  const png = Buffer.from(await page.locator(selector).evaluate(read), 'base64');
  return sharp(png).removeAlpha().raw().toBuffer({ resolveWithObject: true });
}

async function noisePng(name, seed) {
  const buffer = await sharp(randomBytes(40 * 30 * 3, seed), { raw: { width: 40, height: 30, channels: 3 } })
    .png()
    .toBuffer();
  return { name, mimeType: 'image/png', buffer };
}

/** Runs the commands that the page shows, and holds what they write against both of its archives. */
async function expectDownloadsToEqualCommands(page, folder) {
  await settled(page);
  const script = `micromirror() { "$NODE" "$CLI" "$@"; }\n${await textOf(page, '#commands')}`;
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { status, stderr } = spawnSync('sh', ['-ec', script], { cwd: folder, env, encoding: 'utf8' });
  expect(status, script + stderr).toBe(0);
  for (const button of ['Planes as a zip', 'Board files as a zip']) {
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(button).click()]);
    const files = Object.entries(unzipSync(readFileSync(await download.path())));
    expect(files.length).toBeGreaterThan(1);
    for (const [name, bytes] of files) {
      const written = readFileSync(join(folder, name));
      if (name !== 'planes/manifest.json') expect(sha256(bytes), name).toBe(sha256(written));
      else expect(JSON.parse(written)).toMatchObject(JSON.parse(Buffer.from(bytes)));
    }
  }
}

describeInChromium('the page', (openUrl) => {
  let site, server;
  beforeAll(async () => {
    site = mkdtempSync(join(tmpdir(), 'micromirror-'));
    const [configFile, root] = ['vite.config.js', 'src/page'].map((path) => join(ROOT, path));
    await build({ configFile, root, logLevel: 'error', build: { outDir: join(site, 'any/folder') } });
    symlinkSync(join(ROOT, 'dist'), join(site, 'dist'), 'junction');
    server = await serve(site);
  });
  afterAll(() => {
    server?.close();
    rmSync(site, { recursive: true, force: true });
  });

  async function open(options) {
    const page = await openUrl(`${server.origin}/any/folder/`, options);
    await settled(page);
    return page;
  }

  test("at first sight it shows Node's preview and all the rest, made off its own thread, and sends nothing", async () => {
    const page = await open({ before: watchThreads });
    const engine = await createEngine({ device: 'dlp4500', caic: 'power', fit: 'cover' });
    const result = engine.convert((await readImage(join(ROOT, 'samples/dim-scene.png')))[0]);
    const expected = await renderPreview(result, engine.options, { size: { width: 960, height: 720 }, gaps: false });
    expect(sha256((await pixelsOf(page, '#screen')).data)).toBe(sha256(expected.data));
    expect((await pixelsOf(page, '#source')).info).toMatchObject({ width: 640, height: 360 });

    const meanDrive = result.ledDrive.reduce((sum, drive) => sum + drive) / 3;
    expect(await textOf(page, '#saving')).toBe(`${Math.round(100 - 100 * meanDrive)}%`);
    expect(parseFloat(await textOf(page, '#time'))).toBeGreaterThan(0);
    const tiles = await page.locator('.tile canvas').evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
    expect(new Set(tiles).size).toBe(24);
    expect(await textOf(page, '#timing svg')).toContain('3 patterns on the dlp4500');
    expect(await textOf(page, '#findings')).toContain('8333 µs');

    const [column, row] = (await textOf(page, '#mirror-place')).match(/\d+/g).map(Number);
    const bits = result.planes.map(
      ({ data }) => (data[row * result.rowBytes + (column >> 3)] >> (7 - (column & 7))) & 1,
    );
    const levels = [0, 8, 16].map((first) =>
      bits
        .slice(first, first + 8)
        .reverse()
        .join(''),
    );
    expect(await page.locator('#mirror-bits code').allTextContents()).toEqual(levels);

    expect(await page.evaluate('watched.instancesInPage')).toBe(0);
    expect(page.requests.filter((url) => !url.startsWith(`${server.origin}/any/folder/`))).toEqual([]);
    expect(page.errors).toEqual([]);
  });

  test('the downloads equal what the shown commands write, for a sample with changed options', async () => {
    const page = await open();
    await page.selectOption('#source-list', 'test-card');
    await settled(page);
    await page.getByLabel('Bit depth').fill('2');
    await page.getByLabel('Dither').selectOption('floyd-steinberg');
    await page.locator('#options summary').click();
    await page.getByLabel('Crop', { exact: true }).fill('10,20,300,200');
    await page.getByLabel('Temporal').uncheck();
    const folder = scratchFolder();
    cpSync(join(ROOT, 'samples'), join(folder, 'samples'), { recursive: true });
    await expectDownloadsToEqualCommands(page, folder);
    expect(await textOf(page, '#commands')).toContain(
      '--depth 2 --dither floyd-steinberg --crop 10,20,300,200 --no-temporal',
    );
  });

  test('so they do for a generated set, whose broken limit is mended with one click', async () => {
    const page = await open();
    await page.selectOption('#device-list', 'dlp2010');
    await page.selectOption('#source-list', 'gray-code');
    await page.getByLabel('Direction').selectOption('rows');
    await page.getByLabel('Exposure (µs)', { exact: true }).fill('20');
    await settled(page);
    expect(await textOf(page, '#verdict')).toMatch(/broken/);
    await page
      .getByRole('button', { name: /^Set Exposure/ })
      .first()
      .click();
    await settled(page);
    expect(await textOf(page, '#verdict')).not.toMatch(/broken/);
    await expectDownloadsToEqualCommands(page, scratchFolder());
  });

  test('dropped files are sorted, bad ones get a message, and names stay text in the page and the shell', async () => {
    const page = await open();
    const markup = '<img src=x onerror=alert(1)>';
    const good = await Promise.all([`-10 it's $(exit 1).png`, `-2 ${markup}.png`].map(noisePng));
    const bad = { name: `${markup}.jpg`, buffer: Buffer.from('no picture') };
    await page.selectOption('#device-list', 'dlp2000');
    const dataTransfer = await page.evaluateHandle(
      (files) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files) transfer.items.add(new File([bytes], name));
        return transfer;
      },
      [...good, bad].map(({ name, buffer }) => [name, new Uint8Array(buffer)]),
    );
    await page.dispatchEvent('#screen', 'drop', { dataTransfer });
    await settled(page);
    expect(await textOf(page, '#file-faults')).toMatch(
      /^<img src=x onerror=alert\(1\)>\.jpg: This is text, not [^`]*$/,
    );
    expect([await textOf(page, '#source-name'), await textOf(page, '#frame-note')]).toEqual([good[1].name, '1 of 2']);
    expect(await page.locator('main img').count()).toBe(0);

    const folder = scratchFolder();
    for (const { name, buffer } of good) writeFileSync(join(folder, name), buffer);
    await page.selectOption('#plane-format', 'npy');
    await expectDownloadsToEqualCommands(page, folder);
    expect(page.errors).toEqual([]);
  });

  test('a bad value or a wrong size is explained, and the page recovers', async () => {
    const page = await open();
    await page.setInputFiles('#files', await noisePng('small.png', 1));
    await settled(page);
    await page.getByLabel('Degamma', { exact: true }).fill('steep');
    expect(await textOf(page, '.field:has([name=degamma])')).toContain('must be none, srgb');
    await page.getByLabel('Mode').selectOption('pattern');
    await settled(page);
    expect(await textOf(page, '#frame-fault')).toMatch(/^small\.png: .*40x30.*“Fit”/);
    await page.selectOption('#device-list', '');
    await page.fill('#device-size', '40x30');
    await page.keyboard.press('Enter');
    await settled(page);
    expect([await textOf(page, '#frame-fault'), await textOf(page, '#plane-count')]).toEqual(['', '1 plane']);
    expect(page.errors).toEqual([]);
  });

  test("a video plays through the pool, pauses and seeks, and a file that won't decode is explained", async () => {
    const page = await open({ before: watchThreads });
    await page.selectOption('#device-list', 'dlp2000');
    await page.setInputFiles('#files', join(ROOT, 'test/fixtures/browser/red-then-blue.webm'));
    await page.getByText(/frames a second, on \d worker/).waitFor();
    await page.locator('[name=caic]').selectOption('power');
    await page.getByRole('button', { name: 'Pause' }).click();
    const drives = () => page.locator('#drives meter').evaluateAll((all) => all.map(({ value }) => value > 0.9));
    for (const [seconds, lit] of [
      ['1.5', [false, false, true]],
      ['0.5', [true, false, false]],
    ]) {
      await page.locator('#seek').fill(seconds);
      await expect.poll(drives, { timeout: 60_000 }).toEqual(lit);
    }
    await settled(page);
    expect(await textOf(page, '#mirror-bits')).toMatch(/^1{7}.0{16}$/);
    expect(await textOf(page, '#commands')).toContain('convert red-then-blue.webm --device dlp2000 --caic power');
    // The page's other workers answer on ports of their own.
    expect(await page.evaluate('Math.max(...watched.answers)')).toBeGreaterThan(1);

    await page.setInputFiles('#files', { name: 'old.avi', mimeType: '', buffer: Buffer.from('RIFF1234AVI LIST') });
    await page.getByText(/^old\.avi: This browser cannot decode this video/).waitFor();
    expect(page.errors).toEqual([]);
  });

  test("an array's notice is shown, and an option's file is read", async () => {
    const page = await open();
    await page.setInputFiles('#files', { name: 'a.mat', mimeType: '', buffer: Buffer.from(realFile('doubles.mat')) });
    await page.getByLabel('Mode').selectOption('pattern');
    await page.locator('[name=fit]').selectOption('center');
    await settled(page);
    expect(await page.locator('#frame-notices p').count()).toBeGreaterThan(0);
    await page.setInputFiles('[name=calibration]', { name: 'c.json', mimeType: '', buffer: Buffer.from('{}') });
    await settled(page);
    expect(await textOf(page, '#frame-fault')).toMatch(/^c\.json: This is not a calibration/);
    expect(await textOf(page, '#commands')).toContain('--calibration c.json');
  });

  async function openStripes(device) {
    const page = await open();
    await page.selectOption('#source-list', 'stripes');
    await page.selectOption('#device-list', device);
    await settled(page);
    return page;
  }

  test.each([
    ['dlp4500', 0x6401, 3],
    ['dlp2010', undefined, 1],
  ])('a %s is erased only after a yes, and then plays the patterns', async (device, productId, askings) => {
    const page = await openStripes(device);
    await attachBoard(page, device, productId);
    const press = (name) => page.getByRole('button', { name }).click();
    await press('Send to board');
    await press('Cancel');
    await page.getByText('nothing was erased').waitFor();
    expect(await page.evaluate('mock.asked')).toBe(0);
    await press('Send to board');
    await press('Erase and send');
    for (let restart = 1; restart < askings; restart++) await press('Choose the board');
    await page.locator('#board-status p, #board-fault p').first().waitFor();
    expect(await textOf(page, '#board')).toMatch(/(Verifying|Writing): 100%\s*Started \d+ patterns?, after writing/);
    const seen =
      'mock.projector.wait(1e6).then(() => [mock.asked, mock.projector.exposures.length > 0, mock.bridge.opened])';
    expect(await page.evaluate(seen)).toEqual([askings, true, false]);
  });

  test("the model shows a sequence's light, and the rule that it breaks", async () => {
    const page = await openStripes('dlp2010');
    await page.getByText('Try on the model').click();
    await page.getByText(/with 0 violations/).waitFor();
    expect((await pixelsOf(page, '#light')).data.some((value) => value > 200)).toBe(true);
    await page.getByLabel('Exposure (µs)', { exact: true }).fill('20');
    await page.getByText('Try on the model').click();
    await page.locator('#model-log .broken').first().waitFor();
  });

  test('on a narrow screen nothing overflows, and the keyboard reaches the planes and the mirrors', async () => {
    const page = await open({ viewport: { width: 340, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    const reached = [];
    while (reached.length < 40 && reached.at(-1) !== 'all-planes') {
      await page.keyboard.press('Tab');
      reached.push(
        await page.evaluate(() => document.activeElement.id.replace(/^option-.*/, '') || document.activeElement.name),
      );
    }
    expect(reached).toEqual(expect.arrayContaining(['files', 'source-list', 'device-list', 'dither', 'all-planes']));
    const [column, row] = (await textOf(page, '#mirror-place')).match(/\d+/g).map(Number);
    for (const key of ['ArrowRight', 'Tab', 'ArrowLeft', 'Shift+ArrowDown']) await page.keyboard.press(key);
    await settled(page);
    expect(await textOf(page, '#loupe-note')).toBe('Red, bit 7');
    expect(await textOf(page, '#mirror-place')).toBe(`Column ${column - 1}, row ${row + 20}`);
  });
});
