import { describe, expect, it } from 'vitest';
import { openFrameStream, packFrame, unpackFrame } from '../../../src/formats/streams/index.ts';
import { inChunks, largestDifference, noiseFrame, readFrames } from './helpers.js';

const BT656 = { pixelFormat: 'bt656' };
/** EAV and SAV status bytes, by field and vertical blanking. */
const CODES = { active1: [0x9d, 0x80], blank1: [0xb6, 0xab], active2: [0xda, 0xc7], blank2: [0xf1, 0xec] };
/** The runs of lines in a frame, from line 1. */
const RUNS_525 = [
  ['blank2', 3],
  ['blank1', 16],
  ['active1', 244],
  ['blank1', 2],
  ['blank2', 17],
  ['active2', 243],
];
const RUNS_625 = [
  ['blank1', 22],
  ['active1', 288],
  ['blank1', 2],
  ['blank2', 23],
  ['active2', 288],
  ['blank2', 2],
];

/** A stream built line by line. Each line's first two lumas hold its number. */
function numberedStream(runs, blankingBytes) {
  const lines = runs.flatMap(([kind, count]) => Array(count).fill(CODES[kind]));
  return Buffer.concat(
    lines.map(([eav, sav], i) => {
      const line = Buffer.alloc(8 + blankingBytes + 1440, Buffer.of(0x80, 0x10));
      line.set([0xff, 0, 0, eav]);
      line.set([0xff, 0, 0, sav, 0x80, 16 + Math.floor((i + 1) / 100), 0x80, 16 + ((i + 1) % 100)], 4 + blankingBytes);
      return line;
    }),
  );
}

function lineOfRow({ data }, row) {
  return (data[row * 1440 + 1] - 16) * 100 + data[row * 1440 + 3] - 16;
}

describe.each([
  {
    lines: 525,
    runs: RUNS_525,
    blankingBytes: 268,
    height: 480,
    rows: [23, 286, 262, 525],
    aspect: 10 / 11,
    fps: 30000 / 1001,
  },
  { lines: 625, runs: RUNS_625, blankingBytes: 280, height: 576, rows: [23, 336, 310, 623], aspect: 12 / 11, fps: 25 },
])('BT.656 with $lines lines', ({ lines, runs, blankingBytes, height, rows, aspect, fps }) => {
  const stream = numberedStream(runs, blankingBytes);
  const lineBytes = stream.length / lines;
  const edgeLines = (frame) => [0, 1, height - 2, height - 1].map((row) => lineOfRow(frame, row));

  it('weaves the active lines of both fields', async () => {
    const frame = await unpackFrame(stream, BT656);
    expect(frame).toMatchObject({
      width: 720,
      height,
      format: 'uyvy422',
      fieldOrder: 'top-first',
      pixelAspect: aspect,
    });
    expect(edgeLines(frame)).toEqual(rows);
  });

  it('packs the same codes, blanking and lines', async () => {
    const packed = await packFrame(await unpackFrame(stream, BT656), BT656);
    const expected = Buffer.from(stream);
    for (let line = 1; line <= lines; line++) {
      const isPicture = (line >= rows[0] && line <= rows[2]) || (line >= rows[1] && line <= rows[3]);
      if (!isPicture) expected.set([0x80, 0x10, 0x80, 0x10], line * lineBytes - 1440);
    }
    expect(largestDifference(packed, expected)).toBe(0);
  });

  it('round-trips a picture', async () => {
    const picture = noiseFrame(720, height);
    const { data } = await unpackFrame(await packFrame(picture, BT656), BT656);
    expect(largestDifference(data, await packFrame(picture, { pixelFormat: 'uyvy422' }))).toBe(0);
  });

  it.each([24.3, 100.5, 270.01, 400.9])('passes over the rest of a frame that it joins at line %f', async (line) => {
    const joined = Buffer.concat([stream.subarray(Math.floor(line * lineBytes)), stream, stream]);
    const frames = await readFrames(inChunks(joined, 4093), BT656);
    expect(frames.map(edgeLines)).toEqual([rows, rows]);
    expect(frames.map(({ timestampUs }) => timestampUs)).toEqual([0, 1e6 / fps]);
  });

  it('corrects one wrong bit in every timing code', async () => {
    const damaged = Buffer.from(stream);
    for (let line = 0; line < lines; line++) {
      damaged[line * lineBytes + 3] ^= 1 << (line % 8);
      damaged[line * lineBytes + blankingBytes + 7] ^= 1 << (line % 7);
    }
    expect(largestDifference((await unpackFrame(damaged, BT656)).data, (await unpackFrame(stream, BT656)).data)).toBe(
      0,
    );
  });

  it('reports two wrong bits, and dropped bytes, with their place', async () => {
    const damaged = Buffer.from(stream);
    damaged[50 * lineBytes + 3] ^= 0x41;
    await expect(readFrames(damaged, BT656)).rejects.toThrow(
      `more than one wrong bit (near byte ${50 * lineBytes + 4})`,
    );
    const dropped = [stream, stream.subarray(0, 60 * lineBytes - 9), stream.subarray(60 * lineBytes - 8)];
    await expect(readFrames(dropped, BT656)).rejects.toThrow(/frame 1 has a line with no EAV/);
  });

  it.each([100, 290, 523.5])('says where it ended, at line %f of its second frame', async (line) => {
    const length = Math.floor(line * lineBytes);
    await expect(readFrames([stream, stream.subarray(0, length)], BT656)).rejects.toMatchObject({
      code: 'TRUNCATED',
      message: expect.stringContaining(`byte ${stream.length + length}, in frame 1`),
    });
  });

  it('takes short horizontal blanking, and knows the frame rate', async () => {
    const short = numberedStream(runs, 8);
    expect(edgeLines(await unpackFrame(short, BT656))).toEqual(rows);
    expect((await openFrameStream(short, BT656)).fps).toBe(fps);
  });
});

describe('BT.656', () => {
  it.each([
    [
      'active from line 10',
      [
        ['blank1', 9],
        ['active1', 254],
        ['blank2', 9],
        ['active2', 253],
      ],
    ],
    [
      'only 480 lines active',
      [
        ['blank1', 22],
        ['active1', 240],
        ['blank2', 23],
        ['active2', 240],
      ],
    ],
  ])('finds the same rows in 525 lines with %s', async (_, runs) => {
    const frame = await unpackFrame(numberedStream(runs, 268), BT656);
    expect([0, 1, 479].map((row) => lineOfRow(frame, row))).toEqual([23, 286, 525]);
  });

  it('keeps 00 and FF out of the samples', async () => {
    const data = Uint8Array.from({ length: 1440 * 480 }, (_, i) => (i % 3 ? 0 : 255));
    const packed = await packFrame({ data, width: 720, height: 480, format: 'uyvy422' }, BT656);
    expect([...(await unpackFrame(packed, BT656)).data.subarray(0, 4)]).toEqual([254, 1, 1, 254]);
  });

  it('names the cure for other sizes, ranges and streams', async () => {
    await expect(packFrame(noiseFrame(640, 480), BT656)).rejects.toThrow(/720x480.*720x576.*not 640x480/);
    await expect(packFrame(noiseFrame(720, 480), { ...BT656, range: 'full' })).rejects.toThrow(/limited range/);
    await expect(readFrames(new Uint8Array(9000).fill(0x80), BT656)).rejects.toThrow(/no BT.656 timing code.*uyvy422/);
    const size = { width: 720, height: 480 };
    await expect(readFrames(numberedStream(RUNS_625, 280), { ...BT656, size })).rejects.toThrow(/is 720x576/);
  });
});
