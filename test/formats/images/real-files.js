import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceOf } from '../../../src/common/bytes.js';
import { openImage } from '../../../src/node/images/open-image.js';
import { ROOT } from '../../support/environment.js';

/** A file that test/fixtures/images/make.py or another real program wrote. */
export const realFile = (name) => new Uint8Array(readFileSync(join(ROOT, 'test/fixtures/images', name)));

/** What make.py's files hold, in the first so many of their pages of 20 x 18. */
export const levels = (pageCount) =>
  Array.from({ length: pageCount * 360 }, (_, i) => {
    const [page, y, x] = [Math.floor(i / 360), Math.floor(i / 20) % 18, i % 20];
    return (page * 50 + y * 7 + x * x) % 256;
  });

export const mask = (pageCount) => levels(pageCount).map((level) => (level > 127 ? 255 : 0));

export async function framesOf(bytes, use = {}) {
  const image = await openImage(sourceOf(bytes), { mode: 'pattern', ...use });
  const frames = [];
  for (let page = 0; page < image.pageCount; page++) frames.push(await image.readPage(page));
  return frames;
}
