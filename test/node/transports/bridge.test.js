import { afterEach, expect, test, vi } from 'vitest';
import { generateFolder, openBridgeTransport, packFiles, uploadFolder } from '../../../src/node/index.ts';
import { mockBridge } from '../../drivers/mock-bridge.js';
import { poweredOn } from '../../model/support.js';
import { scratchFolder } from '../../support/environment.js';

/** The package is replaced, so that no test can reach a real device, and sleeping moves the model's clock. */
const bench = vi.hoisted(() => ({}));
vi.mock('../../../src/node/transports/optional-peer.ts', () => ({
  loadOptionalPeer: async (name) =>
    ({
      usb: {
        WebUSB: class {
          getDevices = async () => bench.bridges;
        },
      },
    })[name],
}));
vi.mock('../../../src/drivers/transport.ts', async (original) => ({
  ...(await original()),
  sleep: async (durationUs) => bench.controller.wait?.(durationUs),
}));

const device = 'dlp4710';
const HANDSHAKE = ['pin 5=1', 'pin 9=1', 'reset 0', 'reset 1', 'pin 5=0', 'pin 9=0'];
const GIVEN_BACK = { pins: { 5: 0, 9: 0 }, opened: false, faults: [] };
const never = () => new Promise(() => {});
const listeners = process.listenerCount('SIGINT');

function attach(controller = { write: async () => {}, read: async (length) => new Uint8Array(length) }, options) {
  Object.assign(bench, { controller, bridges: [mockBridge(controller, options)] });
  return bench.bridges[0];
}

async function packed() {
  const folder = scratchFolder();
  await generateFolder('gray-code', { device, direction: 'columns', cell: 256, out: `${folder}/gray` });
  await packFiles([`${folder}/gray`], { device, exposureUs: 2000, out: `${folder}/board` });
  return `${folder}/board`;
}

afterEach(() => {
  vi.restoreAllMocks();
  expect(process.listenerCount('SIGINT')).toBe(listeners);
});

test.each([0, 1])('a whole upload goes through interface %i of the bridge by default', async (interfaceNumber) => {
  const projector = await poweredOn(device);
  const bridge = attach(projector, { interfaceNumber });
  expect(await uploadFolder(await packed(), { yes: true })).toMatchObject({ to: 'usb', verified: 'read-back' });
  await projector.wait(10_000);
  expect([projector.exposures.length > 2, projector.violations]).toEqual([true, []]);
  expect(bridge).toMatchObject({ ...GIVEN_BACK, log: HANDSHAKE });
  expect(Buffer.from(bridge.configured).toString('hex')).toBe('a0860100300101000000000000000000');
});

test.each([false, true])(
  'an upload goes on after a stall (thrown: %s), and a dry run opens nothing',
  async (stallThrows) => {
    const [folder, bridge] = [await packed(), attach(await poweredOn(device), { stallThrows })];
    expect((await uploadFolder(folder, { dryRun: true })).transfers[0]).toBe('W D4');
    expect(bridge.log).toEqual([]);
    await expect(uploadFolder(folder, { yes: true, i2cAddress: 0x1d })).rejects.toThrow(/0x1D.*not acknowledged/);
    expect(bridge).toMatchObject(GIVEN_BACK);
    bridge.longest = 100;
    expect(await uploadFolder(folder, { yes: true })).toMatchObject({ verified: 'read-back' });
  },
);

test('a bus that is never granted is not used, and the request is withdrawn', async () => {
  const bridge = Object.assign(attach(), { grants: false });
  await expect(openBridgeTransport({ device, timeoutMs: 50 })).rejects.toThrow('did not grant');
  expect(bridge).toMatchObject({ ...GIVEN_BACK, log: ['pin 5=1', 'pin 5=0', 'pin 9=0'] });
});

test('a time-out gives the bus back by itself', async () => {
  const bridge = attach({ write: never });
  const transport = await openBridgeTransport({ device, timeoutMs: 20 });
  await expect(transport.write(Uint8Array.of(1))).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect(bridge).toMatchObject(GIVEN_BACK);
  await expect(transport.read(1)).rejects.toMatchObject({ code: 'CLOSED' });
});

test('Ctrl-C lets the transfer end, gives the bus back, and then ends the process', async () => {
  let finish;
  const bridge = attach({ write: () => new Promise((resolve) => (finish = resolve)) });
  const kill = vi.spyOn(process, 'kill').mockImplementation(() => bridge.log.push('killed'));
  vi.spyOn(process, 'listenerCount').mockReturnValueOnce(1);
  const transport = await openBridgeTransport({ device });
  const writing = transport.write(Uint8Array.of(1));
  await vi.waitUntil(() => finish, { interval: 1 });
  process.listeners('SIGINT')[0]('SIGINT');
  expect(bridge.pins).toEqual({ 5: 1, 9: 1 });
  finish();
  await writing;
  await expect(transport.read(1)).rejects.toThrow('got SIGINT');
  await vi.waitUntil(() => kill.mock.calls.length, { interval: 1 });
  expect([bridge.log, kill.mock.calls]).toEqual([[...HANDSHAKE, 'killed'], [[process.pid, 'SIGINT']]]);
});

test('a bridge that is unplugged fails at once, and later calls say why', async () => {
  const bridge = attach();
  const transport = await openBridgeTransport({ device });
  bridge.controlTransferIn = bridge.controlTransferOut = () => Promise.reject(new Error('Disconnected'));
  await expect(transport.read(1)).rejects.toMatchObject({ code: 'BOARD_ERROR' });
  await expect(transport.read(1)).rejects.toThrow(/Disconnected.*closed/);
  expect(bridge.opened).toBe(false);
});

test('never picks among several bridges, shares one, or takes a device that has none', async () => {
  const [first, second] = (bench.bridges = [attach(), mockBridge(bench.controller, { ports: [2, 4] })]);
  await expect(openBridgeTransport({ device })).rejects.toThrow(/`usbPath`.*3-1, 3-2\.4/);
  const transport = await openBridgeTransport({ device, usbPath: '3-2.4' });
  await expect(openBridgeTransport({ device, usbPath: '3-2.4' })).rejects.toThrow('open in another transport');
  expect([first.log, second.pins]).toEqual([[], { 5: 1, 9: 1 }]);
  await transport.close();
  await expect(openBridgeTransport({ device: 'dlp4500' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  bench.bridges = [];
  await expect(openBridgeTransport({ device })).rejects.toThrow(/No USB device 04b4:000a.*`i2cBus`/);
});
