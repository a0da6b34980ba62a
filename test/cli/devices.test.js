import { describe, expect, test } from 'vitest';
import { devices } from '../../src/devices/devices.ts';
import { controllerStages } from '../../src/devices/features.ts';
import { runCli } from '../support/environment.js';

const devicesWith = (stage) =>
  devices
    .map(({ id }) => id)
    .filter((id) => controllerStages(id).some((each) => each.id === stage && each.support === 'yes'));

describe("the real controllers' stages", () => {
  test("follow the datasheets' first pages", () => {
    expect(['hdr', 'dynamicBlack', 'keystone2d', 'pixelShift'].map(devicesWith)).toEqual(Array(4).fill(['dlp472tp']));
    expect(['agc', 'deinterlace'].map(devicesWith)).toEqual(Array(2).fill(['dlp2000', 'dlp3000']));
    expect(devicesWith('caic')).toEqual(['dlp4710', 'dlp2010', 'dlp3010']);
  });

  test('claim nothing without a source, and name only flags that convert has', () => {
    const help = runCli(['convert', '--help']).stdout;
    const { stages, ...device } = JSON.parse(runCli(['devices', 'DLP4500', '--json']).stdout);
    expect(device).toMatchObject({ id: 'dlp4500', width: 912 });
    expect(JSON.stringify(device.limits)).toContain('4220');
    expect(stages.find(({ id }) => id === 'hdr')).toMatchObject({ support: 'unknown', source: null });
    for (const flag of stages.flatMap(({ flags }) => flags)) expect(help).toContain(`  ${flag}`);
    for (const { support, source } of devices.flatMap(({ id }) => controllerStages(id))) {
      expect(source !== null).toBe(support === 'yes' || support === 'no');
    }
  });

  test('are printed as a table, and a plain array has none', () => {
    expect(runCli(['devices', 'dlp4710']).stdout).toMatch(/^LABB +yes +--labb +datasheet, 7\.3\.7$/m);
    expect(runCli(['devices', 'dlp3010']).stdout).toMatch(/^Exposure with one LED.* 200 to 7600, 1677 to 7600 /m);
    expect(runCli(['devices', '1024x768']).stdout).toMatch(/No controller/);
  });
});
