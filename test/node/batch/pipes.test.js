import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createEngine } from '../../../src/pipeline/engine.ts';
import { hasTool, ROOT, runCli, scratchFolder } from '../../support/environment.js';
import { DEVICE, hex, manifestOf, noiseFrame, ppmOf, startCli, until, y4mFrame, y4mHeader, y4mOf } from './support.js';

const PIPED = ['convert', '-', '--device', DEVICE, '--workers', '1', '--out'];
const FRAME_BYTES = 24 * 5 * 24;

async function planesOf(frames) {
  const engine = await createEngine({ device: DEVICE });
  return frames.map((frame, index) => hex(engine.convert(frame, { index }).data)).join('');
}

test('raw frames in, raw planes out, and nothing else', async () => {
  const frames = Array.from({ length: 9 }, (_, i) => noiseFrame(i));
  const input = Buffer.concat(frames.map(({ data }) => data));
  const { status, stdoutBytes, stderr } = runCli([...PIPED, '-', '--pixel-format', 'rgb24', '--size', '40x24'], {
    input,
  });
  expect([status, stderr, hex(stdoutBytes)]).toEqual([0, '', await planesOf(frames)]);
});

test('an image on standard input, and a damaged one', async () => {
  const input = ppmOf(noiseFrame(3));
  expect(hex(runCli([...PIPED, '-'], { input }).stdoutBytes)).toBe(await planesOf([noiseFrame(3)]));
  const { status, stderr } = runCli([...PIPED, '-'], { input: input.subarray(0, 100) });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^micromirror convert: standard input: /)]);
});

test('a truncated stream gives its whole frames, then says where it ended', () => {
  const input = y4mOf(3).subarray(0, -10);
  const { status, stdoutBytes, stderr } = runCli([...PIPED, '-'], { input });
  expect([status, stdoutBytes.length]).toEqual([1, 2 * FRAME_BYTES]);
  expect(stderr).toMatch(new RegExp(`standard input: .*${input.length}`));
});

test('a live source is answered frame by frame, and a closed pipe ends the run quietly', async () => {
  const { child, ended } = startCli([...PIPED, '-']);
  let received = 0;
  child.stdout.on('data', (chunk) => (received += chunk.length));
  child.stdin.write(y4mHeader());
  for (let i = 1; i <= 3; i++) {
    child.stdin.write(y4mFrame(i));
    await until(() => received === i * FRAME_BYTES);
  }
  child.stdout.destroy();
  child.stdin.write(y4mFrame(4));
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('workers start for a pipe when packages lie behind links, as pnpm lays them', () => {
  const cwd = scratchFolder();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const script = `import { convertFiles } from 'micromirror/node';
    await convertFiles('-', { device: '${DEVICE}', workers: 1, out: '-' });`;
  const args = ['--input-type=module', '-e', script];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, input: y4mOf(2) });
  expect([String(stderr), stdout.length]).toEqual(['', 2 * FRAME_BYTES]);
});

test('an endless pipe of no known format is refused from its first bytes', async () => {
  const { child, ended } = startCli([...PIPED, '-']);
  child.stdin.write(Buffer.alloc(100, 16));
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('--pixel-format and --size') });
});

test.skipIf(process.platform === 'win32')('Ctrl-C leaves no copy of a piped image behind', async () => {
  const temporary = scratchFolder();
  const { child, ended } = startCli([...PIPED, '-'], { env: { ...process.env, TMPDIR: temporary } });
  child.stdin.write(ppmOf(noiseFrame(0)));
  await until(() => readdirSync(temporary, { recursive: true }).length === 2);
  child.kill('SIGINT');
  expect([(await ended).signal, readdirSync(temporary)]).toEqual(['SIGINT', []]);
});

test.skipIf(!hasTool('ffmpeg', '-version')).each(['png', 'bmp', 'mjpeg'])(
  "FFmpeg's run of %s files is refused, not cut to its first picture",
  (codec) => {
    const args = `-v error -f lavfi -i testsrc=s=64x48 -frames:v 3 -c:v ${codec} -f image2pipe -`;
    const { status, stderr } = runCli([...PIPED, '-'], { input: execFileSync('ffmpeg', args.split(' ')) });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/several files end to end.*yuv4mpegpipe/)]);
  },
);

test.skipIf(!hasTool('ffmpeg', '-version'))(
  "FFmpeg's Y4M gives the planes of its raw frames, at its exact rate",
  async () => {
    const source = '-v error -f lavfi -i testsrc=s=64x48:r=30000/1001 -frames:v 4 -pix_fmt yuv444p'.split(' ');
    const [input, raw] = ['yuv4mpegpipe', 'rawvideo'].map((format) =>
      execFileSync('ffmpeg', [...source, '-f', format, '-']),
    );
    const out = join(scratchFolder(), 'out');
    expect(runCli([...PIPED, out, '--fps', '60000/1001'], { input })).toMatchObject({ status: 0, stderr: '' });

    const { frames } = manifestOf(out);
    expect(frames.map(({ page }) => page)).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
    expect(frames[6].timeUs).toBe(100_100);
    const frameAt = ({ page }) => ({
      data: raw.subarray(page * 9216, (page + 1) * 9216),
      width: 64,
      height: 48,
      format: 'yuv444p',
    });
    expect(frames.map(({ files }) => hex(readFileSync(join(out, files[0])))).join('')).toBe(
      await planesOf(frames.map(frameAt)),
    );
  },
);
