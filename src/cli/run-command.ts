import { MicromirrorError } from '../common/errors.js';
import { flag } from '../common/option-table.js';
import { writeStandardOutput } from '../node/files/standard-output.js';
import type { Command } from './command.js';
import { messageWithTrace } from './crash.js';
import { parseArguments, withFlags } from './flags.js';
import { commandHelp } from './help.js';

export { reportCrashes } from './crash.js';
export { didYouMean } from './suggest.js';

const EVERY_COMMAND = { json: flag('print the result as JSON'), help: flag('show this help') };

/** File names are the user's text, and must not reach the terminal as control codes. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Resolves to the exit status. Only a fault of ours shows a stack trace. */
export async function runCommand(name: string, command: Command, args: string[]): Promise<number> {
  const table = { ...command.options, ...EVERY_COMMAND };
  const notice = (message: string): void => console.error(printable(withFlags(table, message)));
  // The console would pass over a failed write in silence.
  const writes: Promise<boolean>[] = [];
  function print(text: string): void {
    const write = writeStandardOutput(Buffer.from(`${text}\n`));
    write.catch(() => {});
    writes.push(write);
  }
  try {
    if (args.includes('--help') || args.includes('-h')) {
      print(commandHelp(name, command, table));
      await Promise.all(writes);
      return 0;
    }
    const parsed = parseArguments(table, args);
    const { json, ...options } = parsed.options;
    const status = await command.run({
      inputs: parsed.inputs,
      options,
      json: json === true,
      print: (value, text) => print(json ? JSON.stringify(value, null, 2) : printable(text)),
      notice,
      withFlags: (message) => withFlags(table, message),
    });
    await Promise.all(writes);
    return status;
  } catch (error) {
    if (!(error instanceof MicromirrorError)) throw error;
    notice(`micromirror ${name}: ${messageWithTrace(error)}`);
    if (error.code !== 'INVALID_OPTION') return 1;
    notice(`See "micromirror ${name} --help".`);
    return 2;
  }
}
