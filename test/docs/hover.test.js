// Reads the built declarations as an editor does. `npm run build` writes them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { findOptionTypes } from '../../docs/option-types.js';
import { CONVERT_OPTIONS } from '../../src/pipeline/option-definitions.js';
import { resolveOptions } from '../../src/pipeline/options.js';
import { ROOT } from '../support/environment.js';

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const NAMES = Object.keys(CONVERT_OPTIONS);
const CALL = `import { createEngine } from 'micromirror';
createEngine({ ${NAMES.map((name) => `${name}: null`).join(', ')} });`;

const USERS = { import: join(ROOT, 'user.mts'), require: join(ROOT, 'user.cts') };
const declarationsFor = (condition) =>
  Object.values(exports).flatMap((entry) => (entry[condition] ? [join(ROOT, entry[condition].types)] : []));
const read = (path) => (/user\.[cm]ts$/.test(path) ? CALL : ts.sys.readFile(path));
const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.Node16, types: [] }),
  getScriptFileNames: () => Object.entries(USERS).flatMap(([condition, user]) => [user, ...declarationsFor(condition)]),
  getScriptVersion: () => '1',
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(read(path) ?? ''),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

describe.each(Object.keys(USERS))('the declarations for %s', (condition) => {
  const hoverOver = (name) =>
    ts.displayPartsToString(
      editor.getQuickInfoAtPosition(USERS[condition], CALL.indexOf(` ${name}:`) + 1).documentation,
    );

  test('every member of every options type has help, and says its default unless it is required or a callback', () => {
    const program = editor.getProgram();
    const checker = program.getTypeChecker();
    const types = declarationsFor(condition).flatMap((path) => [
      ...findOptionTypes(checker, program.getSourceFile(path)),
    ]);
    const isExplained = (member) => {
      const text = ts.displayPartsToString(member.getDocumentationComment(checker));
      const isCallback = checker.getTypeOfSymbol(member).getNonNullableType().getCallSignatures().length > 0;
      return member.flags & ts.SymbolFlags.Optional && !isCallback ? /default/i.test(text) : text !== '';
    };
    const unexplained = types.flatMap(([label, members]) =>
      members.filter((member) => !isExplained(member)).map(({ name }) => `${label} ${name}`),
    );
    expect(types.map(([label]) => label)).toEqual(expect.arrayContaining(['PackOptions', 'Pool.convert()']));
    expect(unexplained).toEqual([]);
  });

  test("hovering over an option in a call shows its definition's help", () => {
    for (const name of NAMES) expect(hoverOver(name)).toContain(CONVERT_OPTIONS[name].help);
  });

  test('the default that is shown is the one that a conversion takes', () => {
    const { device, ...defaults } = resolveOptions({ device: 'dlp472tp' });
    expect(hoverOver('device'), device).toContain('(no default)');
    for (const [name, value] of Object.entries(defaults).filter(([, value]) => value !== null)) {
      expect(hoverOver(name).split('default:')[1], name).toContain(value === true ? 'on' : String(value));
    }
  });
});
