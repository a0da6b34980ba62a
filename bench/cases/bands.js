// The latency of one frame that is split among two workers, beside that of one thread on ordinary memory.
import { createPool } from 'micromirror/node';
import { conversion, HDR } from '../conversion.js';
import { photoFrame } from '../frames.js';

function inSharedMemory(bytes) {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

async function onTwoWorkers(name, frame, options, target) {
  const [alone, pool] = await Promise.all([conversion('', frame, options), createPool({ ...options, workers: 2 })]);
  const [data, into] = [frame.data, alone.run()].map(inSharedMemory);
  const run = () => pool.convert({ ...frame, data }, { shared: true, into });
  return { name, run, frames: 1, ratesHz: alone.ratesHz, peer: { name: 'our one thread', run: alone.run }, target };
}

export default async function cases() {
  const frame = await photoFrame(3840, 2160);
  const hdr = await photoFrame(3840, 2160, 'yuv420p10le', 'bt2020');
  return [
    await onTwoWorkers('One 4K frame to the dlp472tp on a pool of two', frame, { device: 'dlp472tp' }, 1.35),
    await onTwoWorkers('One 4K 10-bit PQ frame to 96 planes on a pool of two', hdr, HDR),
  ];
}
