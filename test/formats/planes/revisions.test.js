import { expect, test } from 'vitest';
import { encodeJournal, parseJournal } from '../../../src/formats/planes/journal.ts';
import { optionDifferences } from '../../../src/formats/planes/manifest-differences.ts';
import { parseManifest } from '../../../src/formats/planes/manifest-reader.ts';
import { createManifest } from '../../../src/formats/planes/manifest.ts';
import { resolveOptions } from '../../../src/pipeline/options.ts';

const current = (options) => createManifest(resolveOptions({ device: '16x2', caic: 'power', ...options }), 'raw', []);
const first = (options) => JSON.parse(JSON.stringify({ ...current(options), revision: undefined }));

test("a first-release caicClip of 0.001 is the default, and today's is what was asked for", () => {
  for (const read of [parseManifest, (json) => parseJournal(encodeJournal(json))]) {
    expect(read(first({ caicClip: 0.001 })).options).toEqual(current().options);
    expect(read(first({ caicClip: 0.01 })).options.caicClip).toBe(0.01);
    expect(read(current({ caicClip: 0.001 })).options.caicClip).toBe(0.001);
  }
});

test('a first-release run goes on with the command that began it, whether or not that named 0.001', () => {
  const earlier = parseManifest(first({ caicClip: 0.001 }));
  expect(optionDifferences(current(), earlier)).toEqual([]);
  expect(optionDifferences(current({ caicClip: 0.001 }), earlier)).toEqual([]);
  expect(optionDifferences(current({ caicClip: 0.01 }), earlier)).toHaveLength(1);
  expect(optionDifferences(current({ caicClip: 0.001 }), parseManifest(first({ caicClip: 0.01 })))).toHaveLength(1);
});

test('any option that a manifest lacks has its default', () => {
  for (const name of Object.keys(current().options).filter((each) => each !== 'caic')) {
    const json = first();
    Reflect.deleteProperty(json.options, name);
    expect(optionDifferences(current(), parseManifest(json)), name).toEqual([]);
  }
});
