// Writes the entries' type declarations to build/types, for tsup to bundle. Each member of an option table gets its
// `help` as a doc comment, which editors then show for every type that is derived from the table.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import ts from 'typescript';

const OUT = 'build/types';

function createProgram(entries) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve());
  const ambient = fileNames.filter((name) => name.endsWith('.d.ts'));
  return ts.createProgram([...entries.map((entry) => resolve(entry)), ...ambient], {
    ...options,
    // `npm run typecheck` checks the function bodies, which would take most of the time here.
    noCheck: true,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: resolve(),
    outDir: resolve(OUT),
  });
}

/** The declarations of each source file, parsed. */
function emitDeclarations(program) {
  const files = [];
  const { diagnostics } = program.emit(undefined, (path, text, _bom, _onError, [source]) => {
    files.push({ path, source, declarations: ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true) });
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  return files;
}

function variablesOf(file) {
  return file.statements.filter(ts.isVariableStatement).flatMap(({ declarationList }) => declarationList.declarations);
}

/** The declared variables that hold options, whatever they are called. */
function findTables(checker, { source, declarations }) {
  const isOption = (member) => ['help', 'accept'].every((name) => checker.getTypeOfSymbol(member).getProperty(name));
  return variablesOf(declarations).filter(({ name }) => {
    const original = variablesOf(source).find((variable) => variable.name.text === name.text);
    return original && checker.getTypeAtLocation(original).getProperties().some(isOption);
  });
}

/** Runs the modules, since help is often computed. For each file, gives the values of its tables by name. */
async function loadTables(files) {
  const exposeTables = {
    name: 'expose-tables',
    setup(bundler) {
      bundler.onResolve({ filter: /^inline:/ }, ({ path }) => ({ path, namespace: 'inline' }));
      bundler.onLoad({ filter: /./, namespace: 'inline' }, () => ({ contents: '', loader: 'text' }));
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const names = files
          .find(({ source }) => resolve(source.fileName) === path)
          ?.tables.map(({ name }) => name.text);
        return (
          names && { contents: `${readFileSync(path, 'utf8')}\nexport const __tables = { ${names} };`, loader: 'ts' }
        );
      });
    },
  };
  const lines = files.map(
    ({ source }, i) => `export { __tables as file${i} } from ${JSON.stringify(source.fileName)};`,
  );
  const outfile = resolve(OUT, 'tables.mjs');
  await build({
    stdin: { contents: lines.join('\n'), resolveDir: resolve() },
    outfile,
    bundle: true,
    format: 'esm',
    packages: 'external',
    platform: 'node',
    loader: { '.wasm': 'empty' },
    logLevel: 'error',
    plugins: [exposeTables],
  });
  const loaded = await import(pathToFileURL(outfile));
  rmSync(outfile);
  return new Map(files.map((file, i) => [file, loaded[`file${i}`]]));
}

/** The help as it stands in `--help`, where an on/off flag is off unless it says otherwise. */
function hoverText({ help, placeholder, accept }) {
  if (/\bdefault\b/i.test(help)) return help;
  const isFlag = placeholder === undefined && accept(true) === true && accept('') === undefined;
  return `${help} (${isFlag ? 'default: false' : 'no default'})`;
}

/** The members that a table's type spells out, also inside `Omit<...>` or an intersection. */
function membersOf(node) {
  if (ts.isPropertySignature(node)) return [node];
  const members = [];
  ts.forEachChild(node, (child) => void members.push(...membersOf(child)));
  return members;
}

function withHelp({ declarations, tables }, values) {
  let { text } = declarations;
  const members = tables.flatMap((table) => membersOf(table).map((member) => [member, values[table.name.text]]));
  // From the end, so that the earlier positions stay valid.
  for (const [member, table] of members.reverse()) {
    const option = table[member.name.text];
    if (!option?.help) continue;
    const comment = `\n    /** ${hoverText(option).replaceAll('*/', '*\\/')} */\n    `;
    text = text.slice(0, member.getFullStart()) + comment + text.slice(member.getStart());
  }
  return text;
}

rmSync(OUT, { recursive: true, force: true });
const program = createProgram(process.argv.slice(2));
const files = emitDeclarations(program).map((file) => ({
  ...file,
  tables: findTables(program.getTypeChecker(), file),
}));
const values = await loadTables(files.filter(({ tables }) => tables.length > 0));
for (const file of files) {
  mkdirSync(dirname(file.path), { recursive: true });
  writeFileSync(file.path, withHelp(file, values.get(file)));
}
