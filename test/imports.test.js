import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/environment.js';

const SOURCES = join(ROOT, 'src');
const RELATIVE_IMPORT = /(?:from |import[ (])'(\.[^']*)\.js'/g;

function importsOf(file) {
  const matches = readFileSync(join(SOURCES, file), 'utf8').matchAll(RELATIVE_IMPORT);
  const own = [...matches].filter(([, path]) => !path.includes('node_modules'));
  return own.map(([, path]) => join(dirname(file), `${path}.ts`));
}

it('no module imports itself through others, even for a type', () => {
  const visited = new Set();
  const cycles = [];
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' -> '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  };
  for (const file of readdirSync(SOURCES, { recursive: true })) if (file.endsWith('.ts')) visit(file, []);
  expect(visited.size).toBeGreaterThan(0);
  expect(cycles).toEqual([]);
});
