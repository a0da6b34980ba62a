import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { encodePng } from 'micromirror';

const [WIDTH, HEIGHT] = [1920, 1080];
const COUNTS = [200, 2000];
const MOST_MB = 350;

/** Runs one call in a process of its own, so that the peak is that call's alone. */
async function peakMb(call, input, options) {
  const script = `
    import { ${call} } from 'micromirror/node';
    await ${call}(${JSON.stringify([input])}, ${JSON.stringify(options)});
    console.log((process.resourceUsage().maxRSS * 1024) / 1e6);`;
  const cwd = new URL('../..', import.meta.url);
  return Number((await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd })).stdout);
}

async function writeMasks(folder, count) {
  const data = Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => 255 * (((i % WIDTH) >> 6) & 1));
  const png = await encodePng({ data, width: WIDTH, height: HEIGHT, format: 'gray' });
  await mkdir(folder);
  for (let i = 0; i < count; i++) await writeFile(join(folder, `${i}.png`), png);
}

async function peaksFor(count) {
  const folder = await mkdtemp(join(tmpdir(), 'micromirror-bench-'));
  const [masks, board, patterns] = ['masks', 'board', 'patterns'].map((name) => join(folder, name));
  try {
    await writeMasks(masks, count);
    return {
      pack: await peakMb('packFiles', masks, { device: 'dlp6500', format: 'bmp', out: board }),
      unpack: await peakMb('unpackFiles', board, { out: patterns }),
    };
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function measurements() {
  const [short, long] = [await peaksFor(COUNTS[0]), await peaksFor(COUNTS[1])];
  return Object.keys(long).map((command) => ({
    name: `Peak memory of ${command}, ${COUNTS[1]} against ${COUNTS[0]} 1080p masks as PNG files and BMP frames`,
    value: `${long[command].toFixed(0)} MB against ${short[command].toFixed(0)} MB`,
    target: `under ${MOST_MB} MB`,
    met: long[command] < MOST_MB,
  }));
}
