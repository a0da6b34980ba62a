import { beforeEach, describe, expect, test, vi } from 'vitest';
import { createDlpc347xDriver, createDlpc900Driver } from '../../../src/drivers/index.ts';
import { openI2cTransport, openUsbTransport } from '../../../src/node/transports/index.ts';

/** Both packages are replaced, so that no test can reach a real device. */
const peers = vi.hoisted(() => ({}));
vi.mock('../../../src/node/transports/optional-peer.ts', () => ({ loadOptionalPeer: async (name) => peers[name] }));

test('a missing package is named, with how to install it', async () => {
  const { loadOptionalPeer } = await vi.importActual('../../../src/node/transports/optional-peer.ts');
  await expect(loadOptionalPeer('absent-package', 'USB')).rejects.toMatchObject({
    code: 'MISSING_DEPENDENCY',
    message: expect.stringContaining('npm install absent-package'),
  });
});

describe('USB', () => {
  let device, listed, open;
  beforeEach(() => {
    device = {
      write: vi.fn(async (bytes) => bytes.length),
      read: vi.fn(async () => Buffer.from([0x40, 0, 0, 0])),
      close: vi.fn(async () => {}),
    };
    listed = [
      { path: 'second-interface', interface: 1 },
      { path: 'board-a', interface: 0 },
    ];
    open = vi.fn(async () => device);
    peers['node-hid'] = {
      devicesAsync: async (vendor, product) => (vendor === 0x0451 && product === 0xc900 ? listed : []),
      HIDAsync: { open },
    };
  });

  test('opens interface 0, puts report ID 0 before 64 bytes, and reads with a timeout', async () => {
    await createDlpc900Driver(await openUsbTransport({ device: 'dlp6500', timeoutMs: 250 })).stopPatterns();
    expect(open.mock.calls).toEqual([['board-a']]);
    expect(device.write.mock.calls).toEqual([[Buffer.from([0, 0x40, 0, 3, 0, 0x24, 0x1a, ...Array(58).fill(0)])]]);
    expect(device.read.mock.calls).toEqual([[250]]);
  });

  test('silence is a timeout, after which a late reply cannot be mistaken', async () => {
    device.read.mockResolvedValueOnce(Buffer.alloc(0));
    const transport = await openUsbTransport({ device: 'dlp9000' });
    await expect(transport.read(64)).rejects.toMatchObject({ code: 'TIMEOUT' });
    await expect(transport.read(64)).rejects.toMatchObject({ code: 'CLOSED' });
    await transport.reconnect();
    expect(await transport.read(64)).toEqual(Uint8Array.of(0x40, 0, 0, 0));
  });

  test('never picks among several boards', async () => {
    listed.push({ path: 'board-b', interface: 0 });
    await expect(openUsbTransport({ device: 'dlp6500' })).rejects.toThrow(/`usbPath`.*board-a, board-b/);
    await openUsbTransport({ device: 'dlp6500', usbPath: 'board-b' });
    expect(open.mock.calls).toEqual([['board-b']]);
  });

  test('says what to do about no board, no access and no USB controller', async () => {
    await expect(openUsbTransport({ device: 'dlp4500' })).rejects.toThrow('No USB device 0451:6401');
    open.mockRejectedValueOnce(new Error('cannot open device'));
    await expect(openUsbTransport({ device: 'dlp6500' })).rejects.toThrow('udev');
    await expect(openUsbTransport({ device: 'dlp4710' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
});

describe('I2C', () => {
  let bus;
  beforeEach(() => {
    bus = {
      i2cWrite: vi.fn(async (address, length) => ({ bytesWritten: length })),
      i2cRead: vi.fn(async (address, length, into) => ({ bytesRead: into.fill(0x0c).length })),
      close: vi.fn(async () => {}),
    };
    peers['i2c-bus'] = { openPromisified: vi.fn(async () => bus) };
  });

  test('uses plain transfers of Buffers at the 7-bit address', async () => {
    const transport = await openI2cTransport({ i2cBus: 22 });
    expect(await createDlpc347xDriver(transport).read('controllerId')).toEqual({ id: 0x0c });
    await transport.close();
    expect(peers['i2c-bus'].openPromisified.mock.calls).toEqual([[22]]);
    expect(bus.i2cWrite.mock.calls).toStrictEqual([[0x1b, 1, Buffer.from([0xd4])]]);
    expect(bus.i2cRead.mock.calls).toStrictEqual([[0x1b, 1, Buffer.from([0x0c])]]);
    expect(bus.close).toHaveBeenCalledOnce();
  });

  test('guesses no bus, and reports failed and short transfers', async () => {
    await expect(openI2cTransport({})).rejects.toThrow('`i2cBus` is required');
    const transport = await openI2cTransport({ i2cBus: 3, i2cAddress: 0x1d });
    bus.i2cWrite.mockRejectedValueOnce(Object.assign(new Error('no such file'), { code: 'ENOENT' }));
    await expect(transport.write(Uint8Array.of(5))).rejects.toThrow(/0x1D on \/dev\/i2c-3.*i2c-dev/);
    bus.i2cWrite.mockResolvedValueOnce({ bytesWritten: 1 });
    await expect(transport.write(Uint8Array.of(5, 0))).rejects.toThrow('moved 1 of 2 bytes');
  });
});
