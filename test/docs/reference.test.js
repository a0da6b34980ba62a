import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import {
  apiPage,
  commandsPage,
  namesMissingFrom,
  readCommands,
  readExports,
  readPublicNames,
} from '../../docs/reference.js';
import { ROOT } from '../support/environment.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

let commands, entries;
beforeAll(() => {
  [commands, entries] = [readCommands(), readExports()];
});

it('the reference pages are what `npm run docs` writes', () => {
  expect(read('docs/commands.md')).toBe(commandsPage(commands));
  expect(read('docs/api.md')).toBe(apiPage(entries));
});

it('every export has a doc comment', () => {
  const all = Object.values(entries).flat();
  expect(all.filter(({ summary }) => !summary).map(({ name }) => name)).toEqual([]);
});

// A released name never leaves released.json, and a new one is added on purpose.
it('the exports, flags, option members and error codes are those that have been promised', () => {
  const [current, pinned] = [readPublicNames(commands), JSON.parse(read('test/docs/released.json'))];
  expect(namesMissingFrom(current, pinned), 'promised names that are gone').toEqual([]);
  expect(namesMissingFrom(pinned, current), 'new names, which `node docs/pin-released.js` adds').toEqual([]);
});
