import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { build, transform } from 'esbuild';
import { defineConfig } from 'tsup';
import { embeddedWasm } from './scripts/embed-wasm.js';

const libraries = {
  index: 'src/index.ts',
  node: 'src/node/index.ts',
  browser: 'src/browser/index.ts',
  worker: 'src/browser/worker.ts',
  patterns: 'src/patterns/index.ts',
  drivers: 'src/drivers/index.ts',
  model: 'src/model/index.ts',
};
/** Only Node starts this, so it needs no CommonJS form. */
const programs = { cli: 'src/cli/main.ts' };

const TARGET = 'es2022';
/** Without source maps, Node prints the whole line that an uncaught error came from. Shorter lines compress worse. */
const LINE_LIMIT = 500;
/** Bundled, so that a browser loads them without an import map. */
const BUNDLED = {
  '@assemblyscript/loader': { authors: 'the AssemblyScript authors', licence: 'assemblyscript/LICENSE' },
  'd3-dsv': { authors: 'Mike Bostock', licence: 'd3-dsv/LICENSE' },
  fzstd: { authors: 'Arjun Barrett', licence: 'fzstd/LICENSE' },
  geotiff: {
    authors: 'EOX IT Services GmbH, with a JPEG decoder by notmasteryet under the Apache License above',
    licence: 'geotiff/LICENSE',
  },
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

const embedWasm = {
  name: 'embed-wasm',
  setup(bundler) {
    bundler.onLoad({ filter: /\.wasm$/ }, ({ path }) => ({
      contents: embeddedWasm(path),
      loader: 'text',
    }));
  },
};

/** d3-dsv builds a function from text in `parse`, which we never call. A strict site's audit should find no such code. */
const dropCodeGeneration = {
  name: 'drop-code-generation',
  setup(bundler) {
    bundler.onLoad({ filter: /d3-dsv\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(/^(function objectConverter\(\w*\) \{).*?^\}/ms, '$1}'),
    }));
  },
};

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
  async renderChunk(text, chunk) {
    // Given the chunk's map, esbuild returns one that leads all the way to the source.
    const link = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(chunk.map).toString('base64')}`;
    const options = { minify: true, target: TARGET, lineLimit: LINE_LIMIT, sourcemap: 'external' };
    const { code, map } = await transform(`${text}\n${NAME_KEEPER}\n${link}`, options);
    chunk.map = map;
    return { code: code.replace(/[;,]?\s*eval\(\s*__names\s*\);\s*$/, ';\n') };
  },
};

/** Chunk for chunk. tsup's own conversion goes through Sucrase, which garbles minified code. */
async function addCommonJs() {
  const names = new Set(Object.keys(libraries));
  const keepImports = {
    name: 'keep-imports',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, kind }) => {
        if (kind === 'entry-point') return undefined;
        const sibling = /^\.\/([\w-]+)\.js$/.exec(path)?.[1];
        if (sibling) names.add(sibling);
        return { path: sibling ? `./${sibling}.cjs` : path, external: true };
      });
    },
  };
  for (const name of names) {
    await build({
      entryPoints: [`dist/${name}.js`],
      outfile: `dist/${name}.cjs`,
      bundle: true,
      treeShaking: false,
      format: 'cjs',
      platform: 'node',
      minifyWhitespace: true,
      lineLimit: LINE_LIMIT,
      sourcemap: true,
      supported: { 'dynamic-import': false },
      // Its one use in a library is in createRequire, which takes a path as well.
      define: { 'import.meta.url': '__filename' },
      plugins: [keepImports],
    });
  }
}

/** One CommonJS file, which Node loads in a fraction of the time of the same code as shared modules. */
async function addNodeScript(entry, name, wasmLoader) {
  const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));
  await build({
    entryPoints: [entry],
    outfile: `dist/${name}.cjs`,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    mainFields: ['module', 'main'],
    target: TARGET,
    alias: ALIASES,
    external: Object.keys(dependencies),
    loader: { '.wasm': wasmLoader },
    logOverride: { 'import-is-undefined': 'silent' },
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: LINE_LIMIT,
    sourcemap: true,
    sourcesContent: false,
    banner: { js: '"use strict";const scriptUrl=require("node:url").pathToFileURL(__filename).href;' },
    define: { 'import.meta.url': 'scriptUrl' },
    plugins: [dropCodeGeneration],
  });
}

async function addLooseFiles() {
  await copyFile('build/micromirror.wasm', 'dist/micromirror.wasm');
  const notices = Object.entries(BUNDLED).map(async ([name, { authors, licence }]) => {
    return `These files include ${name}, by ${authors}.\n\n${await readFile(`node_modules/${licence}`, 'utf8')}`;
  });
  await writeFile('dist/NOTICE', (await Promise.all(notices)).join('\n'));
}

const code = {
  format: 'esm',
  target: TARGET,
  // Entries share chunks, and with them the compiled kernels and the scratch memory.
  splitting: true,
  sourcemap: true,
  plugins: [shortenLocals],
  removeNodeProtocol: false,
  noExternal: Object.keys(BUNDLED),
  esbuildPlugins: [embedWasm, dropCodeGeneration, inlineWorker],
  esbuildOptions(options) {
    options.alias = ALIASES;
  },
};

const library = {
  ...code,
  entry: libraries,
  async onSuccess() {
    await Promise.all([
      addCommonJs(),
      // The pool sends its workers the compiled kernels.
      addNodeScript('src/node/batch/worker.ts', 'node-worker', 'empty'),
      // Size matters less here than the time to inflate the kernels.
      addNodeScript('src/cli/run-convert.ts', 'run-convert', 'binary'),
      addLooseFiles(),
    ]);
  },
};

/** Built apart, since each command loads by itself and would cut the libraries' chunks into many small ones. */
const command = {
  ...code,
  entry: programs,
  esbuildOptions(options) {
    code.esbuildOptions(options);
    options.chunkNames = 'cli-[name]-[hash]';
  },
};

/** The builds run side by side, so the folder is emptied before them. A build without types keeps the last ones. */
function emptyDist(keepsTypes) {
  const names = existsSync('dist') ? readdirSync('dist') : [];
  for (const name of names) if (!keepsTypes || !/\.d\.c?ts$/.test(name)) rmSync(`dist/${name}`, { recursive: true });
}

/** Writes the declarations, with each option's help in them, and returns the settings that bundle them. */
function types() {
  execFileSync(process.execPath, ['scripts/declarations.js', ...Object.values(libraries)], { stdio: 'inherit' });
  const declared = Object.entries(libraries).map(([name, path]) => [name, `build/types/${path.slice(0, -3)}.d.ts`]);
  return { entry: Object.fromEntries(declared), format: ['esm', 'cjs'], dts: { only: true } };
}

export default defineConfig(({ dts }) => {
  emptyDist(dts === false);
  return dts === false ? [library, command] : [library, command, types()];
});
