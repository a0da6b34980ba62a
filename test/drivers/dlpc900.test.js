import { expect, test } from 'vitest';
import { createDlpc900Driver, createRecorder } from '../../src/drivers/index.ts';
import { fixtureBytes, fromHex, hidMessages, scriptedBoard, writesOf } from './support.js';

const LAST_ERROR = 0x0100;
const SEQUENCE = 0x1a31;

/** Power, idle and park, which the public tools leave alone. */
const PREPARATION = [0x0200, 0x0201, 0x0609];

/** Tools differ in which replies they ask for and in what they read. */
const commandsOf = (messages) =>
  messages
    .filter(({ opcode, flags }) => !(flags & 0x80) && opcode !== LAST_ERROR && !PREPARATION.includes(opcode))
    .map(({ opcode, data, reportCount }) => ({ opcode, data, reportCount }));

/** The image files that a tool sent, from its chunks. */
const filesOf = (messages) =>
  [0x1a2b, 0x1a2d]
    .map((chunk) => messages.filter(({ opcode }) => opcode === chunk).map(({ data }) => data.slice(4)))
    .filter((chunks) => chunks.length > 0)
    .map((chunks) => fromHex(chunks.join('')));

async function upload(sequence) {
  const recorder = createRecorder();
  const driver = createDlpc900Driver(recorder);
  await driver.loadSequence(sequence);
  await driver.startPatterns();
  return hidMessages(writesOf(recorder));
}

const red = (bitPosition, image = 0) => ({ exposureUs: 200, depth: 1, leds: ['red'], image, bitPosition });

test.each([
  ['upload-2-patterns', 2],
  ['dual-wqxga', 3],
])("%s equals mcSIM's upload", async (name, count) => {
  const theirs = hidMessages([fixtureBytes(`dlpc900-${name}.mcsim.bin`)]);
  const patterns = Array.from({ length: count }, (_, bit) => red(bit));
  expect(commandsOf(await upload({ patterns, images: [filesOf(theirs)] }))).toEqual(commandsOf(theirs));
});

test("equals Pycrafter6500's upload, which sets up the sequence only before the images", async () => {
  const theirs = hidMessages([fixtureBytes('dlpc900-upload-2-patterns.pycrafter.bin')]);
  const white = { depth: 1, image: 0 };
  const patterns = [
    { ...white, bitPosition: 0, exposureUs: 105, triggerOut: false },
    { ...white, bitPosition: 1, exposureUs: 1e6, darkUs: 70000, waitForTrigger: true },
  ];
  const ours = commandsOf(await upload({ patterns, images: [filesOf(theirs)] }));
  const repeated = ours.findLastIndex(({ opcode }) => opcode === SEQUENCE);
  expect(ours.toSpliced(repeated, 1)).toEqual(commandsOf(theirs));
});

test('images go highest first, and a whole number of chunks leaves no empty one', async () => {
  const sent = await upload({ patterns: [red(0), red(0, 1)], images: [[new Uint8Array(504)], [new Uint8Array(1008)]] });
  const images = sent
    .filter(({ opcode }) => opcode === 0x1a2a || opcode === 0x1a2b)
    .map(({ data }) => data.slice(0, 4));
  expect(images).toEqual(['0100', 'f801', 'f801', '0000', 'f801']);
});

test('a bad sequence is refused before the running one is stopped', async () => {
  const recorder = createRecorder();
  const { loadSequence } = createDlpc900Driver(recorder);
  const images = [[new Uint8Array(64)]];
  await expect(loadSequence({ patterns: [red(24)], images })).rejects.toThrow(/bitPosition/);
  await expect(loadSequence({ patterns: [red(0, 1)], images })).rejects.toThrow(/Pattern 0 is in image 1/);
  expect(recorder.transfers).toEqual([]);
});

test("the controller's errors are put in words", async () => {
  const driver = createDlpc900Driver(
    scriptedBoard(([flags]) => (flags & 0x80 ? [0xc0, 0, 1, 0, 14] : [0x40, 0, 0, 0])),
  );
  await expect(driver.loadSequence({ patterns: [red(0)], images: [[new Uint8Array(64)]] })).rejects.toThrow(
    'error 14 after pattern 0: an exposure is out of range',
  );
  await expect(createDlpc900Driver(scriptedBoard(() => [0x60, 0, 0, 0])).stopPatterns()).rejects.toThrow(
    'refused patternControl (0x1A24)',
  );
});
