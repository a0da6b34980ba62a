// The Python package, from the call to its result.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { findPython } from '../find-python.js';

const LEAST_GAIN = 25;
const MOST_PIPE_TIMES = 3;
const [CLI, PACKAGE, SCRIPT] = ['../../dist/cli.js', '../../python', '../python_client.py'].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

const shown = (ms) => `${ms.toFixed(1)} ms`;

export async function measurements() {
  const python = findPython('numpy');
  if (!python) return [];
  const env = { ...process.env, PYTHONPATH: PACKAGE, MICROMIRROR_COMMAND: CLI };
  const { command, convert, pipe, packBool, packUint8 } = JSON.parse(execFileSync(python, [SCRIPT], { env }));
  const pipeTimes = Math.max(packBool, packUint8) / pipe;
  return [
    {
      name: 'Python: a 1080p bool mask there and back',
      value: `${shown(convert)} against ${shown(command)} by starting the command: ${(command / convert).toFixed(0)}x`,
      target: `${LEAST_GAIN}x`,
      met: command / convert >= LEAST_GAIN,
    },
    {
      name: 'Python: 24 such masks to a DLPC900 image',
      value:
        `${shown(packBool)} as bool and ${shown(packUint8)} as uint8, against ${shown(pipe)} for their bytes ` +
        `through a pipe: at most ${pipeTimes.toFixed(2)} times as long`,
      target: `at most ${MOST_PIPE_TIMES} times`,
      met: pipeTimes <= MOST_PIPE_TIMES,
    },
  ];
}
