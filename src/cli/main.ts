#!/usr/bin/env node
// Imports nothing up front, so that `--help` starts about as fast as Node does.
import { version } from '../../package.json';
import type { Command } from './command.js';
import type * as ConvertScript from './run-convert.js';

const COMMANDS = {
  convert: 'turn images or video into bit planes',
  preview: 'draw what the screen would show',
  generate: 'make structured-light and test patterns',
  decode: 'turn camera images of those patterns into projector coordinates',
  hologram: 'turn complex fields or named laser modes into binary holograms',
  calibrate: "fit a camera's view of the array, to aim light with",
  pack: 'turn patterns into the files that a controller loads',
  unpack: 'turn those files back into a PNG per pattern',
  check: "check a sequence, video timing or thermal load against a device's limits",
  simulate: 'run the modelled chipset from power-up to park',
  upload: 'send a packed sequence to a board or to the model',
  probe: 'list the attached boards, with what each reports of itself',
  serve: "answer another program's requests, such as the Python package's",
  merge: 'join the output of sharded runs',
  bench: 'time this machine, beside the rate that a device needs',
  devices: 'list the devices, or show one in full',
};

const HELP = `Usage: micromirror <command> [options]

Turns images and video into bit planes for TI DLP micromirror devices.

Commands:
${Object.entries(COMMANDS)
  .map(([name, summary]) => `  ${name.padEnd(11)}${summary}`)
  .join('\n')}

Examples:
  micromirror convert photos --device dlp4710 --out planes
  micromirror preview planes --out screen.png
  micromirror generate gray-code --device dlp4500 --out gray
  micromirror pack gray --device dlp4500 --depth 1 --exposure-us 2000 --format splash --out board

"micromirror <command> --help" lists a command's options; "micromirror --version" gives the version.
Exit status: 0 done, 1 bad input or a broken limit, 2 bad usage.
`;

async function printOnly(text: string): Promise<number> {
  const { writeStandardOutput } = await import('../node/files/standard-output.js');
  try {
    await writeStandardOutput(Buffer.from(text));
    return 0;
  } catch (error) {
    console.error(`micromirror: ${(error as Error).message}`);
    return 1;
  }
}

async function main([name, ...args]: (string | undefined)[]): Promise<number> {
  if (name === undefined) {
    process.stderr.write(HELP);
    return 2;
  }
  if (name === 'help' && args[0]) return main([args[0], '--help']);
  if (['--help', '-h', 'help', '--version', '-V'].includes(name)) {
    return printOnly(name === '--version' || name === '-V' ? `${version}\n` : HELP);
  }
  if (name === 'convert') {
    const { createRequire } = await import('node:module');
    return (createRequire(import.meta.url)('#run-convert') as typeof ConvertScript).runConvert(args as string[]);
  }
  const { didYouMean, reportCrashes, runCommand } = await import('./run-command.js');
  reportCrashes();
  if (Object.hasOwn(COMMANDS, name)) {
    const { default: command } = (await import(`./commands/${name}.ts`)) as { default: Command };
    return runCommand(name, command, args as string[]);
  }
  const names = Object.keys(COMMANDS);
  console.error(`Unknown command ${JSON.stringify(name)}.${didYouMean(name, names)} Use one of ${names.join(', ')}.`);
  return 2;
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
