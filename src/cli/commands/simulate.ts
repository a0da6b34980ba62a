import { required } from '../../common/option-table.js';
import { counted } from '../../common/wording.js';
import { hexBytes } from '../../formats/boards/bytes.js';
import type { Violation } from '../../model/log.js';
import { HARDWARE_OPTIONS } from '../../model/options.js';
import {
  CAMERA_OPTIONS,
  FIRMWARE_OPTIONS,
  FLASH_OPTIONS,
  SIMULATE_OPTIONS,
  VIDEO_OPTIONS,
} from '../../node/simulation/options.js';
import { simulateFiles, type SimulationReport } from '../../node/simulation/simulate-files.js';
import { formatOpcode } from '../../protocols/commands.js';
import { defineCommand } from '../command.js';
import { withStoppableProgress } from '../stoppable.js';

const milliseconds = (timeUs: number): string => `${(timeUs / 1000).toFixed(1)} ms`;

function entryLine(label: string, { code, message, timeUs, line, count }: Violation): string {
  const place = line === undefined ? `at ${milliseconds(timeUs)}` : `at line ${line}`;
  return `${label.padEnd(11)}${code} ${place}${count > 1 ? `, ${count} times` : ''}: ${message}`;
}

function describe(report: SimulationReport, out: string): string {
  const { device, durationUs, reads, violations, warnings, exposureCount, captures, files } = report;
  const others = files.filter((name) => !name.startsWith('capture-'));
  const written = ['report.json', ...others, ...(captures.length > 0 ? [counted(captures.length, 'capture')] : [])];
  const counts = [counted(exposureCount, 'exposure'), counted(violations.length, 'violation')];
  return [
    ...reads.map(
      ({ opcode, bytes, line }) =>
        `read       ${opcode === null ? '' : `${formatOpcode(opcode)} `}at line ${line}: ${hexBytes(bytes)}`,
    ),
    ...violations.map((each) => entryLine('VIOLATION', each)),
    ...warnings.map((each) => entryLine('warning', each)),
    `Simulated ${milliseconds(durationUs)} of the ${device}: ${counts.join(', ')}, ${counted(warnings.length, 'warning')}.`,
    `Wrote ${written.join(', ')} to ${out}.`,
  ].join('\n');
}

export default defineCommand({
  usage: '[input... | packed folder] --device D --out DIR [options]',
  description:
    'Powers up the modelled chipset, runs a TI batch file, shows each input for one frame or plays a packed\n' +
    'sequence, and parks. It writes report.json, trace.vcd, timing.svg, screen.png and duty-cycle.png.\n' +
    'The exit status is 1 if a rule was broken. Every named device has a model.',
  options: SIMULATE_OPTIONS,
  sections: {
    Camera: CAMERA_OPTIONS,
    Flash: FLASH_OPTIONS,
    'Video source': VIDEO_OPTIONS,
    Board: HARDWARE_OPTIONS,
    "The firmware's picture settings, as for convert": FIRMWARE_OPTIONS,
  },
  examples: [
    'micromirror simulate --device dlp4710 --script start.bf --out run',
    'micromirror simulate photos --device dlp4710 --source-size 1920x1080 --fps 50 --out run',
    'micromirror simulate board --captures --save-flash --out run',
  ],
  async run({ inputs, options, print, notice, withFlags }) {
    const out = required(options.out, 'out', 'run');
    const report = await withStoppableProgress('frame', (onProgress, clearBar) => {
      const say = (message: string): void => {
        clearBar();
        notice(message);
      };
      return simulateFiles(inputs, { ...options, out, onEcho: say, onNotice: say, onProgress });
    });
    print(report, withFlags(describe(report, out)));
    const canScale = !options.sourceSize && !report.warnings.some(({ code }) => code === 'NO_PATTERN_MODE');
    if (canScale && report.violations.some(({ code }) => code.startsWith('SOURCE_SIZE'))) {
      notice('To scale the inputs to a size that the port takes, give `sourceSize`.');
    }
    return report.violations.length > 0 ? 1 : 0;
  },
});
