// The public surface, read from the source and from the built command, and the reference pages that list it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { findOptionTypes } from './option-types.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const ENTRIES = {
  micromirror: ['src/index.ts', 'The engine, the devices, image and stream formats, and previews. Runs anywhere.'],
  'micromirror/node': ['src/node/index.ts', 'Files and folders, the worker pool, USB and I2C: what the commands call.'],
  'micromirror/browser': ['src/browser/index.ts', 'The Web Worker pool, browser image sources and WebHID.'],
  'micromirror/patterns': ['src/patterns/index.ts', 'Generating, decoding, packing and checking. Runs anywhere.'],
  'micromirror/drivers': ['src/drivers/index.ts', "The host's side of each controller. Runs anywhere."],
  'micromirror/model': ['src/model/index.ts', 'The modelled chipsets. Runs anywhere.'],
};
const MOST_LISTED_OPTIONS = 20;
const GENERATED = '<!-- npm run docs writes this page from the source -->';

const help = (...args) => execFileSync(process.execPath, [join(ROOT, 'dist/cli.js'), ...args, '--help']).toString();

/** Each command's help, by name. */
export function readCommands() {
  const names = help().match(/(?<=^ {2})[a-z]+(?= {2})/gm);
  return Object.fromEntries(names.map((name) => [name, help(name)]));
}

function describeSymbol(checker, name, symbol, isTypeOnly = false) {
  const [declaration] = symbol.declarations ?? [];
  const isValue = !isTypeOnly && (symbol.flags & ts.SymbolFlags.Value) !== 0;
  const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
  const parameters = type.getCallSignatures()[0]?.parameters.map(({ name, valueDeclaration }) => {
    const isOptional =
      valueDeclaration && ts.isParameter(valueDeclaration) && checker.isOptionalParameter(valueDeclaration);
    // A destructured parameter has no name, so it takes the last word of its type's.
    const word = name.startsWith('__') ? valueDeclaration.type.getText().match(/([A-Z][a-z]+)\W*$/)?.[1] : name;
    return `${word?.replace(/^./, (letter) => letter.toLowerCase()) ?? 'options'}${isOptional ? '?' : ''}`;
  });
  return {
    name,
    type,
    isValue,
    usage: parameters ? `${name}(${parameters.join(', ')})` : name,
    returns: declaration && ts.isFunctionDeclaration(declaration) ? declaration.type?.getText() : undefined,
    summary: ts.displayPartsToString(symbol.getDocumentationComment(checker)).split('\n\n')[0].replace(/\s+/g, ' '),
  };
}

let cachedProgram;
function sourceProgram() {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  return (cachedProgram ??= ts.createProgram(fileNames, options));
}

/** For each entry, its exports, and of each object type the members. */
export function readExports() {
  const program = sourceProgram();
  const checker = program.getTypeChecker();
  const describe = (alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const isTypeOnly = alias.declarations.some(ts.isTypeOnlyExportDeclaration);
    const { type, ...described } = describeSymbol(checker, alias.name, symbol, isTypeOnly);
    const hasMembers = !described.isValue && type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
    const members = hasMembers && !checker.isArrayLikeType(type) ? type.getProperties() : [];
    const named = members.filter(({ name }) => /^[a-z]/i.test(name));
    return { ...described, members: named.map((member) => describeSymbol(checker, member.name, member)) };
  };
  const exportsOf = (path) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  return Object.fromEntries(
    Object.entries(ENTRIES).map(([entry, [path]]) => [entry, exportsOf(join(ROOT, path)).map(describe)]),
  );
}

/** The names that programs rely on, in sorted groups: exports, option members, flags and error codes. */
export function readPublicNames(commands) {
  const program = sourceProgram();
  const checker = program.getTypeChecker();
  const groups = {};
  for (const [entry, [path]] of Object.entries(ENTRIES)) {
    const source = program.getSourceFile(join(ROOT, path));
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
    groups[entry] = exported.map(({ name }) => name);
    for (const [label, members] of findOptionTypes(checker, source)) {
      groups[`${entry}: ${label}`] = members.map(({ name }) => name);
    }
    const codes = exported.find(({ name }) => name === 'ErrorCode');
    if (codes) groups['error codes'] = checker.getDeclaredTypeOfSymbol(codes).types.map(({ value }) => value);
  }
  for (const [name, text] of Object.entries(commands))
    groups[`micromirror ${name}`] = text.match(/(?<=^ {2})--[\w-]+/gm);
  return Object.fromEntries(
    Object.keys(groups)
      .sort()
      .map((group) => [group, [...new Set(groups[group])].sort()]),
  );
}

/** The names of `wanted` that `groups` lacks, each after the name of its group. */
export function namesMissingFrom(groups, wanted) {
  return Object.entries(wanted).flatMap(([group, names]) =>
    names.filter((name) => !groups[group]?.includes(name)).map((name) => `${group} ${name}`),
  );
}

export function commandsPage(commands) {
  const block = (text) => `\`\`\`console\n${text}\`\`\``;
  const sections = Object.entries(commands).map(([name, text]) => `## ${name}\n\n${block(text)}`);
  return `${['# Command reference', GENERATED, block(help()), ...sections].join('\n\n')}\n`;
}

const code = (text) => (text ? `\`${text.replace(/\s+/g, ' ')}\`` : '');

function table(headings, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [headings, headings.map(() => '---'), ...rows].map(line).join('\n');
}

function entrySection([entry, all]) {
  const sorted = all.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  const values = sorted.filter(({ isValue }) => isValue);
  const types = sorted.filter(({ isValue }) => !isValue);
  const membersOf = ({ name, members }) =>
    name.endsWith('Options') && members.length > MOST_LISTED_OPTIONS
      ? "The command's flags"
      : members.map(({ usage }) => code(usage)).join(', ');
  return [
    `## ${entry}`,
    ENTRIES[entry][1],
    table(
      ['Export', 'Returns', 'Does'],
      values.map(({ usage, returns, summary }) => [code(usage), code(returns), summary]),
    ),
    table(
      ['Type', 'Is', 'Members'],
      types.map((type) => [code(type.name), type.summary, membersOf(type)]),
    ),
  ].join('\n\n');
}

export function apiPage(entries) {
  const introduction =
    'Every entry loads by `import` and `require`, and its type declarations describe each member. An option has the\n' +
    'name of its flag in the [command reference](commands.md), in camel case. Bad input throws a `MicromirrorError`,\n' +
    'whose `code` is stable and whose message is not.';
  return `${['# API reference', GENERATED, introduction, ...Object.entries(entries).map(entrySection)].join('\n\n')}\n`;
}
