import { required } from '../../common/option-table.js';
import { counted } from '../../common/wording.js';
import { UNPACK_FILES_OPTIONS, unpackFiles } from '../../node/sequences/unpack-files.js';
import { defineCommand } from '../command.js';
import { withStoppableProgress } from '../stoppable.js';

export default defineCommand({
  usage: '<folder | file...> --out DIR [options]',
  description:
    'Writes a PNG for each pattern of a packed folder, or of board files: 24-bit BMP and PNG frames, Splc and Spld\n' +
    'images, a DLPC350 image block or firmware file, a PATN block, or plain planes. An .ini file, lookup table or\n' +
    'pattern definitions among the files say which patterns there are. The output can be packed again as it is.',
  options: UNPACK_FILES_OPTIONS,
  examples: [
    'micromirror unpack board --out patterns',
    'micromirror unpack frame.bmp --device dlp4500 --depth 8 --out patterns',
    'micromirror unpack firmware.bin sequence.ini --out patterns',
  ],
  async run({ inputs, options, print, notice }) {
    const out = required(options.out, 'out', 'patterns');
    const result = await withStoppableProgress('pattern', (onProgress) =>
      unpackFiles(inputs, { ...options, out, onProgress }),
    );
    result.notices.forEach((line) => notice(line));
    print(result, `Unpacked ${counted(result.files.length, 'pattern')} into ${out}.`);
    return 0;
  },
});
