// Runs `npm run build`, unless the sources and dist/ are just as the last build left them.
// npm runs `prepare` twice when it installs from a git URL, and again for each `npm pack`.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

const STAMP = 'build/fingerprint';
/** All that a build reads or writes. npm's own record of node_modules stands for the installed tools. */
const BUILD_FILES = ['{assembly,build,dist,scripts,src}/**', 'docs/*.js', '*.{js,json}'];
const INSTALLED = 'node_modules/.package-lock.json';

const readIfPresent = (path) => (existsSync(path) ? readFileSync(path) : Buffer.alloc(0));

function fingerprint() {
  const hash = createHash('sha256');
  for (const path of [...globSync(BUILD_FILES, { ignore: STAMP }).sort(), INSTALLED]) {
    const bytes = readIfPresent(path);
    hash.update(`${path}\0${bytes.length}\0`).update(bytes);
  }
  return hash.digest('hex');
}

if (readIfPresent(STAMP).toString() !== fingerprint()) {
  execSync('npm run build', { stdio: 'inherit' });
  writeFileSync(STAMP, fingerprint());
}
