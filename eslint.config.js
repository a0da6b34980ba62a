import { isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A layer may import only those before it. */
const LAYERS = [
  'common',
  'devices',
  'wasm',
  'pipeline',
  'pool',
  'formats',
  'preview',
  'ratings',
  'sequences',
  'patterns',
  'protocols',
  'drivers',
  'model',
  'node',
  'browser',
  'page',
  'cli',
];
const NODE_LAYERS = ['node', 'cli'];
const NODE_PACKAGES = ['sharp', 'piscina', 'tinyglobby', 'node-hid', 'i2c-bus', 'usb'];

/** These find a promise that is dropped or mistaken for its value. They need types, which take seconds to load. */
const PROMISE_RULES = {
  '@typescript-eslint/await-thenable': 'error',
  '@typescript-eslint/no-floating-promises': 'error',
  '@typescript-eslint/no-misused-promises': 'error',
  '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
  '@typescript-eslint/return-await': ['error', 'error-handling-correctness-only'],
};
const promiseChecks = {
  files: ['src/**/*.ts'],
  languageOptions: {
    parserOptions: { projectService: true, tsconfigRootDir: dirname(fileURLToPath(import.meta.url)) },
  },
  rules: PROMISE_RULES,
};

/** Resolves each relative import, so that a subfolder named like a layer is not mistaken for it. */
const layerOrder = {
  create(context) {
    const layerOf = (path) => path.replaceAll('\\', '/').split('/src/').at(-1).split('/')[0];
    const own = layerOf(context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string') return;
      const report = (message) => context.report({ node: source, message });
      if (source.value.startsWith('.')) {
        const target = layerOf(resolve(dirname(context.filename), source.value));
        if (LAYERS.includes(own) && LAYERS.indexOf(target) > LAYERS.indexOf(own)) {
          report(`${own}/ may not import ${target}/.`);
        } else if (target === 'node' && !NODE_LAYERS.includes(own)) report('Only node/ and cli/ may import node/.');
      } else if (!NODE_LAYERS.includes(own) && (isBuiltin(source.value) || NODE_PACKAGES.includes(source.value))) {
        report('Only node/ and cli/ may use Node modules.');
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

/** TypeScript's parser refuses decorators on functions. Spaces of the same length keep every position true. */
const blankInline = {
  preprocess: (text) => [text.replaceAll('@inline', '       ')],
  postprocess: (messages) => messages.flat(),
};

export default typescript.config(
  { ignores: ['build', 'dist', 'out'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    plugins: { micromirror: { rules: { 'layer-order': layerOrder } } },
    rules: {
      'micromirror/layer-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: NODE_LAYERS.map((layer) => `src/${layer}/**`),
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require'] },
  },
  // Set this variable for a fast check of a few files, without the promise rules.
  process.env.MICROMIRROR_LINT_UNTYPED ? [] : promiseChecks,
  {
    files: ['assembly/**/*.ts'],
    processor: blankInline,
    rules: { eqeqeq: 'off', '@typescript-eslint/explicit-function-return-type': 'error' },
  },
);
