import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createEngine } from '../../src/pipeline/engine.js';
import { renderPreview } from '../../src/preview/render-preview.js';
import { MirrorSum, SumPool } from '../../src/model/light/mirror-sums.js';
import { greySlots, planeRange, totalUs } from '../../src/model/light/pwm.js';
import { readImage } from '../../src/node/images/read-image.js';
import { unslice } from '../../src/pipeline/unslice.js';
import { randomBytes, ROOT } from '../support/environment.js';
import {
  captureFrame,
  codesOf,
  flatFrame,
  FRAME_US,
  grayFrame,
  hex32,
  largestDifference,
  levelsAt,
  poweredOn,
  send,
  showingVideo,
} from './support.js';

/** The sample photograph at a size that the video port takes. */
async function photograph(size) {
  const [frame] = await readImage(`${ROOT}/samples/dim-scene.png`);
  const engine = await createEngine({ device: size, fit: 'cover', degamma: 'none', dither: 'none' });
  return (await unslice(engine.convert(frame)))[0];
}

describe('weighted sums', () => {
  it('equal a plain sum over planes and mirrors', async () => {
    const term = fc.record({ plane: fc.nat(19), inverted: fc.boolean(), weight: fc.integer({ min: 1, max: 999 }) });
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 50 }),
        fc.array(term, { maxLength: 30 }),
        fc.nat(),
        async (bytes, terms, seed) => {
          const picture = { data: randomBytes(20 * bytes, seed), planes: Array(20) };
          const sum = new MirrorSum(await SumPool.create({ width: 8 * bytes, height: 1 }));
          for (const { weight, ...bitmap } of terms) sum.add({ picture, ...bitmap }, weight);
          const isOn = ({ plane, inverted }, i) =>
            ((picture.data[plane * bytes + (i >> 3)] >> (7 - (i & 7))) & 1) ^ inverted;
          const expected = planeRange(0, 8 * bytes).map((i) =>
            terms.reduce((all, each) => all + isOn(each, i) * each.weight, 0),
          );
          expect([...sum.read(1)]).toEqual(expected);
        },
      ),
    );
  });

  it('stay exact over more passes than single precision holds', async () => {
    const pool = await SumPool.create({ width: 8, height: 1 });
    const picture = { data: Uint8Array.of(0x80), planes: [0] };
    const sum = new MirrorSum(pool);
    for (let i = 0; i < 20_000; i++) {
      sum.add({ picture, plane: 0, inverted: false }, 1001);
      pool.release(picture);
    }
    expect(sum.read(20_000 * 1001)[0]).toBe(1);
  });
});

describe('the PWM sequence', () => {
  it('has binary weights, fills its time, and leaves time for every load', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 0, max: 100_000 }), (depth, spareUs) => {
        const slots = greySlots(
          null,
          { planes: planeRange(0, depth), leds: 1 },
          { totalUs: 120 * depth + spareUs, loadUs: 120 },
        );
        expect(totalUs(slots)).toBeCloseTo(120 * depth + spareUs, 6);
        slots.forEach((slot, bit) => expect(slot.litUs).toBeCloseTo(slots[0].litUs * 2 ** bit, 6));
        expect(Math.min(...slots.map((slot) => slot.durationUs))).toBeGreaterThanOrEqual(120);
      }),
    );
  });
});

describe("a photograph's integrated light", () => {
  it.each([
    ['dlp4710', '1280x720', {}],
    ['dlp4500', '1280x800', {}],
    ['dlp2000', '640x360', { agc: true }],
    ['dlp3000', '854x480', {}],
    ['dlp472tp', '1920x1080', {}],
    ['dlp4710', '1280x720', { caic: 'power', colorShares: [5, 2, 3] }],
  ])('equals the preview on the %s from %s with %j', async (device, size, picture) => {
    const frame = await photograph(size);
    const projector = await showingVideo({ device, picture });
    // These controllers show a frame one VSYNC late.
    if (!['dlp4710', 'dlp472tp'].includes(device)) await projector.sendFrame(frame);
    const screen = await (await captureFrame(projector, frame)).toScreen();
    const engine = await createEngine({ device, ...picture });
    const preview = await renderPreview(engine.convert(frame), engine.options);
    expect([screen.width, screen.height]).toEqual([preview.width, preview.height]);
    expect(largestDifference(screen.data, preview.data)).toBeLessThanOrEqual(1);
    expect([...projector.violations, ...projector.warnings]).toEqual([]);
  });
});

describe('a grey ramp', () => {
  async function rampSeenFor(triggerOptions) {
    const projector = await poweredOn('dlp4710');
    await send(projector, `96 02 01 04 ${hex32(10000)} ${hex32(1000)} ${hex32(1000)}`, '92 03 00000000', '05 03');
    const captures = [];
    projector.camera.onTrigger((capture) => captures.push(capture), triggerOptions);
    await projector.sendFrame(grayFrame(1920, 1080, (x) => x & 255));
    expect(captures).toHaveLength(1);
    return { levels: [...captures[0].toFrame('gray').data.subarray(0, 256)], warnings: codesOf(projector.warnings) };
  }

  it('is linear over a whole exposure', async () => {
    expect(await rampSeenFor()).toEqual({ levels: planeRange(0, 256), warnings: [] });
  });

  it('is stepped over part of one, with a warning', async () => {
    const late = await rampSeenFor({ delayUs: 6000, durationUs: 2000 });
    expect(late).toEqual({
      levels: planeRange(0, 256).map((level) => (level < 128 ? 0 : 255)),
      warnings: ['CAMERA_WINDOW'],
    });
    const early = await rampSeenFor({ durationUs: 3000 });
    expect(early.levels[127] - early.levels[128]).toBe(255);
  });
});

describe('the camera', () => {
  it('sees a still picture exactly over whole frames, whatever their phase', async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture: { degamma: 'none' } });
    projector.holdFrame(flatFrame(1920, 1080, [200, 100, 7]));
    await projector.wait(1234);
    expect(levelsAt(await projector.camera.capture(2 * FRAME_US), 5, 5)).toEqual([200, 100, 7]);
    expect(projector.warnings).toEqual([]);
  });

  it('sees nothing of a projector that is off, and refuses a second close', async () => {
    const projector = await poweredOn('dlp4710');
    await projector.powerOff();
    const shutter = projector.camera.open();
    await projector.wait(1000);
    expect(levelsAt(shutter.close(), 0, 0)).toEqual([0, 0, 0]);
    expect(() => shutter.close()).toThrow(/closed/);
  });
});

it('uses no more memory as simulated time passes', async () => {
  const projector = await poweredOn('dlp4710');
  const frame = flatFrame(1920, 1080, [1, 2, 3]);
  const memoryAfter = async (frames) => {
    for (let i = 0; i < frames; i++) await captureFrame(projector, frame);
    return projector.memoryBytes;
  };
  expect(await memoryAfter(2)).toBe(await memoryAfter(6));
});
