import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { randomBytes, ROOT } from '../support/environment.js';
import { CHROMIUM, launchChromium, NO_CHROMIUM, serve } from './chromium.js';

/** Long, since other test files share the cores. */
const TIMEOUT_MS = 90_000;

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/**
 * A suite that shares one Chromium. `suite` gets `open(url, options)`, which gives a page that closes with the test
 * and lists its `errors` and `requests`. `options.before` runs in the page ahead of its scripts.
 */
export function describeInChromium(name, suite) {
  if (!CHROMIUM && process.env.MICROMIRROR_REQUIRE_TOOLS) throw new Error(NO_CHROMIUM);
  if (!CHROMIUM) process.stderr.write(`Skipping "${name}". ${NO_CHROMIUM}\n`);
  describe.skipIf(!CHROMIUM)(name, () => {
    let browser;
    beforeAll(async () => void (browser = await launchChromium()));
    afterAll(() => browser?.close());
    suite(async (url, { before, ...options } = {}) => {
      const page = Object.assign(await browser.newPage(options), { errors: [], requests: [] });
      onTestFinished(() => page.close());
      page.setDefaultTimeout(TIMEOUT_MS);
      page.on('pageerror', (error) => page.errors.push(error.message));
      page.on('console', (line) => ['error', 'warning'].includes(line.type()) && page.errors.push(line.text()));
      page.on('request', (request) => page.requests.push(request.url()));
      if (before) await page.addInitScript(before);
      await page.goto(url);
      return page;
    });
  });
}

/** Sets the globals that tests use in a page. It is text, since vitest would rewrite a function's imports. */
export const HELPERS = `
  import * as core from '/index.js';
  import * as browser from '/browser.js';
  import * as drivers from '/drivers.js';
  import * as patterns from '/patterns.js';
  globalThis.library = { ...core, ...browser, ...drivers, ...patterns };
  globalThis.randomBytes = ${randomBytes};
  globalThis.sha256 = async (bytes) =>
    Array.from(new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)), (byte) => byte.toString(16).padStart(2, 0)).join('');
  globalThis.failure = (promise) => promise.then(() => 'no failure', (error) => error.code + ' ' + error.message);
`;

/** A suite whose `open(options)` gives an empty page with the built library as the global `library`. */
export function describeLibrary(name, suite) {
  describeInChromium(name, (open) => {
    let server;
    beforeAll(async () => {
      server = await serve(join(ROOT, 'dist'), {
        '/index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="helpers.js"></script>',
        '/helpers.js': HELPERS,
      });
    });
    afterAll(() => server?.close());
    suite((options) => open(server.origin, options));
  });
}

/** For `before`: counts each worker's answers, and the kernels that the page's own thread starts. */
export function watchThreads() {
  const watched = (globalThis.watched = { answers: [], started: [], instancesInPage: 0 });
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      const index = watched.started.push(this) - 1;
      watched.answers[index] = 0;
      this.addEventListener('message', () => watched.answers[index]++);
    }
  };
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = (...args) => (watched.instancesInPage++, instantiate(...args));
}
