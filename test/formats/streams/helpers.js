import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFrameStream } from '../../../src/formats/streams/index.ts';
import { randomBytes, scratchFolder } from '../../support/environment.js';

export function noiseFrame(width, height, format = 'rgb24', seed = 1) {
  const pixelBytes = { gray: 1, gray16le: 2, rgb24: 3, rgba: 4, rgb48le: 6, rgba64le: 8 }[format];
  return { data: randomBytes(width * height * pixelBytes, seed), width, height, format };
}

/** A gentle rgb24 gradient, on which chroma filters differ little. */
export function smoothFrame(width, height) {
  const data = new Uint8Array(width * height * 3);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set([30 + 2 * x, 220 - x - y, 60 + 2 * y], (y * width + x) * 3);
  }
  return { data, width, height, format: 'rgb24' };
}

export function words16(bytes) {
  return new Uint16Array(Uint8Array.from(bytes).buffer);
}

export function largestDifference(first, second) {
  if (first.length !== second.length) throw new Error(`The lengths are ${first.length} and ${second.length}.`);
  let largest = 0;
  for (let i = 0; i < first.length; i++) largest = Math.max(largest, Math.abs(first[i] - second[i]));
  return largest;
}

/** Reuses one buffer, as some sources do. */
export function* inChunks(bytes, chunkBytes) {
  const buffer = new Uint8Array(chunkBytes);
  for (let at = 0; at < bytes.length; at += chunkBytes) {
    const part = bytes.subarray(at, at + chunkBytes);
    buffer.set(part);
    yield buffer.subarray(0, part.length);
  }
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function readFrames(source, options) {
  return collect(await openFrameStream(source, options));
}

/** Takes its arguments as one line, and pipes in and out. */
export function ffmpeg(line, input) {
  return execFileSync('ffmpeg', ['-v', 'error', ...line.split(' '), '-'], { input });
}

/** Has one run of ffmpeg convert raw pixels, as exactly as it can. A job is { frame, to, scaleOptions? }. */
export function ffmpegConvert(jobs) {
  const cwd = scratchFolder();
  const inputs = jobs.map(({ frame: { data, width, height, format } }, i) => {
    writeFileSync(join(cwd, `in${i}`), data);
    return `-f rawvideo -pix_fmt ${format} -s ${width}x${height} -i in${i}`;
  });
  const scale = 'scale=flags=bilinear+accurate_rnd+full_chroma_int+full_chroma_inp';
  const outputs = jobs.map(
    ({ to, scaleOptions = '' }, i) => `-map ${i} -vf ${scale}${scaleOptions} -pix_fmt ${to} -f rawvideo out${i}`,
  );
  execFileSync('ffmpeg', ['-v error', ...inputs, ...outputs].join(' ').split(' '), { cwd });
  return jobs.map((_, i) => readFileSync(join(cwd, `out${i}`)));
}

/** Each matrix with each range. */
export const CODINGS = ['bt601', 'bt709', 'bt2020'].flatMap((matrix) =>
  ['limited', 'full'].map((range) => ({ matrix, range })),
);
