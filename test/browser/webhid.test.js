/* global library, failure, hid */
import { expect, test } from 'vitest';
import { createRecorder, uploadSequence } from '../../dist/drivers.js';
import { generatePatterns, packPatterns } from '../../dist/patterns.js';
import { scriptedBoard } from '../drivers/support.js';
import { describeLibrary } from './support.js';

const [DLPC350, DLPC900] = [0x6401, 0xc900];

/** Stands in for navigator.hid, so that no test can reach a real device. Its boards acknowledge all, and read as zero. */
function mockHid() {
  class Board extends EventTarget {
    vendorId = 0x0451;
    opened = false;
    isSilent = false;
    reports = [];
    #owed = 0;
    #flags = 0;

    constructor(productId, usagePage = 0xff00) {
      super();
      Object.assign(this, { productId, collections: [{ usagePage }] });
    }
    open = async () => void (this.opened = true);
    close = async () => void (this.opened = false);

    async sendReport(id, report) {
      if (!this.opened) throw new DOMException('The device must be opened first.');
      this.reports.push([id, ...report].join());
      if (this.#owed <= 0) [this.#flags, this.#owed] = [report[0], 4 + report[2] + 256 * report[3]];
      this.#owed -= report.length;
      if (this.#owed > 0 || !(this.#flags & 0x40) || this.isSilent) return;
      const padded = new Uint8Array(70);
      padded.set([this.#flags, 0, this.#flags & 0x80 ? 1 : 0, 0], 3);
      const event = Object.assign(new Event('inputreport'), { data: new DataView(padded.buffer, 3, 64) });
      // A reply may come before or after the driver asks for it.
      if (this.reports.length % 2) this.dispatchEvent(event);
      else setTimeout(() => this.dispatchEvent(event));
    }
  }
  const mock = Object.assign(new EventTarget(), { Board, allowed: [], picked: [], asked: [] });
  mock.unplug = (device) => {
    mock.allowed = mock.allowed.filter((each) => each !== device);
    mock.dispatchEvent(Object.assign(new Event('disconnect'), { device }));
  };
  mock.getDevices = async () => mock.allowed;
  mock.requestDevice = async ({ filters }) => (mock.asked.push(...filters), mock.picked);
  Object.defineProperty(navigator, 'hid', { value: (globalThis.hid = mock), configurable: true });
}

describeLibrary('WebHID', (open) => {
  test('a DLPC900 is sent the reports that Node sends to a board with the same replies', async () => {
    const device = 'dlp6500';
    const [shape, timing] = [
      { device, steps: 3 },
      { device, exposureUs: 500 },
    ];
    const zeros = scriptedBoard(() => [0xc0, 0, 1, 0, ...Array(60).fill(0)]);
    const recorder = createRecorder(zeros);
    await uploadSequence(await packPatterns(await generatePatterns('stripes', shape), timing), recorder);
    const writes = recorder.transfers.filter(({ kind }) => kind === 'write');

    const page = await open({ before: mockHid });
    const outcome = await page.evaluate(
      async ([productId, shape, timing]) => {
        const [keyboard, board] = (hid.picked = [new hid.Board(productId, 1), new hid.Board(productId)]);
        const transport = await library.openUsbTransport({ device: shape.device });
        const packed = await library.packPatterns(await library.generatePatterns('stripes', shape), timing);
        await library.uploadSequence(packed, transport);
        await transport.close();
        return { asked: hid.asked, reports: board.reports, others: keyboard.reports, opened: board.opened };
      },
      [DLPC900, shape, timing],
    );
    expect(writes.length).toBeGreaterThan(10);
    expect(outcome).toEqual({
      asked: [{ vendorId: 0x0451, productId: DLPC900 }],
      reports: writes.map(({ bytes }) => [0, ...bytes].join()),
      others: [],
      opened: false,
    });
  });

  test('a DLPC350 that is already allowed opens unasked, and is found again after a restart', async () => {
    const page = await open({ before: mockHid });
    const outcome = await page.evaluate(async (productId) => {
      const [before, after] = [new hid.Board(productId), new hid.Board(productId)];
      hid.allowed = [before];
      const transport = await library.openUsbTransport({ device: 'dlp4500' });
      const driver = library.createDlpc350Driver(transport);
      await driver.write('patternControl', { action: 'stop' });
      hid.allowed = [];
      const away = await failure(transport.reconnect());
      hid.allowed = [after];
      await transport.reconnect();
      await driver.write('patternControl', { action: 'stop' });
      return [hid.asked, away, before.reports, after.reports.length];
    }, DLPC350);
    const stop = [0, 0x40, 0, 3, 0, 0x24, 0x1a, ...Array(58).fill(0)].join();
    expect(outcome).toEqual([[], expect.stringMatching(/^BOARD_ERROR .*not come back/), [stop], 1]);
  });

  test('a DLPC350 that the browser forgets is asked for again, after a click', async () => {
    const page = await open({ before: mockHid });
    const outcome = await page.evaluate(async (productId) => {
      const [before, after, other] = [0, 1, 2].map(() => new hid.Board(productId));
      const asksAtClicks = [];
      hid.allowed = [before, other];
      const onPermissionLost = async () => asksAtClicks.push(hid.asked.length);
      const transport = await library.openUsbTransport({ device: 'dlp4500', board: before, onPermissionLost });
      hid.unplug(before);
      hid.picked = [other];
      const wrong = await failure(transport.reconnect());
      hid.picked = [after];
      await transport.reconnect();
      return [wrong, asksAtClicks, other.opened, after.opened];
    }, DLPC350);
    expect(outcome).toEqual([expect.stringMatching(/^CANCELLED .*not the board/), [0, 1], false, true]);
  });

  test('a stalled write, an unplugged board, a second transport, a policy and a worker each fail clearly', async () => {
    const page = await open({ before: mockHid });
    const failures = await page.evaluate(async (productId) => {
      const opening = (options) => library.openUsbTransport({ device: 'dlp6500', ...options });
      const board = Object.assign(new hid.Board(productId), { sendReport: () => new Promise(() => {}) });
      const all = [await failure((await opening({ board, timeoutMs: 20 })).write(new Uint8Array(64)))];
      const transport = await opening({ board, timeoutMs: 600_000 });
      all.push(await failure(opening({ board })));
      const waiting = [failure(transport.read(64)), failure(transport.write(new Uint8Array(64)))];
      hid.unplug(board);
      all.push(...(await Promise.all(waiting)));
      hid.requestDevice = undefined;
      all.push(await failure(opening()));
      hid.getDevices = () => Promise.reject(new DOMException('Disallowed.', 'SecurityError'));
      return [...all, await failure(opening())];
    }, DLPC900);
    const expected = [
      /^TIMEOUT/,
      /another transport/,
      /disconnected/,
      /disconnected/,
      /A worker/,
      /Permissions-Policy/,
    ];
    expect(failures).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test('each thing that can go wrong says what to do', async () => {
    const page = await open({ before: mockHid });
    const failures = await page.evaluate(async (productId) => {
      const opening = (options) => library.openUsbTransport({ device: 'dlp6500', ...options });
      const [silent, busy] = [new hid.Board(productId), new hid.Board(productId)];
      silent.isSilent = true;
      busy.open = () => Promise.reject(new DOMException('Failed to open the device.'));
      const transport = await opening({ board: silent, timeoutMs: 20 });
      hid.allowed = [silent, busy];
      const all = [
        await failure(library.createDlpc900Driver(transport).stopPatterns()),
        await failure(transport.read(64)),
        await failure(opening()),
        await failure(opening({ board: busy })),
        await failure(opening({ board: busy, device: 'dlp4500' })),
        await failure(opening({ device: 'dlp4710' })),
      ];
      Object.defineProperty(navigator, 'hid', { value: undefined });
      return [...all, await failure(opening())];
    }, DLPC900);
    const expected = [/^TIMEOUT/, /^CLOSED/, /^CANCELLED/, /udev/, /not a DLPC350/, /must be dlp4500/, /needs WebHID/];
    expect(failures).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });
});
