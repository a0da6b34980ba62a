import { expect, test } from 'vitest';
import { deviceRate, nativeSize } from '../../../src/node/bench/device-rate.ts';
import { measureConversion } from '../../../src/node/index.ts';
import { resolveOptions } from '../../../src/pipeline/options.ts';

const BRIEF = { device: '64x48', workers: 0, seconds: 0.01 };

test('gives frames, planes and latency for one thread and for the pool', async () => {
  const source = { size: { width: 30, height: 20 }, pixelFormat: 'yuv420p' };
  const speeds = await measureConversion({ ...BRIEF, ...source, depth: 2, sourceFps: 0.01, repeat: 2 });
  expect(speeds).toMatchObject({ ...source, planesPerFrame: 6, neededFps: 0.02, pool: { workers: 0 } });
  for (const speed of [speeds.oneThread, speeds.pool]) {
    expect(speed).toMatchObject({ planesPerSecond: 6 * speed.framesPerSecond, keepsUp: true });
    expect(speed.latencyMs).toBeGreaterThan(0);
    expect(speed.worstLatencyMs).toBeGreaterThanOrEqual(speed.latencyMs);
  }
});

test('knows no rate for a custom size, and refuses what convert refuses', async () => {
  expect(await measureConversion(BRIEF)).toMatchObject({ neededFps: null, oneThread: { keepsUp: null } });
  const misfit = measureConversion({ ...BRIEF, mode: 'pattern', size: { width: 30, height: 20 } });
  await expect(misfit).rejects.toMatchObject({ code: 'SIZE_MISMATCH' });
});

test("a device's rate is that of the frames that fill it", () => {
  const [shifted, still] = ['four-way', 'off'].map((pixelShift) => resolveOptions({ device: 'dlp472tp', pixelShift }));
  expect([nativeSize(shifted), deviceRate(shifted).framesPerSecond]).toEqual([{ width: 3840, height: 2160 }, 60]);
  expect(deviceRate(still).framesPerSecond).toBe(240);
  expect(deviceRate(resolveOptions({ device: 'dlp4500' }))).toEqual({ framesPerSecond: 120, planesPerSecond: 2880 });
});
