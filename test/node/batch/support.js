import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, randomBytes } from '../../support/environment.js';

export const DEVICE = '40x24';

export function noiseFrame(seed, width = 40, height = 24) {
  return { data: randomBytes(width * height * 3, seed + 1), width, height, format: 'rgb24' };
}

export function ppmOf({ data, width, height }) {
  return Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), data]);
}

/** Writes f0.ppm onwards, each `noiseFrame` of its number, and gives their folder. */
export function writeFrames(parent, count, name = 'in') {
  const folder = join(parent, name);
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < count; i++) writeFileSync(join(folder, `f${i}.ppm`), ppmOf(noiseFrame(i)));
  return folder;
}

export const y4mHeader = (tags = 'F25:1 Ip') => Buffer.from(`YUV4MPEG2 W40 H24 ${tags} A1:1 C444\n`);
export const y4mFrame = (seed) => Buffer.concat([Buffer.from('FRAME\n'), randomBytes(40 * 24 * 3, seed + 1)]);

export function y4mOf(count, tags) {
  return Buffer.concat([y4mHeader(tags), ...Array.from({ length: count }, (_, i) => y4mFrame(i))]);
}

/** Every file of a folder, hidden ones too, in a form that compares quickly. */
export function contentsOf(folder) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}

export function manifestOf(folder) {
  return JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
}

export function hex(bytes) {
  return Buffer.from(bytes).toString('hex');
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Starts the built command with its pipes open. */
export function startCli(args, options) {
  const child = spawn(process.execPath, [CLI, ...args], options);
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  child.stdin.on('error', () => {});
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, stderr })));
  return { child, ended };
}

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** An environment in which each worker thread exits instead of sending its message of this number. */
export function dyingWorkers(folder, messageNumber) {
  const preload = join(folder, 'die.cjs');
  writeFileSync(
    preload,
    `const { isMainThread, MessagePort } = require('node:worker_threads');
    const post = MessagePort.prototype.postMessage;
    let count = 0;
    if (!isMainThread) MessagePort.prototype.postMessage = function (message, ...rest) {
      const counts = ${messageNumber} === 0 || message?.taskId !== undefined;
      if (counts && ++count >= ${messageNumber}) { MessagePort.prototype.postMessage = post; process.exit(3); }
      return post.call(this, message, ...rest);
    };`,
  );
  return { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
}
