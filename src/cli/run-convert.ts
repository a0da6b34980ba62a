// The `convert` command, built into a script of its own. As shared modules it takes three times as long to load.
import convert from './commands/convert.js';
import { reportCrashes, runCommand } from './run-command.js';

export function runConvert(args: string[]): Promise<number> {
  reportCrashes();
  return runCommand('convert', convert, args);
}
