import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { answerRequests } from '../../src/cli/serve/answer.js';
import { runCli } from '../support/environment.js';

function message(header, data = []) {
  const json = Buffer.from(typeof header === 'string' ? header : JSON.stringify(header));
  return Buffer.concat([Buffer.from(`micromirror 1 ${json.length} ${data.length}\n`), json, Buffer.from(data)]);
}

function repliesIn(bytes) {
  if (bytes.length === 0) return [];
  const [line, headerBytes, dataBytes] = /^micromirror 1 (\d+) (\d+)\n/.exec(bytes.toString('latin1'));
  const dataAt = line.length + Number(headerBytes);
  const end = dataAt + Number(dataBytes);
  const header = JSON.parse(bytes.toString('utf8', line.length, dataAt));
  return [{ ...header, data: [...bytes.subarray(dataAt, end)] }, ...repliesIn(bytes.subarray(end))];
}

/** The input arrives `stepBytes` at a time. */
async function exchange(parts, stepBytes = 7) {
  const input = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const written = [];
  let at = 0;
  await answerRequests({
    read(target) {
      const count = input.copy(target, 0, at, at + stepBytes);
      at += count;
      return count;
    },
    write: (bytes) => written.push(Buffer.from(bytes)) > 0,
  });
  return repliesIn(Buffer.concat(written));
}

const OPEN = message({ call: 'open', options: { device: '8x2', mode: 'pattern' } });
const MASK = [1, 0, 0, 0, 0, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0];
const convert = (array, data = MASK) =>
  message({ call: 'convert', id: 7, inputs: [{ dtype: 'bool', shape: [2, 8], ...array }] }, data);
const CONVERTED = { id: 7, result: { planes: { dtype: 'uint8', shape: [1, 2, 1], offset: 0 } }, data: [0x83, 0x40] };

it('answers on standard output, and stops at the end of its input', () => {
  const input = Buffer.concat([message({ call: 'version' }), OPEN, convert()]);
  const { status, stdoutBytes, stderr } = runCli(['serve'], { input });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(repliesIn(stdoutBytes)).toMatchObject([{ result: { protocol: 1 } }, { result: { rowBytes: 1 } }, CONVERTED]);
});

it('reads an array in column order, at an odd offset', async () => {
  const columns = MASK.map((_, i) => MASK[(i % 2) * 8 + (i >> 1)]).flatMap((bit) => [255 * bit, 255 * bit]);
  const replies = await exchange([OPEN, convert({ dtype: 'uint16', order: 'F', offset: 1 }, [9, ...columns])]);
  expect(replies[1]).toMatchObject(CONVERTED);
});

describe('one error answers, and the next request works, after', () => {
  it.each([
    ['a line of something else', '{"call":"version"}\n', 'INVALID_OPTION'],
    ['a header that is not JSON', message('{"call', MASK), 'INVALID_OPTION'],
    ['a header that is no object', message('null'), 'INVALID_OPTION'],
    ['deep nesting', message(`{"inputs":${'['.repeat(5000)}${']'.repeat(5000)}}`), 'INVALID_OPTION'],
    ['an unknown call', message({ call: 'constructor' }), 'INVALID_OPTION'],
    ['an unknown member', message({ call: 'version', option: {} }), 'INVALID_OPTION'],
    ['an engine that is not open', message({ call: 'convert', options: { engine: 'b' } }), 'INVALID_OPTION'],
    ['a missing folder', message({ call: 'version', cwd: 'no/such/folder' }), 'FILE_NOT_FOUND'],
    ['another version', 'micromirror 2 2 3\n{}a\nb', 'UNSUPPORTED_FORMAT'],
    ['a huge size whose bytes never come', 'micromirror 1 2 99999999999999999999\n{}', 'TOO_LARGE'],
    ['a huge header that does come', `micromirror 1 16777217 0\n${'a'.repeat(2 ** 24)}\n`, 'TOO_LARGE'],
    ['a shape beyond the data', convert({ shape: [1e6, 1e6] }), 'SIZE_MISMATCH'],
    ['a negative shape', convert({ shape: [-2, -8] }), 'INVALID_OPTION'],
    ['an unknown type', convert({ dtype: 'object' }), 'UNSUPPORTED_FORMAT'],
  ])('%s', async (_, bad, code) => {
    const replies = await exchange([OPEN, bad, convert()], bad.length > 1000 ? 65536 : 7);
    expect(replies).toMatchObject([{}, { error: { code } }, CONVERTED]);
  });
});

it('reports an input that ends inside a request', async () => {
  expect(await exchange([OPEN.subarray(0, -1)])).toMatchObject([{ error: { code: 'TRUNCATED' } }]);
});

it('blames the request, and not itself, for inputs of any shape', async () => {
  const members = 'picture planes planeIds device manifest files columns rows valid patternSet name kind'.split(' ');
  const leaf = fc.constantFrom(
    null,
    3,
    true,
    [],
    {},
    [null],
    { dtype: 'uint8', shape: [1, 2, 8] },
    { dtype: 'bool', shape: [2, 8] },
  );
  const input = fc.oneof(leaf, fc.dictionary(fc.constantFrom(...members), leaf));
  const call = fc.constantFrom('pack', 'check', 'generate', 'hologram', 'decode', 'calibrate', 'readPlanes');
  const property = fc.asyncProperty(call, fc.array(input, { maxLength: 2 }), input, async (name, inputs, patterns) => {
    const options = { device: '8x2', ...(name === 'decode' && { patterns }) };
    const [reply] = await exchange([message({ call: name, inputs, options }, MASK)], 4096);
    expect(reply.error?.code, reply.error?.message).not.toBe('WORKER_FAILED');
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
