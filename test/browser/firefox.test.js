// Playwright cannot drive a stock Firefox, so the page runs by itself and posts its results back.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { createPool, readImage } from '../../dist/node.js';
import { hasTool, randomBytes, ROOT, scratchFolder } from '../support/environment.js';
import { serve } from './chromium.js';
import { HELPERS, sha256 } from './support.js';

const FIREFOX = 'firefox-esr';
const OPTIONS = [
  { device: 'dlp2000', caic: 'brightness', labb: 0.5 },
  { device: '101x77-diamond', depth: 3, dither: 'floyd-steinberg' },
];
/** Firefox calls its maker's servers as it starts. With no DNS it reaches none, and the page's address is a number. */
const PREFERENCES = {
  'network.proxy.type': 0,
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
};

/** Runs in both Node and the page. */
async function convert({ createPool, randomBytes, sha256 }, options, pictures) {
  const frames = [1, 2, 3].map((seed) => ({
    width: 97,
    height: 61,
    format: 'rgb24',
    data: randomBytes(97 * 61 * 3, seed),
  }));
  const pool = await createPool({ ...options, workers: 2 });
  const results = [];
  for await (const { data, ledDrive } of pool.convertAll([...frames, ...pictures]))
    results.push([await sha256(data), ledDrive]);
  await pool.close();
  return results;
}

test.skipIf(!hasTool(FIREFOX))("Firefox's pool gives Node's bytes", { timeout: 180_000 }, async () => {
  const folder = scratchFolder();
  const noise = sharp(randomBytes(20 * 10 * 3, 1), { raw: { width: 20, height: 10, channels: 3 } });
  const files = {
    '/a.png': await noise.clone().png().toBuffer(),
    '/a.webp': await noise.clone().webp({ lossless: true }).toBuffer(),
    '/a.gif': readFileSync(join(ROOT, 'test/fixtures/browser/d0.gif')),
  };
  const script = `${HELPERS}
    const run = async () => {
      const blobs = await Promise.all(${JSON.stringify(Object.keys(files))}.map(async (url) => (await fetch(url)).blob()));
      return Promise.all(${JSON.stringify(OPTIONS)}.map((options) => convert({ ...library, randomBytes, sha256 }, options, blobs)));
    };
    ${convert}
    fetch('/results', { method: 'POST', body: JSON.stringify(await run().catch(String)) });`;
  let onPost;
  const posted = new Promise((resolve) => (onPost = resolve));
  const page = { '/index.html': '<!doctype html><script type="module" src="run.js"></script>', '/run.js': script };
  const server = await serve(join(ROOT, 'dist'), { ...files, ...page }, onPost);
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(folder, 'user.js'), lines.join(''));
  const firefox = spawn(FIREFOX, ['--headless', '--no-remote', '--profile', folder, server.origin], {
    stdio: 'ignore',
    env: { ...process.env, HOME: folder },
  });
  const ended = once(firefox, 'exit').then(() => '"Firefox ended early."');
  onTestFinished(async () => {
    firefox.kill();
    server.close();
    await ended;
  });

  const pictures = [];
  for (const [name, bytes] of Object.entries(files)) {
    writeFileSync(join(folder, name), bytes);
    pictures.push(...(await readImage(join(folder, name))));
  }
  const expected = await Promise.all(
    OPTIONS.map((options) => convert({ createPool, randomBytes, sha256 }, options, pictures)),
  );
  expect(JSON.parse(await Promise.race([posted, ended]))).toEqual(expected);
});
