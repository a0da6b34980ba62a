import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { expect } from 'vitest';
import { pixelLayout } from '../../../src/pipeline/pixel-formats.js';
import { scratchFolder } from '../../support/environment.js';
import { decodePages } from '../../../src/formats/images/decode-pages.js';
import { STORED_VALUES } from '../../../src/formats/images/image-use.js';

export const IMAGE_FORMATS = ['gray', 'ya8', 'rgb24', 'rgba', 'gray16le', 'ya16le', 'rgb48le', 'rgba64le'];

/** Text as a byte a character, and lists of bytes, end to end. */
export function bytesOf(...parts) {
  return new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1'))));
}

/** Orientation 6: turn a quarter clockwise to view. */
export const EXIF_TURNED = bytesOf('MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0');

export function saved(content, name = 'picture') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function samplesOf({ data, format }) {
  return Array.from(pixelLayout(format).sampleBytes === 2 ? new Uint16Array(Uint8Array.from(data).buffer) : data);
}

/** Red, green, blue and alpha of each pixel, at the frame's own depth. */
export function rgbaOf(frame) {
  const { samples, sampleBytes, order, hasAlpha } = pixelLayout(frame.format);
  const values = samplesOf(frame);
  const rgba = [];
  for (let at = 0; at < values.length; at += samples) {
    for (let channel = 0; channel < 3; channel++) rgba.push(values[at + (order[channel] ?? 0)]);
    rgba.push(hasAlpha ? values[at + samples - 1] : 256 ** sampleBytes - 1);
  }
  return rgba;
}

export function failure(code, message) {
  return { name: 'MicromirrorError', code, message: expect.stringMatching(message) };
}

export function bigEndian32(...values) {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, i) => bytes.writeUInt32BE(value, i * 4));
  return bytes;
}

/** gzip ends with the CRC-32 of its input, then the length. */
export function checksum(bytes) {
  const packed = gzipSync(bytes);
  return packed.readUInt32LE(packed.length - 8);
}

export function pngOf(chunks) {
  const sealed = chunks.map(([type, data]) => {
    const body = bytesOf(type, data);
    return bytesOf(bigEndian32(data.length), body, bigEndian32(checksum(body)));
  });
  return bytesOf('\x89PNG\r\n\x1a\n', ...sealed);
}

/** `rows` are filtered already; `chunks` go before them. */
export function plainPng({ width, height, depth = 8, colorType = 0, interlace = 0, rows, chunks = [] }) {
  const header = bytesOf(bigEndian32(width, height), [depth, colorType, 0, 0, interlace]);
  return pngOf([['IHDR', header], ...chunks, ['IDAT', deflateSync(Buffer.from(rows))], ['IEND', []]]);
}

export function plainNpy(descr, shape, data, fortranOrder = false) {
  const text = `{'descr': '${descr}', 'fortran_order': ${fortranOrder ? 'True' : 'False'}, 'shape': (${shape},), }\n`;
  return bytesOf('\x93NUMPY', [1, 0, text.length, 0], text, new Uint8Array(data.buffer));
}

export function plainBmp({ width, height, depth, compression = 0, palette = [], pixels }) {
  const header = Buffer.alloc(54);
  header.write('BM');
  header.writeUInt32LE(54 + palette.length, 10);
  [40, width, height, 1 | (depth << 16), compression].forEach((value, i) => header.writeInt32LE(value, 14 + i * 4));
  return bytesOf(header, palette, pixels);
}

/** Five frames of 24 x 10, ready to be saved as an animation or a stack. */
export function movingSquare(groundAlpha) {
  const pixels = Array.from({ length: 5 * 10 * 24 }, (_, i) => {
    const [x, y, page] = [i % 24, Math.floor(i / 24) % 10, Math.floor(i / 240)];
    return Math.floor(x / 4) === page && y > 2 && y < 7 ? [255, page * 50, 0, 255] : [0, 0, 200, groundAlpha];
  });
  return sharp(Uint8Array.from(pixels.flat()), { raw: { width: 24, height: 50, channels: 4, pageHeight: 10 } });
}

/** Every picture of a file, as a browser reads it in pattern mode. */
export async function decodeAll(bytes) {
  const frames = [];
  for await (const frame of decodePages(bytes, STORED_VALUES)) frames.push(frame);
  return frames;
}
