// The engine beside the fastest peer for each job. Our side always ends in planes, even where the peer's does not.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CHAIN, conversion, HDR, SLICE } from '../conversion.js';
import { photoFrame } from '../frames.js';
import * as plain from '../plain.js';
import { alternate, leastMs } from '../timing.js';

const KEYSTONE_CORNERS = [150, 60, 1800, 20, 1900, 1050, 40, 1000];
/** As assembly/pipeline/unpack-ycbcr.ts lays them out. */
const BT601_COEFFICIENTS = [0, 13075, -3209, -6660, 16525, 0, 16, 19077];
const SCALE = { ...SLICE, fit: 'stretch' };

const against = (name, python, target, fallback) => ({ peer: { name, python }, target, fallback });
const inJavaScript = (run) => ({ name: 'plain JavaScript', run });
const bySharp = (frame, kernel) => ({ name: 'sharp', run: () => plain.resize(frame, kernel) });

/** From memory to memory, as OpenCV does. No public call stops at RGB, so this one calls the kernel itself. */
async function unpackingKernel({ data, width, height }) {
  const wasm = readFileSync(new URL('../../dist/micromirror.wasm', import.meta.url));
  const { memory, unpack422 } = (await WebAssembly.instantiate(wasm)).instance.exports;
  const [coefficients, source, target] = [2 ** 16, 2 ** 17, 2 ** 23];
  memory.grow(256);
  new Int16Array(memory.buffer, coefficients).set(BT601_COEFFICIENTS);
  new Uint8Array(memory.buffer, source).set(data);
  return () => {
    for (let y = 0; y < height; y++) {
      unpack422(source + 2 * width * y, 1, coefficients, target + 3 * width * y, width, width);
    }
  };
}

export default async function cases() {
  const [small, full, large] = await Promise.all([720, 1080, 2160].map((lines) => photoFrame((lines * 16) / 9, lines)));
  const [smallYuyv, yuyv] = [await photoFrame(1280, 720, 'yuyv422'), await photoFrame(1920, 1080, 'yuyv422')];
  const grey = await photoFrame(1920, 1080, 'gray');
  // prettier-ignore
  return Promise.all([
    conversion('Slice 1080p RGB to 24 planes', full, SLICE,
      against('OpenCV + NumPy', 'slice', 3, inJavaScript(() => plain.slice(full.data)))),
    conversion('The chain', smallYuyv, CHAIN,
      against('OpenCV + NumPy', 'chain', 2.5, { name: 'plain JavaScript + sharp', run: () => plain.chain(smallYuyv) })),
    conversion('Bilinear 720p to 1080p', small, { ...SCALE, filter: 'bilinear' },
      against('OpenCV', 'bilinear', undefined, bySharp(small, 'linear'))),
    conversion('Bicubic 720p to 1080p', small, { ...SCALE, filter: 'bicubic' },
      against('OpenCV', 'bicubic', 2, bySharp(small, 'cubic'))),
    conversion('Lanczos 4K to 1080p', large, { ...SCALE, filter: 'lanczos' },
      { peer: bySharp(large, 'lanczos3'), target: 1 }),
    conversion('1080p RGB to the diamond grid, bilinear', full, { ...SCALE, device: 'dlp4500', filter: 'bilinear' },
      against('OpenCV remap', 'diamond', 1.3)),
    conversion('2D keystone, 1080p RGB', full, { ...SCALE, filter: 'bilinear', keystoneCorners: KEYSTONE_CORNERS },
      against('OpenCV warpPerspective', 'keystone', 1)),
    conversion('Degamma and ordered dither, 1080p RGB', full, { device: 'dlp4710', dither: 'ordered' },
      against('OpenCV', 'degamma-dither', undefined, inJavaScript(() => plain.degammaAndDither(full.data)))),
    conversion('Floyd-Steinberg, 1080p grey to 1 bit', grey, { device: 'dlp4710', mode: 'pattern', dither: 'floyd-steinberg' },
      against('Pillow', 'floyd-steinberg', 4, inJavaScript(() => plain.floydSteinberg(grey.data)))),
    { name: 'Unpack 1080p YUYV to RGB: the kernel', run: await unpackingKernel(yuyv), frames: 1,
      ...against('OpenCV', 'unpack-422', 1.5, inJavaScript(() => plain.unpackYuyv(yuyv))) },
    // A crop is a view of whole unpacked rows, so every pixel is copied in and unpacked, but only 16 columns sliced.
    conversion('Unpack 1080p YUYV to RGB: through the engine, copied in', yuyv,
      { ...SLICE, device: '16x1080', crop: { x: 1904, y: 0, width: 16, height: 1080 } },
      against('OpenCV', 'unpack-422')),
  ]);
}

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

async function ratioOf(first, second) {
  const [firstMs, secondMs] = await alternate([() => leastMs(first), () => leastMs(second)], 5);
  return firstMs / secondMs;
}

function atMost(name, ratio, limit) {
  return { name, value: `${ratio.toFixed(2)}x`, target: `at most ${limit}x`, met: ratio <= limit };
}

function steadyMemory({ run, engine }) {
  run();
  const firstBytes = engine.memoryBytes;
  for (let frame = 1; frame < 1000; frame++) run();
  return {
    name: 'WASM memory of the chain, after 1 frame and after 1000',
    value: `${megabytes(firstBytes)} and ${megabytes(engine.memoryBytes)}`,
    target: 'equal, under 64 MB',
    met: engine.memoryBytes === firstBytes && firstBytes < 64e6,
  };
}

/** 6080 x 3420 has 10.03 times the pixels of 1080p. */
async function tenTimesTheSize(name, usual, frame, options) {
  const large = await conversion('', frame, { ...options, device: '6080x3420' });
  const ratio = ((await ratioOf(large.run, usual.run)) * 1920 * 1080) / (6080 * 3420);
  return atMost(`Time a pixel at ten times 1080p over that at 1080p, ${name}`, ratio, 1.5);
}

export async function measurements() {
  const chain = await conversion('', await photoFrame(1280, 720, 'yuyv422'), CHAIN);
  const slice = await conversion('', await photoFrame(1920, 1080), SLICE);
  const hdr = await conversion('', await photoFrame(3840, 2160, 'yuv420p10le', 'bt2020'), HDR);
  const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
  const [help, bareNode] = [
    [cli, '--help'],
    ['-e', ''],
  ].map((args) => spawnSync.bind(null, process.execPath, args));
  return [
    steadyMemory(chain),
    atMost('Time of 4K 10-bit HDR to 96 planes over that of the chain', await ratioOf(hdr.run, chain.run), 8),
    {
      name: 'WASM memory of 4K 10-bit HDR to 96 planes',
      value: megabytes(hdr.engine.memoryBytes),
      target: 'under 256 MB',
      met: hdr.engine.memoryBytes < 256e6,
    },
    await tenTimesTheSize('the chain', chain, await photoFrame(4054, 2280, 'yuyv422'), CHAIN),
    await tenTimesTheSize('slicing', slice, await photoFrame(6080, 3420), SLICE),
    atMost('Start-up of `--help` over that of bare Node', await ratioOf(help, bareNode), 1.5),
  ];
}
