// The command on a video, from start-up to the last plane, beside a script that does the same with FFmpeg and NumPy.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, statfs, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findPython } from '../find-python.js';
import { photoFrame } from '../frames.js';
import { alternate } from '../timing.js';

const FRAME_COUNT = 200;
const ROUNDS = 6;
const MEMORY_FOLDER = '/dev/shm';
/** The clip and its planes. */
const NEEDED_BYTES = 2e9;
const [CLI, PEER] = ['../../dist/cli.js', '../slice_video.py'].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

async function hasRoomInMemory() {
  if (!existsSync(MEMORY_FOLDER)) return false;
  const { bavail, bsize } = await statfs(MEMORY_FOLDER);
  return bavail * bsize > NEEDED_BYTES;
}

async function writeClip(path) {
  const { data } = await photoFrame(1920, 1080, 'yuv420p', 'bt709');
  const frames = Array(FRAME_COUNT).fill(['FRAME\n', data]).flat();
  await writeFile(path, ['YUV4MPEG2 W1920 H1080 F60:1 Ip A1:1 C420mpeg2\n', ...frames]);
}

/** Standard output goes to the null device. */
async function elapsedSeconds([program, ...args]) {
  const startMs = performance.now();
  const [status] = await once(spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'] }), 'close');
  if (status !== 0) throw new Error(`${program} exited with status ${status}.`);
  return (performance.now() - startMs) / 1000;
}

async function measureIn(folder, place) {
  const [clip, out] = [join(folder, 'clip.y4m'), join(folder, 'planes')];
  await writeClip(clip);
  const convert = (input, to) => [
    process.execPath,
    CLI,
    'convert',
    input,
    '--device=dlp4710',
    '--workers=2',
    `--out=${to}`,
  ];
  const rows = [
    { work: 'to standard output', target: 4, command: convert(clip, '-') },
    {
      work: 'from a pipe to standard output',
      target: 2.3,
      command: ['sh', '-c', 'cat "$0" | "$@"', clip, ...convert('-', '-')],
    },
    { work: `to a folder ${place}`, target: 2.2, command: convert(clip, out) },
  ].filter(({ command }) => command[0] !== 'sh' || process.platform !== 'win32');
  const python = spawnSync('ffmpeg', ['-version']).status === 0 && findPython('numpy, cv2');
  const commands = [...rows.map(({ command }) => command), ...(python ? [[python, PEER, clip]] : [])];
  // A virtual machine hands memory that stays free back to its host, and a run that has to fetch it again times the host.
  const turnOf = (command) => async () => {
    if (command.includes(`--out=${out}`)) await rm(out, { recursive: true, force: true });
    return elapsedSeconds(command);
  };
  const seconds = await alternate(commands.map(turnOf), ROUNDS);
  const peerSeconds = seconds[rows.length];

  return rows.map(({ work, target }, i) => {
    const name = `The whole command, ${FRAME_COUNT} frames of 1080p Y4M ${work}, on two cores`;
    const ours = `${seconds[i].toFixed(2)} s`;
    if (!peerSeconds) return { name, value: ours };
    const ratio = peerSeconds / seconds[i];
    const value = `${ours} against ${peerSeconds.toFixed(2)} s for FFmpeg + OpenCV + NumPy: ${ratio.toFixed(2)}x`;
    return { name, value, target: `${target}x`, met: ratio >= target };
  });
}

export async function measurements() {
  const isInMemory = await hasRoomInMemory();
  const folder = await mkdtemp(join(isInMemory ? MEMORY_FOLDER : tmpdir(), 'micromirror-bench-'));
  return measureIn(folder, isInMemory ? 'in memory' : 'on disk').finally(() => rm(folder, { recursive: true }));
}
