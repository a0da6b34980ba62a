import { getDevice } from '../../dist/index.js';
import { decodeCaptures, generatePatterns } from '../../dist/patterns.js';
import { capturesOf, createCamera, scoreDecoding } from '../../test/support/camera.js';

async function drawCase(name, kind, options, index = 0) {
  const set = await generatePatterns(kind, { device: 'dlp4710', ...options });
  return { name, run: () => set.planes(index) };
}

export default async () => [
  await drawCase('Generate a 1080p Gray-code pattern', 'gray-code', {}, 10),
  await drawCase('Generate a 1080p 8-bit grating at an angle', 'grating', { angle: 30 }),
  await drawCase('Generate a 1080p fringe dithered to 1 bit', 'grating', { depth: 1 }),
  await drawCase('Generate a random mask on the DLP4500', 'random', { device: 'dlp4500' }),
  await drawCase('Generate 1080p colour bars', 'color-bars', {}),
];

const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** A blur of 1 mirror (sigma), 30% to 60% of the light, ambient light, and noise of 2 levels in 255. */
async function closedLoop(kind, options, centred) {
  const device = getDevice(options.device);
  const camera = createCamera(device, { width: 128, height: 96, centred });
  const set = await generatePatterns(kind, options);
  const score = scoreDecoding(device, camera, await decodeCaptures(set.description, capturesOf(set, camera)));
  const where = centred ? 'on mirror centres' : 'anywhere';
  const name = `Closed loop, ${kind}, ${Object.values(options).join(' ')}, pixels ${where}`;
  const valid = `${percent(score.validShare)} of lit pixels valid`;
  if (kind === 'phase-shift') {
    const value = `${score.rmsMirrors.toFixed(3)} mirror RMS; ${valid}`;
    return { name, value, target: '0.1 mirror RMS', met: score.rmsMirrors <= 0.1 };
  }
  const value = `${percent(score.exactShare)} of valid pixels exact; ${valid}`;
  return { name, value, target: '99% exact', met: score.exactShare >= 0.99 };
}

export async function measurements() {
  const rows = [];
  for (const options of [{ device: 'dlp4710' }, { device: 'dlp4500' }, { device: 'dlp4500', grid: 'rotated' }]) {
    rows.push(await closedLoop('gray-code', options, true), await closedLoop('gray-code', options, false));
  }
  for (const device of ['dlp4710', 'dlp4500']) rows.push(await closedLoop('phase-shift', { device }, false));
  return rows;
}
