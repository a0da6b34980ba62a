import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/environment.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const CODE = /(?<=')[A-Z][A-Z0-9_]+(?=')/g;
/** The start of a call that logs a code, or a whole table of codes. */
const USE = /(?:violation|warning|failSequence|#refuse)\((?:\s*'[\w-]+',){1,2}|_CODES\b[^=;]*= \{[^}]*\}/g;

function undocumented(codes) {
  const page = read('docs/codes.md');
  return [...new Set(codes)].filter((code) => !page.includes(`\`${code}\``));
}

it('every error code is in the table', () => {
  const codes = /type ErrorCode =[^;]*/.exec(read('src/common/errors.ts'))[0].match(CODE);
  expect(codes).toContain('INVALID_OPTION');
  expect(undocumented(codes)).toEqual([]);
});

it("every one of the model's violations and warnings is in the tables", () => {
  const files = readdirSync(join(ROOT, 'src/model'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const uses = files.flatMap((name) => read(join('src/model', name)).match(USE) ?? []);
  const codes = uses.flatMap((use) => use.match(CODE) ?? []);
  expect(codes).toEqual(expect.arrayContaining(['VSYNC_LOST', 'UNKNOWN_COMMAND', 'FLASH_OPCODE', 'TRIGGER_DELAY']));
  expect(undocumented(codes)).toEqual([]);
});
