import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect } from 'vitest';
import { getDevice } from '../../src/devices/devices.js';
import { decodeImage } from '../../src/formats/images/decode-image.js';
import { decodeBoardImage, unpackPatterns } from '../../src/patterns/index.js';
import { randomBytes, ROOT } from '../support/environment.js';

export const fixturePath = (name) => join(ROOT, 'test/fixtures/boards', name);
export const fixture = (name) => new Uint8Array(readFileSync(fixturePath(name)));
export const fixtureJson = (name) => JSON.parse(readFileSync(fixturePath(name), 'utf8'));
export const fixtureNames = (folder, pattern) => readdirSync(fixturePath(folder)).filter((name) => pattern.test(name));

/** Decoded by sharp, which shares no code with us. */
export async function rgbOfPng(bytes) {
  const { data, info } = await sharp(bytes)
    .toColourspace('srgb')
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data: new Uint8Array(data), width: info.width, height: info.height, format: 'rgb24' };
}

/** Much quicker than toEqual on megabytes, and it says where they part. */
export function expectSameBytes(actual, expected) {
  expect(actual.length).toBe(expected.length);
  if (Buffer.compare(actual, expected) !== 0) expect(actual.findIndex((byte, i) => byte !== expected[i])).toBe(-1);
}

export function draw(device, greyAt) {
  const { width, height } = getDevice(device);
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data[y * width + x] = greyAt(x, y);
  return { data, width, height, format: 'gray' };
}

export function flat(device, grey) {
  const { width, height } = getDevice(device);
  return { data: new Uint8Array(width * height).fill(grey), width, height, format: 'gray' };
}

export function noise(device, seed) {
  const frame = flat(device, 0);
  return { ...frame, data: randomBytes(frame.data.length, seed) };
}

/** What is left of each grey after `depth` bits are kept and spread over the full range. */
export function quantized({ data }, depth) {
  const table = Uint8Array.from({ length: 256 }, (_, grey) =>
    parseInt(grey.toString(2).padStart(8, '0').slice(0, depth).repeat(8).slice(0, 8), 2),
  );
  const kept = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) kept[i] = table[data[i]];
  return kept;
}

/** The plane word of a pixel: green lowest, then red, then blue. */
export function wordAt({ data }, pixel) {
  return data[3 * pixel + 1] | (data[3 * pixel] << 8) | (data[3 * pixel + 2] << 16);
}

export async function unpacked(source, options) {
  const frames = [];
  for await (const { frame } of unpackPatterns(source, options)) frames.push(frame);
  return frames;
}

export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}

/** A flash table that points to an image block, in a body of noise. */
export function makeFirmware(block, { tableOffset = 0x20000, blockOffset = 0x31000 } = {}) {
  const firmware = new Uint8Array(blockOffset + block.length);
  firmware.set(randomBytes(blockOffset, 350));
  firmware.set(block, blockOffset);
  const view = new DataView(firmware.buffer);
  view.setUint32(tableOffset, 0x01234567, true);
  view.setUint32(tableOffset + 0x70, 0xf9030000, true);
  view.setUint32(tableOffset + 0xb0, 0xf9000000 + blockOffset, true);
  return firmware;
}

export async function firstImage({ manifest, files }) {
  const bytes = files.get(manifest.files[0]);
  return manifest.images[0].compression ? decodeBoardImage(bytes) : (await decodeImage(bytes))[0];
}

export const findingOf = ({ findings }, code) => findings.find((finding) => finding.code === code);
