import { createInterface } from 'node:readline';
import { invalidOption } from '../../common/option-table.js';
import { counted } from '../../common/wording.js';
import type { UploadProgress } from '../../drivers/progress.js';
import { CONNECTION_OPTIONS, UPLOAD_FOLDER_OPTIONS } from '../../node/upload/options.js';
import { uploadFolder, type UploadFolderResult } from '../../node/upload/upload-folder.js';
import { defineCommand } from '../command.js';
import { ProgressBar } from '../progress.js';

const STAGES = { read: 'reading', erase: 'erasing', write: 'writing', verify: 'verifying' };
const VERIFIED = { 'read-back': ', read them back', checksum: ', verified their checksum', no: '' };

/** Anything but a yes, the end of input and Ctrl-C included, is a no. */
function ask(erase: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    terminal.on('close', () => resolve(false));
    terminal.question(`${erase}\nGo ahead? [y/N] `, (answer) => {
      resolve(/^\s*y(es)?\s*$/i.test(answer));
      terminal.close();
    });
  });
}

function describe({ device, to, patterns, source, bytes, verified }: UploadFolderResult): string {
  const target = to === 'model' ? `the modelled ${device}` : `the ${device}`;
  const count = counted(patterns, 'pattern');
  if (source === 'video') return `Set ${target} up to show ${count} from its video port. Send it the frames now.`;
  if (bytes === 0) return `Started ${count} from the ${source} of ${target}.`;
  return `Wrote ${bytes} bytes to the ${source} of ${target}${VERIFIED[verified]}, and started ${count}.`;
}

export default defineCommand({
  usage: '<folder> [options]',
  description:
    'Sends a folder that pack wrote to a board or to the model, verifies it and starts it. It asks before it erases\n' +
    "a board's flash. The drivers follow TI's public code, but have not been tried on a board.\n\n" +
    '  usb    dlp4500 and the DMDs of the DLPC900; needs the package node-hid\n' +
    '         dlp2010, dlp3010, dlp4710, through the USB bridge of an evaluation module; needs the package usb\n' +
    '  i2c    dlp2010, dlp3010, dlp4710; needs Linux, the package i2c-bus and --i2c-bus\n' +
    '  model  any of these\n\n' +
    'A dry run prints a line for each transfer: W and its bytes, R and a count, or wait and microseconds.',
  options: UPLOAD_FOLDER_OPTIONS,
  sections: { Connection: CONNECTION_OPTIONS },
  examples: [
    'micromirror upload board --dry-run',
    'micromirror upload board --to model --flash flash.bin',
    'micromirror upload board --i2c-bus 1 --yes',
  ],
  async run({ inputs, options, print, notice }) {
    if (inputs.length !== 1) throw invalidOption(`Give one folder that pack wrote, not ${inputs.length}.`);
    const bar = new ProgressBar();
    const tell = (message: string): void => {
      bar.clear();
      notice(message);
    };
    const onProgress = ({ stage, doneBytes, totalBytes }: UploadProgress): void =>
      bar.show(`${STAGES[stage]}: ${doneBytes} of ${totalBytes} bytes`);
    const confirm = process.stdin.isTTY ? ask : undefined;
    const result = await uploadFolder(inputs[0], { ...options, confirm, onProgress, onNotice: tell }).finally(() =>
      bar.clear(),
    );
    print(result, result.transfers?.join('\n') ?? describe(result));
    for (const { code, message } of result.violations) notice(`${code}: ${message}`);
    return result.violations.length > 0 ? 1 : 0;
  },
});
