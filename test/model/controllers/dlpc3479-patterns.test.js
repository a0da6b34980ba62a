import { describe, expect, it } from 'vitest';
import { createDlpc347xDriver, uploadSequence } from '../../../src/drivers/index.js';
import { createFlashImage } from '../../../src/model/index.js';
import { packPatterns } from '../../../src/patterns/index.js';
import {
  ask,
  captureFrame,
  codesOf,
  flatFrame,
  FRAME_US,
  grayFrame,
  hex32,
  levelsAt,
  poweredOn,
  recordEdges,
  send,
} from '../support.js';

const configure = (type, count, leds, ...timesUs) =>
  `96 0${type} ${hex32(count).slice(0, 2)} 0${leds} ${timesUs.map(hex32).join('')}`;
const BOTH_TRIGGERS = ['92 02 00000000', '92 03 00000000'];

/** Gathers what `look` makes of each exposure. */
function watch(projector, look) {
  const seen = [];
  projector.camera.onTrigger((capture) => seen.push(look(capture)));
  return seen;
}

describe('external patterns', () => {
  it('are the 24 bits of a frame, in the order that the board is said to have', async () => {
    const planeOrder = [...'BGR'].flatMap((color) => [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => color + bit));
    const projector = await poweredOn({ device: 'dlp4710', planeOrder });
    await send(projector, configure(0, 24, 2, 600, 50, 40), ...BOTH_TRIGGERS, '05 03');
    const seen = watch(projector, (capture) => levelsAt(capture, 1919, 1079)[1] / 255);
    await projector.sendFrame(flatFrame(1920, 1080, [0x80, 0x06, 0x01]));
    expect(seen.join('')).toBe('100000000110000000000001');
    expect([projector.violations, codesOf(projector.warnings)]).toEqual([[], ['PATTERN_RATE']]);
  });

  it('of 8 bits keep their levels, as three grey ones (green, red, blue) or one in colour', async () => {
    const projector = await poweredOn('dlp4710');
    const seen = watch(projector, (capture) => levelsAt(capture, 0, 0));
    for (const configuration of [configure(2, 3, 4, 4000, 100, 100), configure(3, 1, 7, 12000, 100, 100)]) {
      await send(projector, configuration, ...BOTH_TRIGGERS, '05 03');
      await projector.sendFrame(flatFrame(1920, 1080, [1, 127, 200]));
    }
    expect(seen.join(' ')).toBe('0,0,127 0,0,1 0,0,200 1,127,200');
  });

  it('are marked by TRIG_OUT_1 for the frame and TRIG_OUT_2 for each exposure, with delay and polarity', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, configure(0, 2, 1, 1000, 300, 200), `92 06 ${hex32(70)}`, `92 03 ${hex32(-100)}`, '05 03');
    const { of } = recordEdges(projector);
    const startUs = projector.nowUs;
    await projector.sendFrame(flatFrame(1920, 1080, [255, 0, 0]));
    const times = (name) =>
      [true, false].map((level) =>
        of(name, level)
          .map((us) => Math.round(us - startUs))
          .join(),
      );
    expect(times('LED_RED')).toEqual(['300,1800', '1300,2800']);
    expect(times('TRIG_OUT_2')).toEqual(['200,1700', '1200,2700']);
    expect(times('TRIG_OUT_1')).toEqual(['90', '70']);
  });

  it('stay black if their times outlast the frame, and the report has the sum and the limit', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, configure(3, 1, 7, 13003, 2200, 5000), '05 03');
    expect(levelsAt(await captureFrame(projector, flatFrame(1920, 1080, [255, 255, 255])), 0, 0)).toEqual([0, 0, 0]);
    expect(projector.violations).toMatchObject([{ message: expect.stringMatching(/= 20203 µs.*16666 µs/) }]);
    expect((await ask(projector, 'D0', 1))[0] & 0x40).toBe(0x40);
  });

  it.each([
    [[configure(0, 1, 1, 100, 0, 0)], 'EXPOSURE_TOO_SHORT', 1],
    [[configure(2, 4, 1, 2000, 0, 0)], 'PATTERN_CONFIGURATION', 0],
    [[configure(0, 1, 1, 900, 50, 0), `92 03 ${hex32(-51)}`], 'TRIGGER_DELAY', 5],
    [[configure(0, 1, 1, 900, 50, 0), `92 02 ${hex32(-1)}`], 'TRIGGER_DELAY', 4],
  ])('after %j report %s, with light-control error %i', async (commands, code, error) => {
    const projector = await poweredOn('dlp4710');
    await send(projector, ...commands, '05 03');
    await projector.sendFrame(flatFrame(1920, 1080, [0, 0, 0]));
    expect([codesOf(projector.violations), (await ask(projector, 'D1', 4))[2]]).toEqual([[code], (error << 3) | 2]);
  });
});

describe('splash patterns', () => {
  it('are the two bytes of an RGB565 pixel, so a green channel leaks into both', async () => {
    const flash = await createFlashImage({ device: 'dlp4710', splashes: [flatFrame(1920, 1080, [0, 0xff, 0x0f])] });
    const projector = await poweredOn({ device: 'dlp4710', flash });
    const seen = watch(projector, (capture) => levelsAt(capture, 0, 0)[2]);
    await send(projector, configure(2, 2, 4, 4000, 100, 100), ...BOTH_TRIGGERS, '0D 00', '35', '05 05');
    await projector.wait(2 * FRAME_US - 1);
    expect(seen).toEqual([0xe1, 0x07, 0xe1, 0x07]);
  });
});

describe('internal patterns', () => {
  /** Pattern i lights column i alone. */
  const columns = [0, 1, 2].map((i) => grayFrame(1920, 1080, (x) => (x === i ? 255 : 0)));
  const litColumn = (capture) => capture.layers[0].light[2].findIndex((light) => light > 0.5);

  async function playing(options) {
    const packed = await packPatterns(columns, { device: 'dlp4710', exposureUs: 5000, loop: false, ...options });
    const projector = await poweredOn('dlp4710');
    const seen = watch(projector, litColumn);
    await uploadSequence(packed, projector);
    return { projector, seen, driver: createDlpc347xDriver(projector) };
  }

  it('run free, once or as often as asked', async () => {
    const { projector, seen } = await playing();
    await projector.wait(100_000);
    await send(projector, '9E 00 01');
    await projector.wait(100_000);
    expect(seen.join('')).toBe('012012012');
    expect(projector.exposures[1].startUs - projector.exposures[0].startUs).toBe(5000 + 250 + 60);
  });

  it('wait for each trigger with PATTERN_READY high, and report one that comes too soon', async () => {
    const { projector, seen } = await playing({ trigger: 'rising' });
    const readyAfterPulse = async (waitUs) => {
      for (const level of [true, false]) projector.setInput('TRIG_IN', level);
      await projector.wait(waitUs);
      return projector.signals.get('PATTERN_READY');
    };
    await projector.wait(50_000);
    expect([seen, projector.signals.get('PATTERN_READY')]).toEqual([[], true]);
    expect([await readyAfterPulse(1000), await readyAfterPulse(9000), await readyAfterPulse(9000)]).toEqual([
      false,
      true,
      true,
    ]);
    expect([seen, codesOf(projector.violations)]).toEqual([[0, 1], ['TRIGGER_MISSED']]);
  });

  it('pause, step, resume and stop', async () => {
    const { projector, seen, driver } = await playing({ loop: true });
    const shownAfter = async (action) => {
      await driver.write('patternControl', { action });
      await projector.wait(16_000);
      return seen.splice(0).join('');
    };
    expect(await shownAfter('pause')).toBe('0');
    expect(await shownAfter('step')).toBe('1');
    expect(await shownAfter('resume')).toBe('201');
    await shownAfter('stop');
    expect(await shownAfter('resume')).toBe('');
  });

  it("follow the host's own order table, with its inversions", async () => {
    const { projector, seen, driver } = await playing();
    await projector.wait(100_000);
    const entry = {
      setIndex: 0,
      patternCount: 2,
      blue: true,
      invertLow: 1,
      exposureUs: 900,
      preDarkUs: 10,
      postDarkUs: 10,
    };
    await driver.write('orderEntry', { control: 'start', ...entry });
    await driver.write('patternControl', { action: 'start' });
    await projector.wait(10_000);
    expect(seen.slice(3)).toEqual([1, 1]);
    expect(await driver.read('orderEntry', { index: 0 })).toMatchObject(entry);
    expect(await driver.read('patternStatus')).toMatchObject({ entryCount: 1, patternsShown: 2 });
  });

  it("show each controller's own data on its half of the array", async () => {
    const top = grayFrame(1920, 1080, (_, y) => (y < 64 ? 255 : 0));
    const { manifest, files } = await packPatterns([top], { device: 'dlp4710', exposureUs: 5000, loop: false });
    const block = Buffer.from(files.get(manifest.files[0]));
    const set = block.readUint32LE(block.readUint32LE(4) + 4);
    const [start, length] = [set + 8, block.readUint32LE(set + 4)];
    block.fill(0, start + length / 2, start + length);
    const projector = await poweredOn({
      device: 'dlp4710',
      flash: await createFlashImage({ device: 'dlp4710', patternBlock: block }),
    });
    const seen = watch(projector, (capture) => [959, 960].map((column) => levelsAt(capture, column, 0)[2]));
    await uploadSequence({ manifest, files }, projector, { startOnly: true });
    await projector.wait(10_000);
    expect(seen).toEqual([[255, 0]]);
  });
});
