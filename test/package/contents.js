import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { embeddedWasm } from '../../scripts/embed-wasm.js';
import { ROOT } from '../support/environment.js';
import { run, writeFiles } from './support.js';

const PORTABLE = ['index', 'patterns', 'drivers', 'model'];
const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/** The text of some files of dist/ and of all that they name, by name. */
function reachedFrom(folder, ...entries) {
  const files = new Map(entries.map((name) => [name]));
  for (const name of files.keys()) {
    const text = readFileSync(join(folder, 'dist', name), 'utf8');
    files.set(name, text);
    for (const [, next] of text.matchAll(/"\.\/([\w-]+\.c?js)"/g)) if (!files.has(next)) files.set(next);
  }
  return files;
}

export function describeContents(installed) {
  describe('what is shipped', () => {
    test('publint has nothing to say', async () => {
      expect((await run(installed.place, tool('publint'), '--strict', installed.tarball)).stdout).toContain('All good');
    });

    test('are-the-types-wrong has nothing to say', async () => {
      const { stdout } = await run(
        installed.place,
        tool('attw'),
        installed.tarball,
        '--exclude-entrypoints',
        'micromirror.wasm',
      );
      expect(stdout).toContain('No problems found');
    });

    test('every script is reached from an entry and has its map, and there are no loose sources or install scripts', () => {
      const { folder } = installed;
      const { exports, imports, bin, scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
      const entries = JSON.stringify([exports, imports, bin]).match(/[\w-]+\.c?js\b/g);
      const reached = [...reachedFrom(folder, ...entries).keys()].flatMap((name) => [name, `${name}.map`]);
      const needed = [...reached, 'micromirror.wasm', 'NOTICE'];
      expect(
        readdirSync(join(folder, 'dist'))
          .filter((name) => !/\.d\.c?ts$/.test(name))
          .sort(),
      ).toEqual(needed.sort());
      expect(readdirSync(folder).filter((name) => !/^(README\.md|node_modules)$/.test(name))).toEqual([
        'LICENSE',
        'dist',
        'package.json',
      ]);
      expect(Object.keys(scripts).filter((name) => name.endsWith('install'))).toEqual([]);
    });

    test('the core entry, with its WebAssembly, is under 120 kB gzipped and holds no model', () => {
      const [files, modelFiles] = ['index.js', 'model.js'].map((name) => [
        ...reachedFrom(installed.folder, name).values(),
      ]);
      const [core, model] = [files.join(''), modelFiles.join('')];
      const kernels = embeddedWasm(join(ROOT, 'build/core.wasm'));
      expect(core.replaceAll('\\\n', '').includes(kernels)).toBe(true);
      // File by file, as a page without a bundler fetches it.
      expect(files.reduce((sum, text) => sum + gzipSync(text).length, 0)).toBeLessThan(120_000);
      expect([core, model].map((text) => /createProjector|powerOn\(/.test(text))).toEqual([false, true]);
    });

    test('the portable entries import no other package and no Node module, and use no eval', () => {
      const entries = [...PORTABLE, 'browser', 'worker'].flatMap((name) => [`${name}.js`, `${name}.cjs`]);
      for (const [name, text] of reachedFrom(installed.folder, ...entries)) {
        const foreign = /(?:\bfrom|\bimport|\brequire)\(?"(?!\.\/)[\w:@/#-]+"|\beval\(|\bFunction\(/.exec(text);
        expect(foreign?.[0], name).toBeUndefined();
      }
    });

    test('a name comes from one portable entry only, and `require` gives the same names as `import`', async () => {
      writeFiles(installed.project, {
        'names.js': `import { createRequire } from 'node:module';
          const names = {};
          for (const entry of ${JSON.stringify([...PORTABLE, 'browser', 'node'])}) {
            const specifier = entry === 'index' ? 'micromirror' : 'micromirror/' + entry;
            const both = [await import(specifier), createRequire(import.meta.url)(specifier)];
            names[entry] = both.map((exports) => Object.keys(exports).sort());
          }
          console.log(JSON.stringify(names));`,
      });
      const names = JSON.parse((await run(installed.project, process.execPath, 'names.js')).stdout);
      for (const [imported, required] of Object.values(names)) expect(required).toEqual(imported);
      const all = PORTABLE.flatMap((entry) => names[entry][0]);
      expect(all.filter((name, i) => all.indexOf(name) !== i)).toEqual([]);
    });

    test('the types hold for `import` and `require`, with no @types/node, and refuse a wrong option', async () => {
      const program = `import { createEngine, type Frame } from 'micromirror';
        import * as browser from 'micromirror/browser';
        import { createRecorder } from 'micromirror/drivers';
        import { createProjector } from 'micromirror/model';
        import * as node from 'micromirror/node';
        import { generatePatterns } from 'micromirror/patterns';
        export async function use(frame: Frame, file: File): Promise<Uint8Array> {
          // @ts-expect-error: there is no such dither.
          await createEngine({ device: 'dlp4710', dither: 'dots' });
          createRecorder(await createProjector({ device: 'dlp4710' }));
          await generatePatterns('gray-code', { device: 'dlp4500' });
          await (await browser.createPool({ device: 'dlp4710' })).convert(file);
          return (await (await node.createPool({ device: 'dlp4710' })).convert(frame)).data;
        }`;
      writeFiles(installed.project, { 'typed.mts': program, 'typed.cts': program });
      const flags = '--noEmit --strict --module node16 --target es2022 typed.mts typed.cts'.split(' ');
      expect((await run(installed.project, tool('tsc'), ...flags)).stdout).toBe('');
    });
  });
}
