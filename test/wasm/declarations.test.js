import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/environment.js';
import { exportedSignatures } from './signatures.js';

const WASM_TYPES = { Pointer: 'i32', number: 'i32', boolean: 'i32', Flag: 'i32', Float32: 'f32', Float64: 'f64' };

function statementsOf(path) {
  return ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true).statements;
}

/** Each member of each interface, as a name and a function's node. A member may name a function type of its file. */
function kernelsIn(path) {
  const statements = statementsOf(path);
  const aliasOf = (type) => statements.find(({ name }) => name?.text === type.getText()).type;
  return statements
    .filter(ts.isInterfaceDeclaration)
    .flatMap(({ members }) => members.map((each) => [each.name.text, each.parameters ? each : aliasOf(each.type)]));
}

function signatureOf({ parameters, type }) {
  return {
    parameters: parameters.map((parameter) => WASM_TYPES[parameter.type.getText()]),
    results: type.getText() === 'void' ? [] : [WASM_TYPES[type.getText()]],
  };
}

describe('the declarations of the kernels', () => {
  const folder = join(ROOT, 'src/wasm');
  const files = readdirSync(folder).filter((name) => name.endsWith('-kernels.ts'));
  const declared = files.flatMap((name) => kernelsIn(join(folder, name)));
  const compiled = exportedSignatures(readFileSync(join(ROOT, 'build/micromirror.wasm')));

  it('name every exported function once, and nothing else', () => {
    expect(declared.length).toBeGreaterThan(0);
    expect(declared.map(([name]) => name).sort()).toEqual(Object.keys(compiled).sort());
  });

  it('have the parameters and results of the compiled module', () => {
    expect(Object.fromEntries(declared.map(([name, node]) => [name, signatureOf(node)]))).toEqual(compiled);
  });
});
