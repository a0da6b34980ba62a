import { expect, test } from 'vitest';
import { createDlpc350Driver, createRecorder } from '../../src/drivers/index.ts';
import { fixture, fromHex, hidMessages, ledsOf, scriptedBoard, toHex, writesOf } from './support.js';

const scenarios = fixture('dlpc350-ti.json');
const IS_READ = 0x80;
const [MODE, CONTROL, SOURCE, TRIGGER_MODE, VALIDATE] = [0x1a1b, 0x1a24, 0x1a22, 0x1a23, 0x1a1a];

const padded = (message) => Buffer.concat([fromHex(message)], Math.ceil(message.length / 128) * 64);
const theirs = (calls) => hidMessages(calls.flatMap(({ messages }) => messages.map(padded)));
const without = (messages, ...opcodes) =>
  messages.filter(({ opcode, flags }) => !opcodes.includes(opcode) && !(flags & IS_READ));

async function sent(task) {
  const recorder = createRecorder();
  await task(createDlpc350Driver(recorder));
  return hidMessages(writesOf(recorder));
}

/** From the arguments of TI's AddToPatLut and AddToExpLut. */
function entryOf([trigger, patternNumber, depth, leds, invert, black, swap, shared, exposureUs, periodUs]) {
  return {
    trigger: ['internal', 'rising', 'falling', 'none'][trigger],
    patternNumber,
    depth,
    leds: ['red', 'green', 'blue'].filter((led) => ledsOf(leds)[led]),
    invert: !!invert,
    blackFill: !!black,
    swapBuffer: !!swap,
    sharesExposure: !!shared,
    exposureUs,
    periodUs,
  };
}

function sequenceOf(calls) {
  const argumentsOf = (name) => calls.filter(({ call }) => name.test(call)).map(({ args }) => args);
  const [times = []] = argumentsOf(/SetExposure/);
  const entries = argumentsOf(/AddTo/).map((args) => entryOf([...args, ...times]));
  return { source: 'flash', loop: true, entries, imageList: argumentsOf(/ImageLut/)[0][0] };
}

test.each([
  ['flash-3x8bit', []],
  ['flash-48x1bit', [SOURCE, TRIGGER_MODE, VALIDATE]],
  ['variable-exposure', [SOURCE, VALIDATE]],
])("the sequence %s equals TI's", async (name, unrecorded) => {
  const ours = await sent((driver) => driver.loadSequence(sequenceOf(scenarios[name])));
  expect(without(ours, MODE, CONTROL, ...unrecorded)).toEqual(without(theirs(scenarios[name]), MODE, CONTROL));
});

test('a stop is repeated until it reads back, and comes just before the validation', async () => {
  const written = () => hidMessages(board.writes).filter(({ flags }) => flags === 0x40);
  const stops = () => written().filter(({ opcode }) => opcode === CONTROL).length;
  const board = scriptedBoard((report) => [0xc0, 0, 1, 0, { 0x1b: 1, 0x24: stops() < 3 ? 2 : 0 }[report[4]]]);
  const entries = [{ patternNumber: 0, depth: 1, exposureUs: 500 }];
  await createDlpc350Driver(board).loadSequence({ source: 'video', entries });
  expect([stops(), board.waitedUs]).toEqual([4, 200_000]);
  expect(written().slice(-2)).toMatchObject([{ opcode: CONTROL }, { opcode: VALIDATE }]);
});

test("single commands equal TI's", async () => {
  const on = { enabled: true };
  const ours = await sent(async ({ write, read }) => {
    await write('standby', on);
    await write('ledEnable', { sequencer: true });
    await write('ledEnable', { red: true, blue: true });
    await write('ledCurrent', { red: 151, green: 120, blue: 125 });
    await write('longAxisFlip', on);
    await write('shortAxisFlip', on);
    await write('invertData', on);
    await write('videoSource', { source: 'flash', bus: '24-bit' });
    await write('showImage', { index: 3 });
    await write('triggerOut1', { riseDelay: 187, fallDelay: 187 });
    await write('triggerOut2', { invert: true, riseDelay: 187 });
    await write('triggerIn1Delay', { steps: 1000 });
    for (const name of ['hardwareStatus', 'systemStatus', 'mainStatus']) await read(name);
    await write('patternControl', { action: 'stop' });
    await write('displayMode', { mode: 'pattern' });
    await read('validate');
    await write('patternControl', { action: 'start' });
  });
  const others = theirs(scenarios['flash-3x8bit']);
  expect(ours).toEqual([...theirs(scenarios.misc), ...others.slice(0, 2), ...others.slice(-2)]);
});

test("a streamed sequence equals pyCrafter4500's, which sends the entries one by one", async () => {
  const reference = hidMessages(fixture('dlpc350-pycrafter4500.json').map(fromHex));
  const entries = [0, 1, 2].map((patternNumber) => ({
    trigger: patternNumber === 0 ? 'rising' : 'none',
    patternNumber,
    depth: 7,
    swapBuffer: false,
    exposureUs: 4504,
  }));
  const ours = await sent((driver) => driver.loadSequence({ source: 'video', loop: true, entries }));
  const dataOf = (messages, wanted) =>
    without(messages)
      .flatMap(({ opcode, data }) => (opcode === wanted ? data : []))
      .join('');
  for (const opcode of [MODE, SOURCE, TRIGGER_MODE, VALIDATE, 0x1a29, 0x1a31, 0x1a33, 0x1a34]) {
    expect(dataOf(ours, opcode)).toBe(dataOf(reference, opcode));
  }
});

test('writes are numbered, as in the first bytes that TI sends', async () => {
  const recorder = createRecorder();
  const driver = createDlpc350Driver(recorder);
  await driver.write('patternControl', { action: 'stop' });
  await driver.write('displayMode', { mode: 'pattern' });
  expect(writesOf(recorder).map(toHex)).toEqual(
    scenarios['flash-3x8bit'].slice(0, 2).map(({ messages }) => toHex(padded(messages[0]))),
  );
});

test('a bad sequence is refused before the running one is stopped', async () => {
  const entry = { patternNumber: 0, depth: 1, exposureUs: 500 };
  const recorder = createRecorder();
  const { loadSequence } = createDlpc350Driver(recorder);
  await expect(loadSequence({ source: 'video', entries: [entry, { ...entry, depth: 9 }] })).rejects.toThrow(
    /Entry 1.*depth/,
  );
  await expect(loadSequence({ source: 'video', entries: Array(129).fill(entry) })).rejects.toThrow(/1 to 128/);
  await expect(loadSequence({ source: 'flash', entries: [entry] })).rejects.toThrow('`imageList`');
  const uneven = [entry, { ...entry, exposureUs: 600 }];
  await expect(loadSequence({ source: 'video', entries: uneven, triggerMode: 0 })).rejects.toThrow('times differ');
  expect(recorder.transfers).toEqual([]);
});

test('a validation that never ends times out', async () => {
  const board = scriptedBoard((report) => [0xc0, 0, 1, 0, { 0x1b: 1, 0x24: 0, 0x1a: 0x80 }[report[4]]]);
  const sequence = { source: 'video', entries: [{ patternNumber: 0, depth: 1, exposureUs: 500 }] };
  await expect(createDlpc350Driver(board).loadSequence(sequence)).rejects.toThrow(/Gave up after 10 s.*validation/);
});
