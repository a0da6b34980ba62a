/* global library, failure, mockBridge, usb */
import { expect, test } from 'vitest';
import { mockBridge as bridgeSource } from '../drivers/mock-bridge.js';
import { describeLibrary } from './support.js';

/** Stands in for navigator.usb, so that no test can reach a real device. */
const before = `
  globalThis.mockBridge = ${bridgeSource};
  Object.defineProperty(navigator, 'usb', { value: (globalThis.usb = { getDevices: async () => [] }) });
`;

describeLibrary('WebUSB', (open) => {
  test('a bridge that the user picks carries a command, and gets its bus back when the page is left', async () => {
    const page = await open({ before });
    const outcome = await page.evaluate(async () => {
      const [asked, written] = [[], []];
      const bridge = mockBridge({ write: async (bytes) => written.push(...bytes), read: async () => [0x0c] });
      usb.requestDevice = async ({ filters }) => (asked.push(...filters), bridge);
      const transport = await library.openBridgeTransport({ device: 'dlp4710' });
      const reply = await library.createDlpc347xDriver(transport).read('controllerId');
      const second = await failure(library.openBridgeTransport({ device: 'dlp4710', board: bridge }));
      globalThis.dispatchEvent(new Event('pagehide'));
      const later = await failure(transport.read(1));
      return { asked, written, reply, second, later, pins: bridge.pins, faults: bridge.faults };
    });
    expect(outcome).toEqual({
      asked: [{ vendorId: 0x04b4, productId: 0x000a }],
      written: [0xd4],
      reply: { id: 0x0c },
      second: expect.stringContaining('another transport'),
      later: expect.stringMatching(/^CLOSED The page was left/),
      pins: { 5: 0, 9: 0 },
      faults: [],
    });
  });

  test("each of the browser's refusals says what to do", async () => {
    const page = await open({ before });
    const failures = await page.evaluate(async () => {
      const opening = () => failure(library.openBridgeTransport({ device: 'dlp3010' }));
      const refusal = (name) => () => Promise.reject(new DOMException('No.', name));
      const all = [await opening()];
      for (const name of ['NotFoundError', 'SecurityError']) {
        usb.requestDevice = refusal(name);
        all.push(await opening());
      }
      usb.getDevices = refusal('SecurityError');
      return [...all, await opening()];
    });
    const expected = [/A worker/, /^CANCELLED/, /from a click/, /allow="usb"/];
    expect(failures).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });
});
