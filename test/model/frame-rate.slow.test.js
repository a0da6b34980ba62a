import { describe, expect, it } from 'vitest';
import { createEngine, unslice } from '../../src/index.js';
import { captureFrame, flatFrame, FRAME_US, grayFrame, levelsAt, recordEdges, showingVideo } from './support.js';

const nhd = (level) => flatFrame(640, 360, [level, level, level]);

/** When each refresh begins: red comes on for the first time since blue. */
function refreshTimes({ edges }) {
  const rises = edges.filter(({ name, level }) => level && /LED_(RED|BLUE)/.test(name));
  return rises.filter(({ name }, i) => name === 'LED_RED' && rises[i - 1]?.name !== name).map(({ timeUs }) => timeUs);
}

const gapsOf = (times) => [...new Set(times.slice(1).map((timeUs, i) => Math.round(timeUs - times[i])))];

describe("the DLPC2607's frame-rate conversion", () => {
  it.each([
    [10, 16667],
    [24, 16667],
    [45, 16667],
    [50, 20000],
  ])('shows %d Hz every %d µs', async (fps, refreshUs) => {
    const projector = await showingVideo('dlp2000');
    await projector.sendFrame(nhd(99), { fps });
    const recording = recordEdges(projector);
    for (let i = 0; i < 4; i++) await projector.sendFrame(nhd(99), { fps });
    expect([gapsOf(refreshTimes(recording)), projector.violations]).toEqual([[refreshUs], []]);
  });

  it('gives film three refreshes and two in turn', async () => {
    const projector = await showingVideo('dlp2000');
    for (let i = 0; i < 5; i++) await projector.sendFrame(nhd(99), { fps: 24 });
    expect(projector.exposures.map(({ durationUs }) => Math.round(durationUs / FRAME_US))).toEqual([2, 3, 2, 3]);
  });

  it('dithers each repeat as `convert` dithers its next frame', async () => {
    const projector = await showingVideo('dlp2000');
    const engine = await createEngine({ device: 'dlp2000' });
    await projector.sendFrame(nhd(30), { fps: 10 });
    projector.holdFrame(nhd(30), { fps: 10 });
    const rows = [];
    for (let index = 0; index < 3; index++) {
      const capture = await projector.camera.capture(FRAME_US);
      const [{ data }] = await unslice(engine.convert(nhd(30), { index }));
      rows.push(Array.from({ length: 64 }, (_, x) => levelsAt(capture, x, 0)[0]));
      expect(rows[index]).toEqual(Array.from({ length: 64 }, (_, x) => data[3 * x]));
    }
    expect(rows[1]).not.toEqual(rows[0]);
  });

  it('keeps one field through its repeats', async () => {
    const projector = await showingVideo({ device: 'dlp2000', picture: { degamma: 'none' } });
    const woven = { ...grayFrame(720, 480, (x, y) => (y % 2 ? 200 : 40)), fieldOrder: 'top-first' };
    const levels = [];
    for (let i = 0; i < 3; i++) levels.push(levelsAt(await captureFrame(projector, woven, { fps: 30 }), 320, 180)[1]);
    expect(levels.slice(1)).toEqual([40, 200]);
  });
});

describe("the DLPC8445's frame-rate multiplication", () => {
  const HD = grayFrame(1280, 720, () => 99);

  it.each([
    [{ fps: 20 }, 12, 4167],
    [{ fps: 24 }, 8, 5208],
    [{ fps: 20, stereo: 'frame-sequential' }, 1, undefined],
  ])('shows %j as %d subframes of %s µs', async (timing, count, subframeUs) => {
    const projector = await showingVideo({ device: 'dlp472tp', picture: { filter: 'nearest' } });
    const recording = recordEdges(projector);
    await projector.sendFrame(HD, timing);
    const times = refreshTimes(recording);
    expect([times.length, gapsOf(times)[0]]).toEqual([count, subframeUs]);
  });
});
