import { counted } from '../../common/wording.js';
import { CHECK_FILES_OPTIONS, checkFiles } from '../../node/sequences/check-files.js';
import type { Finding } from '../../ratings/finding.js';
import { SOURCE_CHECK_OPTIONS } from '../../ratings/operation.js';
import { THERMAL_OPTIONS } from '../../ratings/thermal.js';
import { FILE_FORMAT_OPTIONS, PATTERN_OPTIONS, PICTURE_OPTIONS } from '../../sequences/options.js';
import { defineCommand } from '../command.js';
import { findingLines } from '../findings.js';
import { withProgress } from '../progress.js';

function verdict(findings: readonly Finding[]): string {
  const count = (status: Finding['status']): number => findings.filter((each) => each.status === status).length;
  const [broken, warnings] = [counted(count('broken'), 'limit'), counted(count('warning'), 'warning')];
  return `${broken} broken, ${warnings}, ${count('ok')} met, ${count('unchecked')} unchecked.`;
}

export default defineCommand({
  usage: '[folder | pattern...] [options]',
  description:
    "Holds a sequence against the device's limits: a packed folder, patterns as pack takes them, or plain figures.\n" +
    'Given --size it checks a video source instead, and given the light on the DMD, its thermal load.\n' +
    'Each finding gives the value, the limit, its source and the nearest setting that works. Limits that are not\n' +
    'known are listed as unchecked. The exit status is 1 if a limit is broken.',
  options: CHECK_FILES_OPTIONS,
  sections: {
    'Each pattern': PATTERN_OPTIONS,
    'Patterns from files, as for pack': { ...FILE_FORMAT_OPTIONS, ...PICTURE_OPTIONS },
    'A video source, at --fps (default: 60)': SOURCE_CHECK_OPTIONS,
    'Thermal load': THERMAL_OPTIONS,
  },
  examples: [
    'micromirror check board --camera-exposure-us 5000',
    'micromirror check --device dlp4500 --count 44 --depth 1 --exposure-us 2000',
    'micromirror check --device dlp472tp --size 3840x2160 --fps 60 --lanes 8',
    'micromirror check --device dlp4710 --ceramic-celsius 55 --incident-watts 9.4',
  ],
  async run({ inputs, options, print, notice, withFlags }) {
    const report = await withProgress('pattern', (onProgress) => checkFiles(inputs, { ...options, onProgress }));
    report.notices?.forEach((line) => notice(line));
    print(report, withFlags([...findingLines(report.findings), '', verdict(report.findings)].join('\n')));
    return report.ok ? 0 : 1;
  },
});
