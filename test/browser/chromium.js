// Finds and starts Chromium, and serves it files. The benchmark uses this too, so it does not import vitest.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
const EMPTY_PAGE = '<!doctype html><link rel="icon" href="data:,">';

const folders = (process.env.PATH ?? '').split(delimiter);
const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);

export const CHROMIUM = process.env.MICROMIRROR_CHROMIUM || onPath;
export const NO_CHROMIUM = 'Chromium was not found. Put it on PATH, or set MICROMIRROR_CHROMIUM to its path.';

export function launchChromium() {
  return chromium.launch({ executablePath: CHROMIUM });
}

/**
 * A plain static server on a free port of this machine, with no COOP or COEP header. `files` holds more, by path.
 * A page's `policy` parameter becomes its Content-Security-Policy, and `isolated` gives it those two headers.
 * `onPost` gets the text of each POST.
 */
export async function serve(folder, files = {}, onPost = undefined) {
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') onPost?.(await text(request));
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    const path = pathname.replace(/\/$/, '/index.html');
    const content =
      { '/empty.html': EMPTY_PAGE, ...files }[path] ?? (await readFile(join(folder, path)).catch(() => undefined));
    response.writeHead(content === undefined ? 404 : 200, {
      'content-type': TYPES[extname(path)] ?? 'application/octet-stream',
      'access-control-allow-origin': '*',
      ...(searchParams.has('policy') && { 'content-security-policy': searchParams.get('policy') }),
      ...(searchParams.has('isolated') && ISOLATION),
    });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}
