import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { build, transform } from 'esbuild';
import { defineConfig } from 'tsup';

const libraries = {
  index: 'src/index.ts',
  node: 'src/node/index.ts',
  browser: 'src/browser/index.ts',
  worker: 'src/browser/worker.ts',
  patterns: 'src/patterns/index.ts',
  drivers: 'src/drivers/index.ts',
  model: 'src/model/index.ts',
};
/** Only Node starts these, so they need no CommonJS form. */
const programs = { cli: 'src/cli/main.ts', 'node-worker': 'src/node/batch/worker.ts' };

const TARGET = 'es2022';
/** Node prints the whole line that an uncaught error came from. */
const LINE_LIMIT = 160;
/** Bundled, so that a browser loads them without an import map. */
const BUNDLED = {
  '@assemblyscript/loader': { authors: 'the AssemblyScript authors', licence: 'assemblyscript/LICENSE' },
  'jsonc-parser': { authors: 'Microsoft', licence: 'jsonc-parser/LICENSE.md' },
};
/** Only the scanner of jsonc-parser is used. Its main file would bring in the formatter and the editor as well. */
const ALIASES = { 'jsonc-parser': 'jsonc-parser/lib/esm/impl/scanner.js' };

/** The pool sends its workers the compiled kernels, so their script carries none. */
async function bundleWorker() {
  const { outputFiles } = await build({
    entryPoints: [libraries.worker],
    bundle: true,
    alias: ALIASES,
    minify: true,
    target: TARGET,
    loader: { '.wasm': 'empty' },
    logOverride: { 'import-is-undefined': 'silent' },
    write: false,
  });
  return outputFiles[0].text;
}

let workerScript;
const inlineWorker = {
  name: 'inline-worker',
  setup(bundler) {
    bundler.onResolve({ filter: /^inline:worker$/ }, () => ({ path: 'worker', namespace: 'inline' }));
    bundler.onLoad({ filter: /./, namespace: 'inline' }, async () => ({
      contents: await (workerScript ??= bundleWorker()),
      loader: 'text',
    }));
  },
};

/** esbuild renames nothing that a direct eval could see. One is lent to it, so that stack traces keep their names. */
const NAME_KEEPER = 'eval(__names);';
const shortenLocals = {
  name: 'shorten-locals',
  async renderChunk(text) {
    const options = { minify: true, target: TARGET, lineLimit: LINE_LIMIT };
    const { code } = await transform(`${text}\n${NAME_KEEPER}`, options);
    return { code: code.replace(/[;,]?\s*eval\(\s*__names\s*\);\s*$/, ';\n') };
  },
};

const SIBLING = /"\.\/([\w-]+)\.js"/g;

/** Chunk for chunk. tsup's own conversion goes through Sucrase, which garbles minified code. */
async function addCommonJs() {
  const names = new Set(Object.keys(libraries));
  for (const name of names) {
    const { code } = await transform(await readFile(`dist/${name}.js`, 'utf8'), {
      format: 'cjs',
      platform: 'node',
      minifyWhitespace: true,
      lineLimit: LINE_LIMIT,
      supported: { 'dynamic-import': false },
      // Its one use is in createRequire, which takes a path as well.
      define: { 'import.meta.url': '__filename' },
    });
    for (const [, sibling] of code.matchAll(SIBLING)) names.add(sibling);
    await writeFile(`dist/${name}.cjs`, code.replace(SIBLING, '"./$1.cjs"'));
  }
}

async function addLooseFiles() {
  await copyFile('build/micromirror.wasm', 'dist/micromirror.wasm');
  const notices = Object.entries(BUNDLED).map(async ([name, { authors, licence }]) => {
    return `These files include ${name}, by ${authors}.\n\n${await readFile(`node_modules/${licence}`, 'utf8')}`;
  });
  await writeFile('dist/NOTICE', (await Promise.all(notices)).join('\n'));
}

const code = {
  entry: { ...libraries, ...programs },
  format: 'esm',
  target: TARGET,
  // Entries share chunks, and with them the compiled kernels and the scratch memory.
  splitting: true,
  clean: ['!*.d.{ts,cts}'],
  plugins: [shortenLocals],
  removeNodeProtocol: false,
  noExternal: Object.keys(BUNDLED),
  loader: { '.wasm': 'base64' },
  esbuildPlugins: [inlineWorker],
  esbuildOptions(options) {
    options.alias = ALIASES;
  },
  async onSuccess() {
    await Promise.all([addCommonJs(), addLooseFiles()]);
  },
};

const types = { entry: libraries, format: ['esm', 'cjs'], dts: { only: true }, clean: true };

export default defineConfig(({ dts }) => (dts === false ? code : [code, types]));
