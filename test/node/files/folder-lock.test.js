import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { withFolderLock } from '../../../src/node/files/folder-lock.js';
import { thisHolder } from '../../../src/node/files/lock-holder.js';
import { failure } from '../../formats/images/support.js';
import { scratchFolder } from '../../support/environment.js';

const IN_USE = failure('OUTPUT_EXISTS', /Another run \(process \d+ on .*\) is writing/);
const REMOTE = { host: 'node-7', pidSpace: 'node-7' };
const lockPath = (folder) => join(folder, '.micromirror-lock');

async function lockedBy(fields, ageSeconds = 0) {
  const folder = scratchFolder();
  writeFileSync(lockPath(folder), fields ? JSON.stringify({ ...(await thisHolder()), ...fields }) : '');
  const time = Date.now() / 1000 - ageSeconds;
  utimesSync(lockPath(folder), time, time);
  return folder;
}

it('a second run is refused while the first lives, and let in afterwards', async () => {
  const folder = scratchFolder();
  await withFolderLock(folder, () => expect(withFolderLock(folder, async () => 1)).rejects.toMatchObject(IN_USE));
  expect(await withFolderLock(folder, async () => 2)).toBe(2);
  expect(readdirSync(folder)).toEqual([]);
});

it('a failed run takes away its lock and the folders that it made', async () => {
  const root = scratchFolder();
  await expect(withFolderLock(join(root, 'a/b'), () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect(readdirSync(root)).toEqual([]);
});

it("of several runs that find a dead run's lock, one gets the folder", async () => {
  const folder = await lockedBy({ pid: spawnSync(process.execPath, ['--version']).pid });
  let [refusedCount, release] = [0];
  const othersRefused = new Promise((resolve) => (release = resolve));
  const run = () => withFolderLock(folder, () => othersRefused).catch(() => ++refusedCount === 7 && release('won'));
  const outcomes = await Promise.all(Array.from({ length: 8 }, run));
  expect(outcomes.filter((outcome) => outcome === 'won')).toHaveLength(1);
  expect(readdirSync(folder)).toEqual([]);
});

it.skipIf(!existsSync('/proc/self/stat'))('a later process with the same pid does not keep a lock alive', async () => {
  expect(await withFolderLock(await lockedBy({ startTicks: '1' }), async () => 1)).toBe(1);
});

it('a run on another machine holds the folder while its lock is rewritten', async () => {
  const folder = await lockedBy(REMOTE);
  const text = readFileSync(lockPath(folder));
  const heartbeat = setInterval(() => writeFileSync(lockPath(folder), text, { flag: 'r+' }), 20);
  onTestFinished(() => clearInterval(heartbeat));
  await expect(withFolderLock(folder, async () => 1)).rejects.toMatchObject(IN_USE);
});

it.each([
  ['long silent', REMOTE, 3600],
  ['just falling silent', REMOTE, 14.8],
  ['cut short', undefined, 3600],
])("another machine's lock that is %s is taken over", async (_, fields, ageSeconds) => {
  expect(await withFolderLock(await lockedBy(fields, ageSeconds), async () => 1)).toBe(1);
});

it('a run rewrites its lock, and fails if it has lost it', async () => {
  const folder = scratchFolder();
  const run = withFolderLock(folder, async () => {
    writeFileSync(lockPath(folder), '');
    while (readFileSync(lockPath(folder)).length === 0) await sleep(50);
    rmSync(lockPath(folder));
  });
  await expect(run).rejects.toMatchObject(failure('WRITE_FAILED', /lost its lock/));
});
