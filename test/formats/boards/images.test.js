import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeRuns, takeImage } from '../../../src/formats/boards/board-image.js';
import { decodeBoardImage, encodeBoardImage } from '../../../src/formats/boards/index.js';
import { withFullWorkspace } from '../../../src/wasm/full-workspace.js';
import { expectSameBytes, failureOf, fixture, fixtureNames, rgbOfPng, wordAt } from '../../sequences/support.js';

const COMPRESSIONS = { raw: 'none', rle: 'rle', erle: 'erle', auto: 'auto' };

function frameOfWords(rows) {
  const data = Uint8Array.from(rows.flat().flatMap((word) => [word >> 8, word, word >> 16]));
  return { data, width: rows[0].length, height: rows.length, format: 'rgb24' };
}

/** TI's choice of runs, a pixel at a time. */
function referenceRuns(rows, kind) {
  const isEnhanced = kind === 'erle';
  const longest = isEnhanced ? 32767 : 255;
  const out = [];
  const count = (n) => (isEnhanced && n >= 128 ? [(n & 127) | 128, n >> 7] : [n]);
  const pixel = (word) => [word >> 16, (word >> 8) & 255, word & 255];
  const pad = (multiple) => out.push(...new Array((multiple - (out.length % multiple)) % multiple).fill(0));
  rows.forEach((row, y) => {
    let literal = [];
    const flush = () => {
      if (literal.length > 0)
        out.push(...(literal.length > 1 ? [0] : []), ...count(literal.length), ...literal.flatMap(pixel));
      literal = [];
    };
    for (let x = 0; x < row.length;) {
      let [run, copy] = [1, 0];
      while (run < longest && row[x + run] === row[x]) run++;
      while (isEnhanced && y > 0 && x + copy < row.length && row[x + copy] === rows[y - 1][x + copy]) copy++;
      if (copy > 0 || run > 1 || literal.length === longest) flush();
      if (copy >= run) out.push(0, 1, ...count(copy));
      else if (run > 1) out.push(...count(run), ...pixel(row[x]));
      else literal.push(row[x]);
      x += Math.max(run, copy);
    }
    flush();
    if (kind === 'dlpc350' || (kind === 'rle' && y < rows.length - 1)) {
      out.push(0, 0);
      pad(4);
    }
  });
  out.push(0, 1, ...(isEnhanced ? [0] : []));
  if (!isEnhanced) pad(16);
  return Uint8Array.from(out);
}

async function expectLikeReference(rows) {
  const frame = frameOfWords(rows);
  for (const kind of ['dlpc350', 'rle', 'erle']) {
    const file = await (kind === 'dlpc350'
      ? encodeBoardImage(frame, kind, 'rle')
      : encodeBoardImage(frame, 'dlpc900', kind));
    expectSameBytes(file.subarray(kind === 'dlpc350' ? 32 : 48), referenceRuns(rows, kind));
    expectSameBytes((await decodeBoardImage(file)).data, frame.data);
  }
}

describe("TI's images", () => {
  const cases = [
    ...fixtureNames('dlpc350', /\.(raw|rle|auto)\.bin$/).map((name) => ['dlpc350', name]),
    ...fixtureNames('dlpc900', /^(?!grey|dual).*\.ti-/).map((name) => ['dlpc900', name]),
  ];
  it('are all here', () => expect(cases).toHaveLength(22));

  it.each(cases)('%s %s is written and read byte for byte', async (controller, name) => {
    const [stem, kind] = name.replace('ti-', '').split('.');
    const frame = await rgbOfPng(fixture(`${controller}/${stem}.png`));
    const expected = fixture(`${controller}/${name}`);
    expectSameBytes(await encodeBoardImage(frame, controller, COMPRESSIONS[kind]), expected);
    expectSameBytes((await decodeBoardImage(expected)).data, frame.data);
  });
});

describe("other tools' images", () => {
  it.each(['run-lengths', 'literal-lengths'])("reads mcSIM's %s, which has no header", async (stem) => {
    const frame = await rgbOfPng(fixture(`dlpc900/${stem}.png`));
    const bytes = fixture(`dlpc900/${stem}.mcsim-erle.bin`);
    const decoded = await withFullWorkspace((workspace) =>
      takeImage(workspace, decodeRuns(workspace, bytes, 0, { ...frame, compression: 'erle' })[0]),
    );
    expectSameBytes(decoded.data, frame.data);
  });

  it.each(['pycrafter', 'mcsim'])('reads what %s uploads', async (tool) => {
    const frame = await rgbOfPng(fixture('dlpc900/upload-2-patterns.png'));
    expectSameBytes((await decodeBoardImage(fixture(`dlpc900/upload-2-patterns.${tool}.bin`))).data, frame.data);
  });

  it('takes the number of pixels in the length field, and padding after the end', async () => {
    const file = Uint8Array.of(...fixture('dlpc900/mixed.ti-erle.bin'), 0, 0, 0);
    file[8] = 16 * 4;
    expectSameBytes((await decodeBoardImage(file)).data, (await rgbOfPng(fixture('dlpc900/mixed.png'))).data);
  });
});

describe('run-length codes', () => {
  it('equal a plain encoder on any picture', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 40 }),
        fc.infiniteStream(fc.constantFrom(0, 1, 0x100, 0x10000, 0x101, 0xffffff)),
        (width, words) =>
          expectLikeReference(Array.from({ length: 5 }, () => Array.from({ length: width }, () => words.next().value))),
      ),
    ));

  // Home-made encoders fail in silence at these lengths.
  it.each([1, 2, 3, 126, 127, 128, 129, 254, 255, 256, 257, 509, 510, 511, 512])(
    'round-trip runs, literals and copies of %i pixels, in mid-row and at its end',
    async (length) => {
      const [run, literal] = [new Array(length).fill(7), Array.from({ length }, (_, x) => 0x10000 + x)];
      await expectLikeReference([run, literal, literal, run, run]);
      await expectLikeReference([
        [...run, 1, 1],
        [...literal, 2, 2],
        [...literal, 3, 4],
        [5, ...literal, 6],
      ]);
    },
  );

  it('split a row that is longer than the largest count', async () => {
    const row = new Array(32768).fill(9);
    const decoded = await decodeBoardImage(await encodeBoardImage(frameOfWords([row, row]), 'dlpc900'));
    expect([wordAt(decoded, 32767), wordAt(decoded, 65535)]).toEqual([9, 9]);
  });
});

describe('the choice of compression', () => {
  const rowsOf = (wordFor) =>
    frameOfWords(Array.from({ length: 12 }, (_, y) => Array.from({ length: 32 }, (_, x) => wordFor(x, y))));

  it('on the DLPC350 is four-line, then RLE if smaller, then none', async () => {
    const codeOf = async (wordFor) => (await encodeBoardImage(rowsOf(wordFor), 'dlpc350'))[25];
    expect(await codeOf((x, y) => x + (y % 4))).toBe(4);
    expect(await codeOf((x, y) => y)).toBe(1);
    expect(await codeOf((x, y) => x + 32 * y)).toBe(0);
  });

  it('refuses four-line where it would lose rows', async () => {
    const error = await failureOf(() =>
      encodeBoardImage(
        rowsOf((x, y) => Number(y === 9 && x === 31)),
        'dlpc350',
        'four-line',
      ),
    );
    expect(error.message).toMatch(/row 9 differs from row 5/);
  });

  it("refuses another controller's compression", async () => {
    expect(
      (
        await failureOf(() =>
          encodeBoardImage(
            rowsOf(() => 0),
            'dlpc350',
            'erle',
          ),
        )
      ).code,
    ).toBe('INVALID_OPTION');
  });
});

it('takes a frame with padded rows, at an offset', async () => {
  const buffer = Uint8Array.of(99, 1, 2, 3, 99, 99, 4, 5, 6);
  const file = await encodeBoardImage(
    { data: buffer.subarray(1), width: 1, height: 2, stride: 5, format: 'rgb24' },
    'dlpc350',
    'none',
  );
  expect([...file.subarray(32)]).toEqual([3, 1, 2, 0, 6, 4, 5, 0]);
});
