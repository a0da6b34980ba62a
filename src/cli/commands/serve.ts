import { isatty } from 'node:tty';
import { integer, invalidOption } from '../../common/option-table.js';
import { defineCommand } from '../command.js';
import { answerRequests } from '../serve/answer.js';
import { STANDARD_PIPE } from '../serve/pipe.js';
import { watchParent } from '../serve/watch-parent.js';

export default defineCommand({
  usage: '[options]',
  description:
    "Answers another program's requests on standard input and output, and opens no socket. A request is a\n" +
    'JSON header and raw bytes: see docs/python.md. The Python package starts this command itself.\n' +
    'It stops when its input ends, or when the program that started it does.',
  options: {
    parent: { ...integer(1, 2 ** 31 - 1, 'also stop when this process ends (default: none)'), placeholder: 'PID' },
  },
  examples: [`printf 'micromirror 1 18 0\\n{"call":"version"}' | micromirror serve`],
  async run({ inputs, options }) {
    if (inputs.length > 0) throw invalidOption('Name no inputs: requests come on standard input.');
    if (isatty(0)) throw invalidOption('This command is for programs to talk to. Send it requests through a pipe.');
    watchParent(options.parent);
    await answerRequests(STANDARD_PIPE);
    return 0;
  },
});
