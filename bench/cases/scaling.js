// Shrinking video beside zimg, and the cost of scaling in light. Our side ends in planes; zimg's ends at planar RGB.
import { spawnSync } from 'node:child_process';
import { conversion } from '../conversion.js';
import { photoFrame } from '../frames.js';
import { alternate, leastMs } from '../timing.js';

const PLAIN = { fit: 'stretch', degamma: 'none', dither: 'none' };
const ROUNDS = 3;
const LOOPED_FRAMES = 200;

/** FFmpeg's own time for a frame through zscale, on one thread. NaN without an FFmpeg that has it. */
function zimgMs({ data, width, height }, size) {
  const input = `-f rawvideo -pix_fmt yuv420p -s ${width}x${height} -i -`;
  const scale = `zscale=s=${size}:f=bicubic:min=709:m=gbr:rin=limited:r=full,format=gbrp`;
  const command = `-benchmark -threads 1 -filter_threads 1 ${input} -vf loop=${LOOPED_FRAMES - 1}:1:0,${scale} -f null -`;
  const { status, stderr } = spawnSync('ffmpeg', command.split(' '), { input: data, encoding: 'utf8' });
  return status === 0 ? (1000 * /rtime=([\d.]+)s/.exec(stderr)[1]) / LOOPED_FRAMES : NaN;
}

async function besideZimg(name, frame, device, least) {
  const { run } = await conversion(name, frame, { ...PLAIN, device });
  const [ms, peerMs] = await alternate([() => leastMs(run), () => zimgMs(frame, device)], ROUNDS);
  if (Number.isNaN(peerMs)) return { name, value: `${ms.toFixed(2)} ms; FFmpeg with zscale was not found` };
  const value = `${ms.toFixed(2)} ms beside zimg's ${peerMs.toFixed(2)} ms: ${(peerMs / ms).toFixed(2)}x`;
  return { name, value, target: `at least ${least}x`, met: peerMs / ms >= least };
}

async function lightOverCode(name, frame, options) {
  const both = await Promise.all(['light', 'code'].map((scaleIn) => conversion('', frame, { ...options, scaleIn })));
  const [lightMs, codeMs] = await alternate(
    both.map(
      ({ run }) =>
        () =>
          leastMs(run),
    ),
    ROUNDS,
  );
  return {
    name: `Time of scaling in light over that on codes, ${name}`,
    value: `${lightMs.toFixed(2)} ms over ${codeMs.toFixed(2)} ms: ${(lightMs / codeMs).toFixed(2)}x`,
    target: 'at most 2.5x',
    met: lightMs / codeMs <= 2.5,
  };
}

const video = (width, height, format = 'yuv420p') => photoFrame(width, height, format, 'bt709');

export default async function cases() {
  const full = await video(1920, 1080);
  return Promise.all([
    conversion('1080p yuv420p video', full, { device: 'dlp4710' }),
    conversion('1080p yuv420p video to the diamond grid', full, { device: 'dlp4500' }),
    conversion('1920x800 yuv420p video between bars', await video(1920, 800), { device: 'dlp4710' }),
  ]);
}

export async function measurements() {
  const [large, full, rgb] = [await video(3840, 2160), await video(1920, 1080), await photoFrame(1920, 1080)];
  return [
    await besideZimg('4K yuv420p to 1080p, bicubic', large, '1920x1080', 0.85),
    await besideZimg('1080p yuv420p to 854x480, bicubic', full, '854x480', 0.45),
    await lightOverCode('1080p RGB to the dlp2000', rgb, { device: 'dlp2000' }),
    await lightOverCode('1080p yuv420p to the dlp2000', full, { device: 'dlp2000' }),
    await lightOverCode('4K yuv420p to 1080p', large, { device: 'dlp4710' }),
    await lightOverCode('1080p RGB to the diamond grid', rgb, { device: 'dlp4500' }),
    await lightOverCode('1080p RGB with keystone', rgb, { device: 'dlp4710', keystonePitch: 20, throwRatio: 1.4 }),
  ];
}
