import { describe, expect, test, vi } from 'vitest';
import { MicromirrorError } from '../../../src/common/errors.ts';
import { createDlpc350Driver, createDlpc900Driver, createRecorder } from '../../../src/drivers/index.ts';
import { generateFolder, openUsbTransport, packFiles, probeBoards, uploadFolder } from '../../../src/node/index.ts';
import { mockBridge } from '../../drivers/mock-bridge.js';
import { poweredOn } from '../../model/support.js';
import { scratchFolder } from '../../support/environment.js';

/** The packages are replaced, so that no test can reach a real device, and sleeping moves the models' clocks. */
const bench = vi.hoisted(() => ({ peers: {}, boards: [] }));
vi.mock('../../../src/node/transports/optional-peer.ts', () => ({
  loadOptionalPeer: async (name) =>
    bench.peers[name] ?? Promise.reject(new MicromirrorError('MISSING_DEPENDENCY', `Run "npm install ${name}".`)),
}));
vi.mock('../../../src/drivers/transport.ts', async (original) => ({
  ...(await original()),
  sleep: async (durationUs) => void (await Promise.all(bench.boards.map(({ link }) => link?.wait(durationUs)))),
}));

const [DLPC350, DLPC900] = [0x6401, 0xc900];

/** Each board is `{ path, productId, serialNumber, link, onWrite }`. One without a link never answers. */
function attachHid(...boards) {
  const opened = [];
  bench.boards = boards;
  const open = async (path) => {
    const { link, onWrite } = bench.boards.find((board) => board.path === path);
    opened.push(path);
    return {
      write: async (report) => [await link?.write(report.subarray(1)), onWrite?.(report)],
      read: async () => link && Buffer.from(await link.read(64)),
      close: async () => {},
    };
  };
  const devicesAsync = async (_, wanted) =>
    bench.boards.filter(({ productId = DLPC350 }) => productId === wanted).map((board) => ({ ...board, interface: 0 }));
  bench.peers = { 'node-hid': { devicesAsync, HIDAsync: { open } } };
  return opened;
}

describe('a DLPC350 that restarts', () => {
  async function packed() {
    const [folder, device] = [scratchFolder(), 'dlp4500'];
    await generateFolder('gray-code', { device, direction: 'columns', cell: 512, out: `${folder}/gray` });
    await packFiles([`${folder}/gray`], { device, exposureUs: 2000, out: `${folder}/board` });
    return `${folder}/board`;
  }

  test('is followed from path to path through an upload, beside another board', async () => {
    const board = { path: 'a', serialNumber: 'LCR2', link: await poweredOn('dlp4500') };
    board.onWrite = (report) => /^(0130|3000)$/.test(report.toString('hex', 5, 7)) && (board.path += '+');
    const opened = attachHid({ path: 'b', serialNumber: 'LCR2' }, board);
    expect(await uploadFolder(await packed(), { usbPath: 'a', yes: true })).toMatchObject({ verified: 'checksum' });
    expect(opened).toEqual(['a', 'a+', 'a++']);
  });

  test('and was left in its bootloader is named by probe, and brought out by the next upload', async () => {
    const link = await poweredOn('dlp4500');
    attachHid({ path: 'a', link });
    await createDlpc350Driver(link).write('enterBootloader', { enter: true });
    await link.wait(5_000_000);
    expect((await probeBoards()).boards[0].errors).toEqual([expect.stringContaining('in its bootloader')]);
    expect(await uploadFolder(await packed(), { yes: true })).toMatchObject({ verified: 'checksum' });
  });

  const boards = (text) => text.split(' ').map((each) => ({ path: each[0], serialNumber: each.slice(2) }));
  test.each([
    ['while it is away', 'a b', 'b', /not come back/],
    ['if another has moved', 'a b', 'c', /cannot be told/],
    ['if another has taken its path', 'a b', 'a', /cannot be told/],
    ['if two are new', 'a b', 'b c d', /cannot be told/],
    ['if a stranger comes first', 'a:1', 'c:3', /not come back/],
    ['by its serial number, when the paths are swapped', 'a:1 b:2', 'a:2 b:1', 'b'],
  ])('is not mistaken %s', async (_, before, after, outcome) => {
    const opened = attachHid(...boards(before));
    const transport = await openUsbTransport({ device: 'dlp4500', usbPath: 'a' });
    bench.boards = boards(after);
    expect(await transport.reconnect().then(() => opened[1], String)).toMatch(outcome);
  });

  test('is not mistaken for a board that was attached after it was opened', async () => {
    attachHid({ path: 'a' });
    const transport = await openUsbTransport({ device: 'dlp4500' });
    bench.boards.push({ path: 'b' });
    await transport.write(new Uint8Array(64));
    bench.boards.shift();
    await expect(transport.reconnect()).rejects.toThrow('not come back');
  });
});

describe('probe', () => {
  test('reads every board, writes to none, and goes on past one that is silent', async () => {
    const link = createRecorder(await poweredOn('dlp6500'));
    attachHid({ path: 'silent' }, { path: 'x', productId: DLPC900, link });
    const bridge = mockBridge(await poweredOn('dlp3010'));
    bench.peers.usb = {
      WebUSB: class {
        getDevices = async () => [bridge];
      },
    };
    const { boards, notices } = await probeBoards();
    expect(boards).toMatchObject([
      { path: 'silent', firmware: null, errors: [expect.stringContaining('did not answer')] },
      {
        path: 'x',
        controller: 'dlpc900',
        dmd: 'dlp6500',
        status: { hardwareStatus: { initialized: true } },
        errors: [],
      },
      {
        path: '3-1',
        controller: 'dlpc3478',
        dmd: 'dlp3010',
        status: { shortStatus: { initialized: true } },
        errors: [],
      },
    ]);
    expect(boards[1].exposureLimits.map((limit) => limit.minExposureUs)).toEqual([
      105, 304, 394, 823, 1215, 1487, 1998, 4046,
    ]);
    expect(boards[2].exposureLimits[0]).toMatchObject({ depth: 1, color: 'mono', minExposureUs: 200 });
    expect(link.transfers.filter(({ kind, bytes }) => kind === 'write' && !(bytes[0] & 0x80))).toEqual([]);
    expect([notices, bridge.pins, bridge.opened]).toEqual([[], { 5: 0, 9: 0 }, false]);
    expect((await probeBoards({ usbPath: 'x' })).boards).toEqual([boards[1]]);
    await expect(probeBoards({ usbPath: 'y' })).rejects.toThrow('silent, x, 3-1');
  });

  test('leaves a DLPC900 in standby', async () => {
    const link = await poweredOn('dlp6500');
    await createDlpc900Driver(link).setStandby(true);
    attachHid({ path: 'x', productId: DLPC900, link });
    expect((await probeBoards()).boards).toMatchObject([{ status: { power: { mode: 'standby' } }, errors: [] }]);
  });

  test('names the packages that are missing', async () => {
    attachHid();
    expect(await probeBoards()).toMatchObject({
      boards: [],
      notices: [expect.stringMatching(/DLPC347x.*install usb/)],
    });
    bench.peers = {};
    await expect(probeBoards()).rejects.toThrow(/npm install node-hid.*npm install usb/);
    await expect(probeBoards({ i2cBus: 1 })).rejects.toMatchObject({ code: 'MISSING_DEPENDENCY' });
  });

  test.each(['dlp2000', 'dlp4500', 'dlp4710', 'dlp472tp', 'dlp9000'])('finds a modelled %s', async (device) => {
    expect((await probeBoards({ to: 'model', device })).boards).toMatchObject([{ dmd: device, errors: [] }]);
  });
});
