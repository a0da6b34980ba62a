import { describe, expect, it } from 'vitest';
import { checkThermal, checkVideoTiming, thermalLoad } from '../../src/patterns/index.js';
import { runCli } from '../support/environment.js';

const withStatus = (report, wanted) => report.findings.flatMap(({ status, code }) => (status === wanted ? code : []));

describe("the datasheets' thermal examples", () => {
  it('give 59.4 °C for the DLP4710', () => {
    const { arrayWatts, arrayCelsius } = thermalLoad({ device: 'dlp4710', incidentWatts: 9.4, ceramicCelsius: 55 });
    expect([arrayWatts.toFixed(2), arrayCelsius.toFixed(1)]).toEqual(['4.01', '59.4']);
  });

  it.each([
    [{ screenLumens: 200 }, '1.028'],
    [{ wattsPerCm2: 2, illuminatedCm2: 0.725 }, '1.051'],
  ])('give 57.1 °C for the DLP4500 from %j', (light, watts) => {
    const { arrayWatts, arrayCelsius } = thermalLoad({ device: 'dlp4500', ceramicCelsius: 55, ...light });
    expect([arrayWatts.toFixed(3), arrayCelsius.toFixed(1)]).toEqual([watts, '57.1']);
  });

  it('give the five power densities', () => {
    const ratios = { uvRatio: 0.00021, irRatio: 0.00002, blueRatio: 0.281, deepBlueRatio: 0.032 };
    const { illuminatedCm2, wattsPerCm2 } = thermalLoad({ device: 'dlp4710', incidentWatts: 9.4, ...ratios });
    const { uv, visible, ir, blue, deepBlue } = wattsPerCm2;
    expect(illuminatedCm2.toFixed(4)).toBe('0.7224');
    expect([1000 * uv, 1000 * ir].map((density) => density.toFixed(3))).toEqual(['2.732', '0.260']);
    expect([visible, blue, deepBlue].map((density) => density.toFixed(2))).toEqual(['13.01', '3.66', '0.42']);
  });
});

describe('the thermal check', () => {
  const check = (options) => checkThermal({ device: 'dlp4710', incidentWatts: 9.4, ...options });

  it('passes under 40 °C, warns up to 70 °C, and fails beyond', () => {
    const reports = [35, 55, 66].map((ceramicCelsius) => check({ ceramicCelsius }));
    expect(reports.map((report) => [report.ok, withStatus(report, 'warning').length])).toEqual([
      [true, 0],
      [true, 1],
      [false, 1],
    ]);
    const { nearest } = reports[2].findings.find(({ status }) => status === 'broken');
    expect(check(nearest).ok).toBe(true);
  });

  it("follows the user's derating curve, alike for on and off", () => {
    const isOk = (dutyCycle) => check({ ceramicCelsius: 55, deratingCurve: [70, 60, 40], dutyCycle }).ok;
    expect([50, 75, 25, 80, 20].map(isOk)).toEqual([true, true, true, false, false]);
  });

  it('holds each band to its limit, and lists those that it was not given', () => {
    const report = check({ deepBlueRatio: 0.1, uvRatio: 0.0007 });
    expect(withStatus(report, 'broken')).toEqual(['deep-blue-power-density']);
    expect(withStatus(report, 'unchecked')).toEqual(['array-temperature', 'ir-power-density', 'blue-power-density']);
  });
});

describe('the video check', () => {
  it.each([
    ['dlp4710', '1920x1080', { pixelClockMhz: 148.5, horizontalPorches: [88, 44, 148], blankLines: 45 }, []],
    ['dlp4710', '1920x1080', { fps: 64 }, ['source-rate']],
    ['dlp4710', '1280x720', { fps: 120, stereo: 'frame-sequential' }, []],
    ['dlp4710', '1280x720', { fps: 110, stereo: 'frame-sequential' }, ['source-rate']],
    ['dlp4710', '640x360', {}, ['source-size']],
    ['dlp4710', '1920x1080', { fps: 63, blankPixels: 280, blankLines: 45 }, ['pixel-clock']],
    ['dlp4710', '1920x1080', { blankLines: 13 }, ['vertical-blanking']],
    ['dlp4710', '1920x1080', { horizontalPorches: [7, 200, 8] }, ['source-porch', 'source-porch']],
    ['dlp4710', '1920x1080', { pixelClockMhz: 130, blankPixels: 280, blankLines: 45 }, ['pixel-clock-mismatch']],
    ['dlp2000', '640x360', { fps: 120 }, []],
    ['dlp3000', '640x360', { fps: 120 }, ['source-rate', 'line-rate']],
    ['dlp3000', '640x360', { blankLines: 57 }, ['line-rate']],
    ['dlp2000', '500x300', {}, ['source-size']],
    ['dlp472tp', '3840x2160', { pixelClockMhz: 594, blankPixels: 560, blankLines: 90, lanes: 8 }, []],
    ['dlp472tp', '3840x2160', { lanes: 4 }, ['lane-clock', 'lane-rate']],
    ['dlp472tp', '3840x2160', { lanes: 8, byteMode: 5 }, ['lane-rate']],
    ['dlp472tp', '1920x1080', { fps: 240 }, []],
    ['dlp472tp', '1366x768', { lanes: 4 }, ['lane-width']],
    ['dlp4500', '912x1140', { fps: 121 }, ['source-rate']],
  ])('finds in %s %s %j: %j', (device, size, timing, broken) => {
    const [width, height] = size.split('x').map(Number);
    expect(withStatus(checkVideoTiming({ device, size: { width, height }, ...timing }), 'broken')).toEqual(broken);
  });
});

describe('micromirror check', () => {
  const check = (flags) => runCli(['check', ...flags.split(' ')]);

  it('does the thermal sums', () => {
    const { status, stdout } = check('--device dlp4500 --ceramic-celsius 55 --screen-lumens 200 --json');
    expect([status, JSON.parse(stdout).findings[0].value.toFixed(1)]).toEqual([0, '57.1']);
  });

  it('checks a video source and a thermal load together, and gives the rate that works', () => {
    const { status, stdout } = check('--device dlp4710 --size 1920x1080 --fps 64 --incident-watts 9.4');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^BROKEN .*64 Hz.*--fps 63/);
    expect(stdout).toContain('13.01 W/cm²');
  });

  it.each([
    ['--device dlp4710 --ceramic-celsius 55', /one of --incident-watts/],
    ['--device dlp4710 --pixel-clock-mhz 148.5', /--size is required/],
    ['--device dlp4710 --size 1920x1080 --exposure-us 100', /--exposure-us is about a sequence/],
    ['--device dlp4710 --size 1920x1080 --lanes 4', /V-by-One/],
  ])('refuses %s', (flags, message) => {
    expect(check(flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

it('a pixel clock that is too slow for the picture is told the least that works', () => {
  const source = { device: 'dlp4710', size: { width: 1920, height: 1080 }, fps: 60 };
  const broken = checkVideoTiming({ ...source, pixelClockMhz: 100 }).findings.find(({ status }) => status === 'broken');
  // (1920 + 12) x (1080 + 14) x 60 Hz
  expect(broken.nearest).toEqual({ pixelClockMhz: 126.82 });
  expect(checkVideoTiming({ ...source, ...broken.nearest }).ok).toBe(true);
});

it('a pixel clock that does not fit is reported by the frame rate that it gives', () => {
  const timing = { device: 'dlp2000', size: { width: 854, height: 480 }, blankPixels: 30, blankLines: 14 };
  const broken = (more) =>
    checkVideoTiming({ ...timing, ...more }).findings.filter(({ status }) => status === 'broken');
  expect(broken({ pixelClockMhz: 32 })).toMatchObject([
    { message: expect.stringMatching(/gives 73.3 Hz, and the most is 60 Hz/), nearest: { pixelClockMhz: 26.2 } },
  ]);
  expect(broken({ pixelClockMhz: 21.83, fps: 50 })).toEqual([]);
  expect(broken({ pixelClockMhz: 21.83, fps: 60 })[0].message).toContain('gives 50 Hz, and `fps` is 60 Hz');
});
