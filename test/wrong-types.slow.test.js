// Every public function and method answers an argument of the wrong type with a MicromirrorError.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { MicromirrorError } from '../src/index.js';
import { ROOT } from './support/environment.js';
import { validCalls } from './support/valid-calls.js';

// No call may reach a real board.
vi.mock('../src/node/transports/optional-peer.js', () => ({
  loadOptionalPeer: () => Promise.reject(new MicromirrorError('MISSING_DEPENDENCY', 'No board is used here.')),
}));
vi.mock('inline:worker', () => ({ default: '' }));

/** Some of these are right in some places, so they may be accepted. */
const ODD_VALUES = [undefined, null, 7, 'text', {}, [], [null], true, new Uint8Array(3)];
/** No argument takes these, unless its valid value is of the same type. */
const WRONG_VALUES = [() => 7, Symbol('wrong'), 7n];
/** How far into an argument its members are spoiled. */
const MEMBER_DEPTH = 4;
/** Arguments that are of the right types, for functions that are not to succeed here. */
const WITHOUT_SUCCESS = {
  useWasmModule: [{}],
  // Without a device it stops before it spends its seconds.
  measureConversion: [{ seconds: 1 }],
  openI2cTransport: [{ i2cBus: 1 }],
  openUsbTransport: [{ device: 'dlp4500' }],
  openBridgeTransport: [{ device: 'dlp4710' }],
  probeBoards: [{ device: 'dlp4500' }],
  'browser readImage': [new Blob([]), {}],
};

const folder = mkdtempSync(join(tmpdir(), 'micromirror-'));
process.chdir(folder);
afterAll(() => {
  process.chdir(ROOT);
  rmSync(folder, { recursive: true, force: true });
});
const { functions, objects } = await validCalls();

const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;
const show = (value) => (typeof value === 'object' ? JSON.stringify(value) : String(value));

/** Copies of a value, each with one member replaced. Of a list, only the first item is. */
function* spoiledMembers(value, path, depth) {
  if (depth === 0 || !isPlain(value)) return;
  for (const key of Object.keys(value).slice(0, Array.isArray(value) ? 1 : undefined)) {
    const replaced = (member) => Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: member });
    for (const odd of [undefined, null, 7, 'text', {}]) yield [`${path}.${key} = ${show(odd)}`, replaced(odd)];
    for (const [label, inner] of spoiledMembers(value[key], `${path}.${key}`, depth - 1))
      yield [label, replaced(inner)];
  }
}

/** Makes a call and takes all that it gives. Returns what it threw, if anything. */
async function failureOf(call, args) {
  try {
    const result = await call(...args);
    if (typeof result?.next === 'function') for await (const item of result) void item;
    if (result?.convertAll) await result.close();
    return undefined;
  } catch (error) {
    return error;
  } finally {
    rmSync('out', { recursive: true, force: true });
  }
}

async function faultsOf(call, args) {
  const faults = [];
  for (const [position, valid] of args.entries()) {
    const name = `argument ${position + 1}`;
    const whole = (value, mustFail) => [`${name} = ${show(value)}`, value, mustFail];
    const trials = [
      ...ODD_VALUES.map((value) => whole(value, false)),
      ...WRONG_VALUES.map((value) => whole(value, typeof value !== typeof valid)),
      ...spoiledMembers(valid, name, MEMBER_DEPTH),
    ];
    for (const [label, value, mustFail] of trials) {
      const error = await failureOf(call, args.with(position, value));
      const isRaw = error && (!(error instanceof MicromirrorError) || error.cause instanceof TypeError);
      if (isRaw || (mustFail && !error)) faults.push(`${label}: ${error ?? 'accepted'}`);
    }
  }
  return faults;
}

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const entries = Object.keys(exports).filter((entry) => /^\.(\/\w+)?$/.test(entry) && entry !== './worker');
const exported = [];
for (const entry of entries) {
  for (const [name, value] of Object.entries(await import(join(ROOT, 'src', entry, 'index.ts')))) {
    if (typeof value === 'function' && value !== MicromirrorError) exported.push([entry.slice(2), name, value]);
  }
}

test.each(exported)('micromirror/%s: %s', async (entry, name, call) => {
  const hopeless = WITHOUT_SUCCESS[`${entry} ${name}`] ?? WITHOUT_SUCCESS[name];
  const args = hopeless ?? functions[name];
  expect(args, 'its arguments in valid-calls.js').toBeDefined();
  if (!hopeless) expect.soft(await failureOf(call, args)).toBeUndefined();
  expect(await faultsOf(call, args)).toEqual([]);
});

describe.each(Object.entries(objects))('%s', (_, [object, methods]) => {
  test('has a valid call for each of its own methods that takes arguments', () => {
    const own = Object.keys(object).filter((name) => typeof object[name] === 'function' && object[name].length > 0);
    expect(Object.keys(methods)).toEqual(expect.arrayContaining(own));
  });

  test.each(Object.entries(methods))('%s', async (name, args) => {
    const call = object[name].bind(object);
    expect.soft(await failureOf(call, args)).toBeUndefined();
    expect(await faultsOf(call, args)).toEqual([]);
  });
});
