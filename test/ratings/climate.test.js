import { describe, expect, it } from 'vitest';
import { createProjector } from '../../src/model/index.js';
import { checkFiles } from '../../src/node/index.js';
import { checkThermal } from '../../src/patterns/index.js';

const HOUR_US = 3600e6;
const codes = (entries) => entries.map(({ code }) => code);
const brokenOf = ({ findings }) => codes(findings.filter(({ status }) => status === 'broken'));
/** With no heat of its own, the array is as warm as the ceramic. */
const arrayAt = (ceramicCelsius) => ({ ceramicCelsius, incidentWatts: 0, electricalWatts: 0 });

describe('the check', () => {
  it.each([
    ['dlp4710', { windowCelsius: 90 }, []],
    ['dlp4710', { windowCelsius: 90.5 }, ['window-temperature']],
    ['dlp4710', { windowCelsius: -1 }, []],
    ['dlp4500', { windowCelsius: -1 }, ['window-temperature']],
    ['dlp4500', { windowCelsius: 50.2, ceramicCelsius: 35.2 }, []],
    ['dlp4500', { windowCelsius: 51, ceramicCelsius: 35 }, ['window-delta']],
    ['dlp4710', { windowCelsius: 19, ceramicCelsius: 35 }, ['window-delta']],
    ['dlp4710', { dewPointCelsius: 24 }, []],
    ['dlp4710', { dewPointCelsius: 25 }, ['dew-point']],
    ['dlp4710', { dewPointCelsius: 25, hours: 9000 }, []],
    ['dlp4710', { dewPointCelsius: 36, hours: 4380 }, []],
    ['dlp4710', { dewPointCelsius: 30, hours: 4400 }, ['dew-point-hours']],
    ['dlp4710', { dewPointCelsius: 37, hours: 1 }, ['dew-point']],
    ['dlp4500', { dewPointCelsius: 28, hours: 1400 }, []],
    ['dlp4500', { dewPointCelsius: 26, hours: 1441 }, ['dew-point-hours']],
    ['dlp4500', { dewPointCelsius: 29, hours: 1 }, ['dew-point']],
    ['dlp4500', { dewPointCelsius: 20, ceramicCelsius: 18 }, ['condensation']],
    ['dlp4710', { ...arrayAt(-15), hours: 25 }, []],
    ['dlp4710', { ...arrayAt(-15), hours: 26 }, ['short-term-hours']],
    ['dlp4710', { ...arrayAt(-5), hours: 500 }, []],
    ['dlp4710', { ...arrayAt(72), hours: 500 }, []],
    ['dlp4710', { ...arrayAt(72), hours: 501 }, ['short-term-hours']],
    ['dlp4710', arrayAt(72), ['array-temperature']],
    ['dlp4710', { ...arrayAt(76), hours: 1 }, ['array-temperature']],
    ['dlp4710', { ...arrayAt(-21), hours: 1 }, ['array-temperature']],
    ['dlp4500', { ...arrayAt(5), hours: 1 }, []],
    ['dlp4500', { ...arrayAt(72), hours: 1 }, ['array-temperature']],
  ])('of a %s at %j finds %j', async (device, options, broken) => {
    expect(brokenOf(checkThermal({ device, ...options }))).toEqual(broken);
    expect(brokenOf(await checkFiles([], { device, ...options }))).toEqual(broken);
  });
});

describe('the model', () => {
  it('reports a hot window at once', async () => {
    const projector = await createProjector({ device: 'dlp4500' });
    projector.dmd.setConditions({ ceramicCelsius: 35, windowCelsius: 51 });
    expect(codes(projector.violations)).toEqual(['WINDOW_DELTA']);
  });

  it('adds up the hours in a band, across a warm spell', async () => {
    const projector = await createProjector({ device: 'dlp4710' });
    for (const [celsius, hours] of [
      [-15, 20],
      [30, 50],
      [-12, 4.5],
    ]) {
      projector.dmd.setConditions(arrayAt(celsius));
      await projector.wait(hours * HOUR_US);
    }
    expect(projector.violations).toEqual([]);
    await projector.wait(HOUR_US);
    expect(projector.violations).toMatchObject([
      { code: 'SHORT_TERM_HOURS', timeUs: expect.closeTo(75 * HOUR_US, -1) },
    ]);
  });
});
