import { createEngine } from '../../dist/index.js';
import { decodeCaptures, generatePatterns } from '../../dist/patterns.js';

const SIZE = { width: 1920, height: 1080 };

/** The patterns as camera_peers.py sees them too: dimmed, over ambient light, with noise and a step in the scene. */
function photographed({ data }, seed) {
  let state = seed + 1;
  const light = data.map((_, i) => {
    state = (state * 48271) % 2147483647;
    const isRaised = i % SIZE.width > 700 && i % SIZE.width < 1100;
    return 20 + 0.6 * data[isRaised ? i + 37 : i] + (state % 7);
  });
  return { ...SIZE, format: 'gray', data: light };
}

const WHOLE = 'NumPy + OpenCV';
const BANDED = 'NumPy + OpenCV in cache-sized bands';

async function decodeCase(name, kind, peer, target) {
  const set = await generatePatterns(kind, { device: 'dlp4710', direction: 'columns' });
  const captures = [];
  for (let index = 0; index < set.length; index++) captures.push(photographed(await set.picture(index), index));
  return {
    name: `${name}, ${set.length} captures of 1080p`,
    run: () => decodeCaptures(set.description, captures),
    peer,
    target,
  };
}

async function aimCase() {
  const mirrorToCamera = [0.9, 0.04, 60, -0.03, 0.88, 90, 1e-5, -2e-5, 1];
  const calibration = {
    format: 'micromirror-calibration',
    version: 1,
    device: 'dlp4710',
    camera: SIZE,
    mirrorToCamera,
  };
  const engine = await createEngine({ device: 'dlp4710', mode: 'pattern', calibration });
  const data = new Uint8Array(SIZE.width * SIZE.height);
  for (let y = 300; y < 800; y++) data.fill(255, y * SIZE.width + 500, y * SIZE.width + 1400);
  const mask = { ...SIZE, format: 'gray', data };
  const into = engine.convert(mask).data;
  return {
    name: 'Aim a 1080p mask through a calibration',
    run: () => engine.convert(mask, { into }),
    peer: { name: 'OpenCV warpPerspective + packbits', python: 'aim' },
    target: 1,
  };
}

export default async () => [
  await decodeCase('Decode Gray-code columns', 'gray-code', { name: WHOLE, python: 'decode-gray-whole' }, 1.5),
  await decodeCase('Decode Gray-code columns', 'gray-code', { name: BANDED, python: 'decode-gray' }),
  await decodeCase('Decode phase-shift columns', 'phase-shift', { name: BANDED, python: 'decode-phase' }),
  await aimCase(),
];
