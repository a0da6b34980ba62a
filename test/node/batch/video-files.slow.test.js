import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convertFiles, mergeShards } from '../../../src/node/batch/index.ts';
import { createEngine } from '../../../src/pipeline/engine.ts';
import { frameByteLength } from '../../../src/pipeline/pixel-formats.ts';
import { hasTool, randomBytes, runCli, scratchFolder } from '../../support/environment.js';
import { contentsOf, DEVICE, hex, startCli, until } from './support.js';

const INLINE = { device: DEVICE, workers: 0 };
const SIZE = { width: 37, height: 23 };
const isPosix = process.platform !== 'win32';

const hasX264 = () => String(spawnSync('ffmpeg', ['-encoders']).stdout).includes('libx264');

function noise(format, count = 3, size = SIZE) {
  return Array.from({ length: count }, (_, i) => {
    const data = randomBytes(frameByteLength(format, size.width, size.height), i + 1);
    return {
      ...size,
      format,
      data: format.endsWith('10le') ? data.map((byte, at) => (at % 2 ? byte & 3 : byte)) : data,
    };
  });
}

function encode(name, frames, flags, rate = '30') {
  const { format, width, height } = frames[0];
  const path = join(scratchFolder(), name);
  const source = `-v error -f rawvideo -pix_fmt ${format} -s ${width}x${height} -r ${rate} -i - ${flags}`;
  execFileSync('ffmpeg', [...source.split(' '), `file:${path}`], {
    input: Buffer.concat(frames.map(({ data }) => data)),
  });
  return path;
}

async function convert(input, options) {
  const summary = await convertFiles(input, { ...INLINE, ...options, out: scratchFolder() });
  const planes = summary.manifest.frames.map(({ files }) => hex(readFileSync(join(summary.out, files[0]))));
  return { ...summary, planes };
}

async function planesOf(frames, options, properties) {
  const engine = await createEngine({ device: DEVICE, ...options });
  return frames.map((frame, index) => hex(engine.convert({ ...frame, ...properties }, { index }).data));
}

/** Sets the display matrix in an MP4's track header, as a phone does. */
function turned(path, [a, b, c, d]) {
  const bytes = readFileSync(path);
  const at = bytes.indexOf('tkhd') + 44;
  [a, b, 0, c, d].forEach((value, i) => bytes.writeInt32BE(value * 65536, at + 4 * i));
  writeFileSync(path, bytes);
  return path;
}

describe.skipIf(!hasTool('ffmpeg', '-version'))('a video file', () => {
  test.each([
    ['-x a:b f%03d.mov', 'rgb24', '-c:v qtrle', 'rgb'],
    ['a.avi', 'rgb24', '-c:v ffv1', 'rgb'],
    ['a.nut', 'rgb48le', '-c:v ffv1 -pix_fmt gbrp16le', 'rgb'],
    ['a.mkv', 'gray', '-c:v ffv1 -color_range tv', 'mono'],
  ])('%s keeps every bit of %s patterns', async (name, format, flags, color) => {
    const frames = noise(format);
    const options = { device: '37x23', mode: 'pattern', depth: 8, color };
    const { planes, notices } = await convert(encode(name, frames, flags), options);
    const cutBits = format === 'rgb48le' ? [{ message: expect.stringMatching(/top 8 bits/) }] : [];
    expect([planes, notices]).toMatchObject([await planesOf(frames, options), cutBits]);
  });

  test.skipIf(!hasX264())('of lossless grey H.264 keeps every bit, though it decodes as YCbCr', async () => {
    const frames = noise('gray');
    const options = { device: '37x23', mode: 'pattern', depth: 8 };
    const { planes } = await convert(encode('a.mp4', frames, '-c:v libx264 -qp 0'), options);
    expect(planes).toEqual(await planesOf(frames, options));
  });

  test('gives its matrix, range, siting, transfer and pixel aspect, and options win', async () => {
    const frames = noise('yuv420p10le');
    const tags = '-colorspace bt709 -color_range pc -color_trc smpte2084 -chroma_sample_location topleft';
    const path = encode('a.mkv', frames, `-c:v ffv1 -vf setsar=2,setrange=pc ${tags}`);
    const properties = { matrix: 'bt709', range: 'full', chromaSiting: 'top-left', pixelAspect: 2 };
    const { planes, manifest } = await convert(path);
    expect([planes, manifest.options.degamma]).toEqual([await planesOf(frames, { degamma: 'pq' }, properties), 'pq']);
    const options = { matrix: 'bt601', range: 'limited', degamma: 2.2, pixelAspect: 1 };
    expect((await convert(path, options)).planes).toEqual(await planesOf(frames, options, properties));
  });

  test('is turned as it asks, also beside one that asks otherwise', async () => {
    const frames = noise('rgb24', 1);
    const [right, mirrored] = [
      [0, 1, -1, 0],
      [-1, 0, 0, 1],
    ].map((matrix) => turned(encode('a.mov', frames, '-c:v qtrle'), matrix));
    const steady = { temporal: false };
    expect((await convert([right, mirrored], steady)).planes).toEqual([
      ...(await planesOf(frames, { ...steady, rotate: 90 })),
      ...(await planesOf(frames, { ...steady, flip: 'horizontal' })),
    ]);
    expect((await convert(right, { rotate: 0 })).planes).toEqual(await planesOf(frames));
  });

  test('gives its own times, and loses no frame to a clock of milliseconds', async () => {
    const frames = noise('gray', 5);
    const varied = encode('a.mkv', frames, '-c:v ffv1 -vf setpts=N*N -vsync passthrough', '50');
    const timesUs = (await convert(varied)).manifest.frames.map(({ timeUs }) => timeUs);
    expect(timesUs).toEqual([0, 20_000, 80_000, 180_000, 320_000]);
    const { manifest } = await convert(encode('b.mkv', frames, '-c:v ffv1'), { fps: 60 });
    expect(manifest.frames.map(({ page }) => page)).toEqual([0, 0, 1, 1, 2, 2, 3, 3, 4, 4]);
  });

  test('resumes and shards, and is reported if it is cut short', async () => {
    const path = encode('a.mkv', noise('yuv420p', 8), '-c:v ffv1');
    const { out: single } = await convert(path);
    const shards = await Promise.all([1, 2].map((number) => convert(path, { shard: { number, count: 2 } })));
    const [merged, out] = [scratchFolder(), scratchFolder()];
    await mergeShards(
      shards.map((shard) => shard.out),
      { out: merged },
    );
    expect(contentsOf(merged)).toEqual(contentsOf(single));

    const whole = readFileSync(path);
    truncateSync(path, Math.floor(statSync(path).size * 0.6));
    await expect(convertFiles(path, { ...INLINE, out })).rejects.toMatchObject({ code: 'TRUNCATED' });
    writeFileSync(path, whole);
    expect((await convertFiles(path, { ...INLINE, out, resume: true })).resumedCount).toBeGreaterThan(2);
    expect(contentsOf(out)).toEqual(contentsOf(single));
  });

  test('can be cancelled while FFmpeg is still decoding', async () => {
    const path = encode('a.mkv', noise('gray', 200), '-c:v ffv1');
    const controller = new AbortController();
    const onProgress = () => controller.abort();
    await expect(convert(path, { onProgress, signal: controller.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  });

  describe.skipIf(!isPosix)('under an FFmpeg that', () => {
    function startWith(script) {
      const folder = scratchFolder();
      writeFileSync(join(folder, 'ffmpeg'), `#!/bin/sh\n${script}\n`);
      chmodSync(join(folder, 'ffmpeg'), 0o755);
      const args = ['convert', encode('a.mkv', noise('gray', 1), '-c:v ffv1'), '--device', DEVICE, '--out', 'out'];
      return { folder, ...startCli(args, { cwd: folder, env: { PATH: folder + delimiter + process.env.PATH } }) };
    }

    test('dies is exit 1 with one line', async () => {
      const { status, stderr } = await startWith('kill -9 $$').ended;
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*a\.mkv: FFmpeg was stopped by SIGKILL.*\n$/)]);
    });

    test('hangs leaves no FFmpeg behind when we are killed', async () => {
      const { folder, child } = startWith('sleep 0.2; echo $$ > pid.part; mv pid.part pid; exec sleep 60');
      await until(() => existsSync(join(folder, 'pid')));
      const pid = readFileSync(join(folder, 'pid'), 'utf8').trim();
      const state = () => execFileSync('sh', ['-c', `ps -o stat= -p ${pid} || true`], { encoding: 'utf8' }).trim();
      expect(state()).toMatch(/^[SRD]/);
      child.kill('SIGKILL');
      await expect.poll(state, { timeout: 20_000 }).toMatch(/^$|^Z/);
    });
  });
});

test('without FFmpeg, a video file says how to install it', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a.mp4'), '\0\0\0\x18ftypisom');
  const { status, stderr } = runCli(['convert', 'a.mp4', '--device', DEVICE, '--out', 'out'], {
    cwd,
    env: { PATH: cwd },
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a\.mp4: .*not on PATH.*apt install ffmpeg/)]);
});

test.each(['#EXTM3U\n#EXTINF:1,\nother.ts\n', 'ffconcat version 1.0\nfile other.mp4\n'])(
  'a playlist is refused, whatever its name',
  async (text) => {
    const path = join(scratchFolder(), 'a.mp4');
    writeFileSync(path, text);
    await expect(convert(path)).rejects.toThrow(/playlist/);
  },
);
