// Every run names the model or a dry run, so none can reach a board.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateFolder, packFiles } from '../../src/node/index.ts';
import { firmwareImages } from '../../src/patterns/index.ts';
import { runCli, scratchFolder } from '../support/environment.js';

async function place(device, options = { exposureUs: 2000 }) {
  const cwd = scratchFolder();
  await generateFolder('gray-code', { device, direction: 'columns', cell: 256, out: join(cwd, 'gray') });
  const { manifest } = await packFiles([join(cwd, 'gray')], { device, ...options, out: join(cwd, 'board') });
  const upload = (args) => runCli(['upload', ...args.split(' ')], { cwd });
  return { cwd, manifest, upload, read: (name) => readFileSync(join(cwd, name)) };
}

test("the model's flash is saved, is not erased again unasked, and can be started from", async () => {
  const { manifest, upload, read } = await place('dlp4500');
  const command = 'board --to model --flash flash.bin';
  expect(upload(command)).toMatchObject({ status: 0, stdout: expect.stringContaining('checksum'), stderr: '' });
  expect(firmwareImages(read('flash.bin')).map((image) => Buffer.from(image))).toEqual([
    read(`board/${manifest.files[0]}`),
  ]);
  expect(upload(command)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('Give --yes') });
  expect(upload(`${command} --yes`).status).toBe(0);
  expect(JSON.parse(upload(`${command} --start-only --json`).stdout)).toMatchObject({ bytes: 0, violations: [] });
});

test('a dry run prints the pattern block among its bytes, and verifies nothing', async () => {
  const { manifest, upload, read } = await place('dlp4710');
  const { status, stdout } = upload('board --dry-run');
  const data = stdout
    .split('\n')
    .flatMap((line) => (/^W E[12] /.test(line) ? [line.slice(5).replaceAll(' ', '')] : []));
  expect([status, Buffer.from(data.join(''), 'hex')]).toEqual([0, read(`board/${manifest.dlpc347x.blockFile}`)]);
  expect(JSON.parse(upload('board --dry-run --json').stdout)).toMatchObject({ to: 'i2c', verified: 'no' });
});

test('a sequence that breaks a limit is named as such, and the controller refuses it', async () => {
  const { upload, cwd } = await place('dlp4500', { exposureUs: 100, ignoreLimits: true });
  const { status, stderr } = upload('board --to model --flash flash.bin');
  expect([status, existsSync(join(cwd, 'flash.bin'))]).toEqual([1, false]);
  expect(stderr).toMatch(/A limit is broken[^]*refuses the sequence/);
});

test('mistakes are explained, and harm no file', async () => {
  const { upload, cwd, read } = await place('dlp4500');
  writeFileSync(join(cwd, 'notes.txt'), 'mine');
  for (const [args, status, message] of [
    ['gray --dry-run', 1, 'Give a folder that pack wrote'],
    ['board gray --dry-run', 2, 'Give one folder'],
    ['board --dry-run --to i2c', 2, 'driven over usb'],
    ['board --dry-run --flash flash.bin', 2, '--flash has no effect'],
    ['board --dry-run --device dlp4710', 2, 'packed for dlp4500'],
    ['board --to model --start-only', 2, '--flash is required'],
    ['board --to model --yes --flash board/lut.bin', 2, 'a file of its own'],
    ['board --to model --yes --flash notes.txt', 1, 'notes.txt: The controller cannot boot'],
  ]) {
    expect(upload(args), args).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  }
  expect(String(read('notes.txt'))).toBe('mine');
});
