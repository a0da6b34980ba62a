import { describe, expect, test } from 'vitest';
import { createDlpc900Driver, uploadSequence } from '../../src/drivers/index.ts';
import { packPatterns } from '../../src/patterns/index.ts';
import { flat } from '../sequences/support.js';
import { hidMessages, scriptedBoard, toHex } from './support.js';

/** A controller that reads back what was written. It lists the writes as "opcode data", image data left out. */
function board(initial = {}) {
  const registers = { 0x0206: [1], 0x1a0a: [1], 0x1a1b: [1], 0x1a0c: [8], 0x1a35: [105, 0, 0], ...initial };
  let remaining = 0;
  const mock = {
    sent: [],
    replies: [],
    wait: async () => {},
    read: async () => Uint8Array.from(mock.replies.shift()),
    async write(report) {
      if (remaining-- > 0) return;
      const [flags, sequence] = report;
      const [length, opcode] = [report[2] | (report[3] << 8), report[4] | (report[5] << 8)];
      remaining = Math.ceil((length + 4) / 64) - 1;
      if (!(flags & 0x80) && (opcode < 0x1a2a || opcode > 0x1a2d)) {
        registers[opcode] = [...report.subarray(6, 4 + length)];
        mock.sent.push(`${opcode.toString(16).padStart(4, '0')} ${toHex(registers[opcode])}`);
      }
      const body = flags & 0x80 ? (registers[opcode] ?? [0]) : [];
      if (flags & 0x40) mock.replies.push([flags, sequence, body.length, 0, ...body]);
    },
  };
  return mock;
}

const pattern = { exposureUs: 200, depth: 1, image: 0, bitPosition: 0 };
const stored = { patterns: [pattern, pattern, pattern], images: [[new Uint8Array(64)]] };
const pack = (options) =>
  packPatterns(
    [0, 255].map((grey) => flat('dlp5500', grey)),
    { device: 'dlp5500', exposureUs: 500, ...options },
  );

async function uploaded(packOptions, options) {
  const mock = board({ 0x0206: [5], 0x1a35: [200, 0, 0] });
  await uploadSequence(await pack(packOptions), mock, options);
  return mock.sent;
}

test('a load leaves standby and idle, parks after the change of mode, and counts patterns', async () => {
  const mock = board({ 0x0200: [1] });
  await createDlpc900Driver(mock).loadSequence({ ...stored, repeatCount: 5 });
  expect(mock.sent.filter((line) => !line.startsWith('1a34')).join(', ')).toBe(
    '0200 00, 1a24 00, 0201 00, 1a1b 03, 1a24 00, 0609 01, 0609 00, 1a31 03000f000000, 1a31 03000f000000',
  );
});

test.each([
  [{}, {}, '1a31 020000000000'],
  [{ loop: false }, {}, '1a31 020002000000'],
  [{}, { passes: 4 }, '1a31 020008000000'],
  [{ trigger: 'falling' }, {}, '1a35 c80001'],
  [{ trigger: 'rising' }, {}, '1a35 c80000'],
])('packed with %o and uploaded with %o, it sends %s', async (packOptions, options, line) => {
  expect(await uploaded(packOptions, options)).toContain(line);
});

test('another DMD, and options that cannot work, are refused before anything changes', async () => {
  const [packed, mock] = [await pack(), board({ 0x0206: [2] })];
  await expect(uploadSequence(packed, mock)).rejects.toThrow('for the dlp5500, but the board has a dlp9000');
  await expect(uploadSequence(packed, mock, { startOnly: true })).rejects.toThrow('`startOnly` cannot work');
  await expect(uploadSequence(packed, mock, { receiver: 'hdmi' })).rejects.toThrow('no effect on stored');
  expect(mock.sent).toEqual([]);
});

test('a fault in the hardware status fails the start', async () => {
  await expect(createDlpc900Driver(board({ 0x1a0a: [0x81] })).startPatterns()).rejects.toThrow('a sequencer error');
});

describe('video pattern mode', () => {
  test.each([
    [{ 0x0206: [2] }, 'displayport', '1a1b 00, 1a01 02, 1a03 02, 1a1b 02, 1a24 00, 0609 01'],
    [{}, undefined, '1a1b 00, 1a01 01, 1a1b 02'],
    [{ 0x1a01: [2] }, undefined, '1a1b 00, 1a01 02, 1a1b 02'],
  ])('on %o with receiver %s', async (registers, receiver, commands) => {
    const mock = board(registers);
    await createDlpc900Driver(mock).loadSequence({ patterns: [pattern], receiver });
    expect(mock.sent.join(', ')).toContain(commands);
  });

  test('is not entered without a lock, and the error says what to plug in', async () => {
    const mock = board({ 0x1a0c: [0] });
    await expect(createDlpc900Driver(mock).loadSequence({ patterns: [pattern] })).rejects.toMatchObject({
      code: 'TIMEOUT',
      message: expect.stringMatching(/1920x1080.*HDMI socket/),
    });
    expect(mock.sent).not.toContain('1a1b 02');
  });
});

describe('sequence bytes', () => {
  test.each([0, 77])('a reply numbered %i that was left behind is passed over', async (sequence) => {
    const mock = board();
    mock.replies.push([0xc0, sequence, 1, 0, 3]);
    expect(await createDlpc900Driver(mock).read('displayMode')).toEqual({ mode: 'pre-stored' });
  });

  test('replies that never match are an error', async () => {
    const mock = scriptedBoard(([flags, sequence]) => [flags, sequence + 1, 1, 0, 0]);
    await expect(createDlpc900Driver(mock).read('displayMode')).rejects.toThrow('sequence byte');
  });

  test('a stand-in that answers everything with unnumbered zeros takes an upload', async () => {
    const mock = scriptedBoard(([flags]) => [flags, 0, 1, 0, 0]);
    await uploadSequence(await pack(), mock);
    expect(hidMessages(mock.writes).findLast(({ opcode }) => opcode === 0x1a24).data).toBe('02');
  });
});

test("the commands that labs script have the guide's bytes", async () => {
  const mock = board();
  const driver = createDlpc900Driver(mock);
  await driver.write('ledEnable', { blue: true, sequencer: true });
  await driver.write('ledCurrent', { red: 1, green: 2, blue: 3 });
  await driver.write('triggerOut2', { invert: true, riseDelayUs: -20, fallDelayUs: 20000 });
  await driver.write('shortAxisFlip', { enabled: true });
  await driver.reorderPatterns([2, 300], 3);
  await driver.setIdle(true);
  await driver.setStandby(true);
  expect(mock.sent.join(', ')).toBe(
    '1a07 0c, 0b01 010203, 1a1e 01ecff204e, 1009 01, 1a24 00, 1a32 02000600000002002c01, 1a24 00, 0201 01, 1a24 00, 0200 01',
  );
});
