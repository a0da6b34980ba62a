import { invalidOption } from '../../common/option-table.js';
import { flagsSet } from '../../drivers/channel.js';
import type { ExposureLimit } from '../../drivers/probe.js';
import {
  PROBE_CONNECTION_OPTIONS,
  PROBE_OPTIONS,
  probeBoards,
  type ProbedBoard,
} from '../../node/upload/probe-boards.js';
import { columns } from '../columns.js';
import { defineCommand } from '../command.js';

const NONE_FOUND = 'No board was found on USB. Check its power and cable, or give --i2c-bus for a board on I2C.';

/** The flags that are set, then the other values. */
function describeReply(reply: Readonly<Record<string, unknown>>): string {
  const values = Object.entries(reply).filter(([, value]) => typeof value !== 'boolean');
  return [...flagsSet(reply), ...values.map(([name, value]) => `${name} ${String(value)}`)].join(', ') || 'no flag set';
}

function describeLimit(limit: ExposureLimit): string {
  const { depth, color, minExposureUs, askedExposureUs, supported, minPreDarkUs, minPostDarkUs } = limit;
  if (!color) return `${depth}-bit: ${minExposureUs} µs`;
  const dark = supported ? `needs ${minPreDarkUs} µs of dark before and ${minPostDarkUs} after` : 'is not supported';
  return `${depth}-bit ${color}: ${minExposureUs} µs; ${askedExposureUs} µs ${dark}`;
}

function describe({ to, path, controller, dmd, firmware, status, exposureLimits, errors }: ProbedBoard): string {
  const rows = (label: string, lines: string[]): string[][] => lines.map((line, i) => [i ? '' : `  ${label}`, line]);
  const orNone = (lines: string[]): string[] => (lines.length > 0 ? lines : ['not reported']);
  const facts = [
    ['  Controller', controller?.toUpperCase() ?? 'unknown'],
    ['  DMD', dmd ?? 'unknown'],
    ['  Firmware', firmware ?? 'not reported'],
    ...rows('Status', orNone(Object.entries(status).map(([name, reply]) => `${name}: ${describeReply(reply)}`))),
    ...rows('Least exposure', orNone(exposureLimits.map(describeLimit))),
  ];
  const title = to === 'model' ? 'The model' : `${to.toUpperCase()} ${path}`;
  return `${title}\n${columns([...(controller ? facts : []), ...rows('Failed', errors)])}`;
}

export default defineCommand({
  usage: '[options]',
  description:
    "Lists the attached boards, and prints each one's controller, DMD, firmware, status and the exposure limits that\n" +
    'it reports. It only reads. Attach the output of --json to a bug report.\n\n' +
    'A DLPC350 or DLPC900 needs the package node-hid, and a DLPC347x module the package usb. An I2C bus needs i2c-bus,\n' +
    'and is probed only if --i2c-bus names it. The exit status is 1 if a board fails to answer.',
  options: PROBE_OPTIONS,
  sections: { Connection: PROBE_CONNECTION_OPTIONS },
  examples: ['micromirror probe', 'micromirror probe --json', 'micromirror probe --to model --device dlp6500'],
  async run({ inputs, options, print, notice, withFlags }) {
    if (inputs.length > 0) throw invalidOption(`probe takes only flags, not ${inputs[0]}.`);
    const result = await probeBoards(options);
    for (const message of result.notices) notice(message);
    const texts = result.boards.map((board) => describe({ ...board, errors: board.errors.map(withFlags) }));
    print(result, texts.join('\n\n') || NONE_FOUND);
    return result.boards.some(({ errors }) => errors.length > 0) ? 1 : 0;
  },
});
