import { expect, test } from 'vitest';
import { createRecorder, uploadSequence } from '../../src/drivers/index.ts';
import { encodePatternBlock, packPatterns } from '../../src/patterns/index.ts';
import { poweredOn } from '../model/support.js';
import { draw } from '../sequences/support.js';

const stripes = draw('dlp4710', (x) => x & 0xff);
const pack = (options) => packPatterns([stripes], { device: 'dlp4710', depth: 8, exposureUs: 9000, ...options });

/** The model behind an adapter that refuses long transfers. `answer` may replace a reply. */
async function adapter({ writeLimit = Infinity, readLimit = Infinity, answer = () => undefined }) {
  const projector = await poweredOn('dlp4710');
  const link = {
    written: [],
    wait: (durationUs) => projector.wait(durationUs),
    async write(bytes) {
      if (bytes.length > writeLimit) throw new Error('EOPNOTSUPP');
      link.written.push(bytes);
      await projector.write(bytes);
    },
    async read(length) {
      if (length > readLimit) throw new Error('EOPNOTSUPP');
      const reply = await projector.read(length);
      return answer(link.written.at(-1)) ?? reply;
    },
  };
  return link;
}

test.each([{ writeLimit: 256 }, { writeLimit: 32, readLimit: 32 }])('an adapter with %o is enough', async (limits) => {
  expect(await uploadSequence(await pack(), await adapter(limits))).toMatchObject({ verified: 'read-back' });
});

test.each([
  ['no room', ([opcode, , high]) => (opcode === 0xdd && high > 0 ? Uint8Array.of(1) : undefined)],
  [
    '--exposure-us 10000',
    ([opcode]) => (opcode === 0x9d ? Uint8Array.of(0, 0x10, 0x27, ...Array(10).fill(0)) : undefined),
  ],
])('nothing is erased if the controller says %s', async (words, answer) => {
  const link = await adapter({ answer });
  await expect(uploadSequence(await pack(), link)).rejects.toThrow(words);
  expect(link.written.map(([opcode]) => opcode)).not.toContain(0xe0);
});

test('a pair gets 24 parameter bytes of command 98h at revision c too, and pack says what it assumed', async () => {
  const [packed, recorder] = [await pack({ revision: 'c' }), createRecorder()];
  await uploadSequence(packed, recorder);
  expect(recorder.transfers.find(({ bytes }) => bytes?.[0] === 0x98).bytes).toHaveLength(25);
  expect(packed.notices).toEqual([expect.stringContaining('`revision` c, and the flips `verticalSetFlip` none')]);
});

test.each([
  ['vertical', 1920, { eastWestFlip: true }],
  ['horizontal', 1080, { longAxisFlip: true }],
])('the flip of each direction reaches only its own %s sets', (direction, length, same) => {
  const patterns = [Uint8Array.from({ length }, (_, i) => i % 251)];
  const block = { sets: [{ depth: 8, direction, patterns }], order: [] };
  const flips = { verticalSetFlip: 'east-west', horizontalSetFlip: 'long-axis' };
  const encode = (options) => encodePatternBlock(block, { device: 'dlp4710', ...options });
  expect(encode(flips)).toEqual(encode(same));
  expect(encode(flips)).not.toEqual(encode({}));
});
