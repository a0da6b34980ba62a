import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createDlpc347xDriver, uploadSequence } from '../../src/drivers/index.js';
import { getDevice, MicromirrorError } from '../../src/index.js';
import { decodeCaptures, generatePatterns, packPatterns } from '../../src/patterns/index.js';
import { DLPC2607_REGISTERS } from '../../src/protocols/dlpc2607.js';
import { DLPC3479_COMMANDS, DLPC347X_COMMANDS } from '../../src/protocols/dlpc347x.js';
import { DLPC350_COMMANDS } from '../../src/protocols/dlpc350.js';
import { DLPC8445_COMMANDS } from '../../src/protocols/dlpc8445.js';
import { DLPC900_COMMANDS } from '../../src/protocols/dlpc900.js';
import { codesOf, flatFrame, grayFrame, poweredOn, SOURCES } from './support.js';

it("gives each of the DLP4710's mirrors its own coordinate back, from Gray codes in flash", async () => {
  const set = await generatePatterns('gray-code', { device: 'dlp4710' });
  const packed = await packPatterns(set, { device: 'dlp4710', exposureUs: 2000, loop: false });
  const first = await poweredOn('dlp4710');
  expect(await uploadSequence(packed, first)).toMatchObject({ verified: 'read-back' });
  await first.powerOff();

  const projector = await poweredOn({ device: 'dlp4710', flash: first.flash.save() });
  const captures = [];
  projector.camera.onTrigger((capture) => captures.push(capture.toFrame('gray')));
  await uploadSequence(packed, projector, { startOnly: true });
  await projector.wait(200_000);
  const { columns, rows } = await decodeCaptures(set.description, captures);
  const wrong = columns.findIndex((column, i) => column !== i % 1920 || rows[i] !== Math.floor(i / 1920));
  expect([columns.length, wrong]).toEqual([1920 * 1080, -1]);
  expect([first, projector].flatMap(({ violations, warnings }) => [...violations, ...warnings])).toEqual([]);
});

describe('power lost in mid-write', () => {
  const PATTERNS = [0x10000, 0x210000];

  it('harms only the patterns being written, and the next upload mends them', async () => {
    const stripes = [2, 4, 8].map((period) => grayFrame(1920, 1080, (x) => (x & period ? 255 : 0)));
    const packed = await packPatterns(stripes, { device: 'dlp4710', exposureUs: 2000 });
    const projector = await poweredOn({ device: 'dlp4710', holdUpUs: 100 });
    const before = projector.flash.save();
    let isCut = false;
    // The first piece has just gone to the flash, whose first page takes 700 µs.
    const cutOnce = () => isCut || ((isCut = true), projector.after(300, () => projector.cutPower()));
    const transport = {
      read: (length) => projector.read(length),
      wait: (durationUs) => projector.wait(durationUs),
      write: (bytes) => projector.write(bytes).then(() => void (bytes[0] === 0xe1 && cutOnce())),
    };
    await expect(uploadSequence(packed, transport)).rejects.toMatchObject({ code: 'BOARD_ERROR' });
    expect(codesOf(projector.violations)).toContain('FLASH_INTERRUPTED');

    const after = projector.flash.save();
    const isSame = (...range) => Buffer.compare(before.subarray(...range), after.subarray(...range)) === 0;
    expect([isSame(0, PATTERNS[0]), isSame(...PATTERNS), isSame(PATTERNS[1])]).toEqual([true, false, true]);
    await projector.powerOn();
    await uploadSequence(packed, projector);
    await projector.wait(5000);
    expect(projector.exposures.length).toBeGreaterThan(2);
  });

  it('stops the boot if it was the firmware', async () => {
    const projector = await poweredOn('dlp4710');
    projector.after(60_000, () => projector.cutPower());
    const writing = createDlpc347xDriver(projector).writeFlash('application', new Uint8Array(4096));
    await expect(writing).rejects.toThrow(/is off/);
    await expect(projector.powerOn()).rejects.toThrow(/checksum/);
  });
});

describe('random command bytes', () => {
  /** Each controller's table, and how it frames an opcode and its data. */
  const BUSES = {
    dlp4710: [DLPC3479_COMMANDS, (opcode, data) => [opcode, ...data]],
    dlp2000: [DLPC2607_REGISTERS, (opcode, data, isRead) => (isRead ? [0x15, opcode] : [opcode, ...data])],
    dlp472tp: [DLPC8445_COMMANDS, (opcode, data, isRead) => [isRead ? 0xd1 : 0x51, opcode, data.length, 0, ...data]],
    dlp4500: [
      DLPC350_COMMANDS,
      (opcode, data, isRead) => [isRead ? 0xc0 : 0x40, 1, data.length + 2, 0, opcode & 0xff, opcode >> 8, ...data],
    ],
  };
  BUSES.dlp2010 = [DLPC347X_COMMANDS, BUSES.dlp4710[1]];
  BUSES.dlp5500 = [DLPC900_COMMANDS, BUSES.dlp4500[1]];
  const byte = fc.oneof(fc.nat(3), fc.nat(3), fc.nat(255));

  /** Known opcodes at their right lengths get past the parser far more often than plain noise does. */
  function commands([table, frame]) {
    const forms = Object.values(table).flatMap(({ read, write }) => [read && { ...read, isRead: true }, write]);
    const known = fc.constantFrom(...forms.filter(Boolean)).chain(({ opcode, parameters, isRead }) => {
      const length = Math.min(parameters.length, 32);
      return fc.array(byte, { minLength: length, maxLength: length }).map((data) => frame(opcode, data, isRead));
    });
    return fc.oneof(
      { arbitrary: known, weight: 4 },
      { arbitrary: fc.array(fc.nat(255), { maxLength: 70 }), weight: 1 },
    );
  }

  it.each([...SOURCES, getDevice('dlp2010'), getDevice('dlp5500')].map((each) => ({ device: each.id, ...each })))(
    'never crash the $device',
    async ({ device, width, height }) => {
      const projector = await poweredOn(device);
      const frame = flatFrame(width, height, [1, 99, 200]);
      const unlessUnanswered = (error) => {
        if (!(error instanceof MicromirrorError && ['BOARD_ERROR', 'TIMEOUT'].includes(error.code))) throw error;
      };
      for (const [i, bytes] of fc.sample(commands(BUSES[device]), { numRuns: 600 }).entries()) {
        await projector.write(Uint8Array.from(bytes)).catch(unlessUnanswered);
        await projector.read(i % 9).catch(unlessUnanswered);
        if (i % 40 === 0) await projector.sendFrame(frame);
        if (projector.state === 'booting') await projector.wait(1e6);
      }
      await projector.powerOff();
      expect([projector.dmd.isParked, projector.violations.length > 10]).toEqual([true, true]);
    },
  );
});
