import { expect, test } from 'vitest';
import { uploadSequence } from '../../src/drivers/index.js';
import { decodeCaptures, generatePatterns, packPatterns } from '../../src/patterns/index.js';
import { poweredOn } from './support.js';

test.each(['dlp2010', 'dlp3010', 'dlp5500', 'dlp6500', 'dlp500yx', 'dlp9000', 'dlp670s'])(
  "gives each of the %s's mirrors its own coordinate back, from Gray codes",
  async (device) => {
    const set = await generatePatterns('gray-code', { device, inverse: false });
    const packed = await packPatterns(set, { device, exposureUs: 2000, postDarkUs: 200, loop: false });
    const projector = await poweredOn(device);
    const captures = [];
    projector.camera.onTrigger((capture) => captures.push(capture.toFrame('gray')));
    await uploadSequence(packed, projector);
    await projector.wait(200_000);
    const { columns, rows } = await decodeCaptures(set.description, captures);
    const { width, height } = projector.device;
    const wrong = columns.findIndex((column, i) => column !== i % width || rows[i] !== Math.floor(i / width));
    expect([columns.length, wrong]).toEqual([width * height, -1]);
    expect([...projector.violations, ...projector.warnings]).toEqual([]);
  },
);
