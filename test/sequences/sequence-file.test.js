import { expect, it } from 'vitest';
import { parseSequence } from '../../src/sequences/sequence-file.ts';

it.each([
  ['{"patterns": {"count": 3, "exposureUs": 500}}', { count: 3, exposureUs: 500 }],
  ['[{"exposureUs": 1100.0000000000002}]', { exposureUs: 1100 }],
  ['\ufeffNormal Mode\n\nmy mask.bmp\n', { file: 'my mask.bmp', trigger: 'internal' }],
])('reads %j', (text, step) => expect(parseSequence(text).steps).toEqual([step]));

it.each([
  ['[{"exposureUs": 1100.5}]', 'whole number'],
  ['[{"count": 1000000}, {"count": 1}]', 'may have 1000000 patterns'],
  ['Video Mode\n0,1,105,0,1,1,1', '"Video Mode" pattern list'],
  ['Normal Mode\n', 'no patterns'],
  ['Normal Mode\na.bmp,1,,0,1,0,1', 'Line 2'],
  ['Normal Mode\na.bmp,1,105,0,1,0,1,1', 'column after the seventh'],
])('refuses %j', (text, words) => expect(() => parseSequence(text)).toThrow(words));
