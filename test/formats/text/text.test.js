import { describe, expect, it } from 'vitest';
import { parseDegammaTable } from '../../../src/formats/index.js';
import { decodeText, parseJson } from '../../../src/formats/text/text.js';
import { readDegammaTable } from '../../../src/node/files/index.js';
import { bytesOf, failure, saved } from '../images/support.js';

describe('text', () => {
  const text = 'café 5 µs\r\nend\r';
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(`${text}\x1a`, 'latin1')],
  ])('is read from %s', (_, bytes) => expect(decodeText(bytes)).toBe('café 5 µs\nend\n'));

  it('is not found in a workbook', () =>
    expect(() => decodeText(bytesOf('PK\x03\x04\x14\0'))).toThrow(/Save it as CSV/));
});

describe('JSON', () => {
  it('may have comments and last commas, which strings keep', () => {
    expect(parseJson('// job\n{ "a": "x // \\" ,]", /* "b" */ "c": [1, 2,], }')).toEqual({ a: 'x // " ,]', c: [1, 2] });
  });

  it('may have no-break spaces, and a comment between the last comma and the bracket', () => {
    expect(parseJson('{\u00a0"a\u00a0":\u00a0true, // end\n}')).toEqual({ 'a\u00a0': true });
  });

  it.each([
    ['/* a\n b */ [1 2]', /line 2, column 10/],
    ['{\n  "a": 1\n  "b": 2\n}', /line 3, column 3/],
    ['{ "out": "C:\\data" }', /backslash twice/],
    ['{ “a”: 1 }', /straight double quotes/],
    [' \n', /empty/],
  ])('names the fault in %j', (text, message) => expect(() => parseJson(text)).toThrow(message));
});

describe('a degamma table', () => {
  it.each([
    '0\n0.25\n1',
    '0,0.25,1',
    '0 0.25 1',
    '0;0,25;1',
    'light\r\n0\r\n0,25\r\n1\r\n',
    '0,00\n0,25\n1,00',
    '"0"\n"0,25"\n"1"',
    '0%\n25 %\n100%',
    '2024 calibration\n\ncode,light\n0,0\n,\n1,0.25\n2,1\n\n',
    'sep=;\nCode;Licht;\n0;0;\n;;\n1;0,25;\n2;1;',
    '0, 0\n1, 2.5E-01\n2, 1',
    '0,"0"\n1,"0,25"\n2,"1"',
    '# code light\n0.0e+00 0.0e+00\n5.0e-01 2.5e-01 # half\n1.0e+00 1.0e+00',
    '1\t0\n2\t0,25\n3\t1',
    '"code","light"\n"0","0"\n"1","0.25"\n"2","1"',
    '0,0,dark\n1,0.25\n2,1,checked',
    '2,1\n1,0.25\n0,0',
    '[0, 0.25, 1]',
    '[[0, 0], [1, 0.25], [2, 1]]',
    '[{"code": 0, "light": 0}, {"code": 1, "light": "0.25"}, {"code": 2, "light": 1}]',
    '{"name": "ours", "table": [0, 0.25, 1]}',
    '{"code": [0, 1, 2], "light": [0, 0.25, 1]}',
    '{"0": 0, "0.5": 0.25, "1": 1}',
  ])('is read from %j', (text) => expect(parseDegammaTable(text)).toEqual([0, 0.25, 1]));

  it('keeps whole numbers as written', () => {
    expect(parseDegammaTable('0,0\n1,250\n2,1023')).toEqual([0, 250, 1023]);
    expect(parseDegammaTable('0;0\n1;1 023\n2;65.535,0')).toEqual([0, 1023, 65535]);
  });

  it('is filled in between unevenly spaced codes', () => {
    expect(parseDegammaTable('0,0\n4,8\n5,20')).toEqual([0, 2, 4, 6, 8, 20]);
  });

  it.each([
    ['code,light\n', /has 0/],
    ['0,0\n1,n/a\n2,1', /Line 2 has "n\/a"/],
    ['0\n#N/A\n1', /Line 2 has "#N\/A"/],
    ['light\nNaN\n0.5\n1', /Line 2 has "NaN"/],
    ['code,light\n0,\n1,', /Line 2 has an empty cell/],
    ['0,0\n1,\n2,1', /Line 2 has an empty cell/],
    ['0,0,0\n1,200,1', /not clear which/],
    ['0\n-0.1\n1', /Line 2 has -0.1/],
    ['0;0\n1;999\n2;1.023', /Line 3 .* thousands/],
    ['0;0\n2;1\n2;2\n3;3.5', /Line 3 has code 2 after 2/],
    ['0,0\n0.2,1\n1,2', /code first/],
    ['16,0\n235,1', /start at 16/],
    ['[0, null, 1]', /Entry 2 has "null"/],
    ['{"gamma": 2.2}', /list of numbers/],
  ])('names the fault in %j', (text, message) => expect(() => parseDegammaTable(text)).toThrow(message));

  it("is named in its file's errors", async () => {
    expect(await readDegammaTable(saved(Buffer.from('\ufeff0\r\n0,5\r\n1', 'utf16le')))).toEqual([0, 0.5, 1]);
    await expect(readDegammaTable(saved('0', 'curve.csv'))).rejects.toMatchObject(
      failure('CORRUPT_FILE', /curve\.csv: /),
    );
  });
});
