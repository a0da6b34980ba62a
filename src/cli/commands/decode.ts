import { formatSize } from '../../common/size.js';
import { DECODE_FILES_OPTIONS, decodeFiles, type DecodeFilesOptions } from '../../node/patterns/decode-files.js';
import { defineCommand } from '../command.js';
import { withProgress } from '../progress.js';

export default defineCommand({
  usage: '<capture...> --patterns DIR --out DIR [options]',
  description:
    "Turns a camera's pictures of a gray-code, binary-code or phase-shift set into the projector column\n" +
    'and row that each camera pixel sees. Give one capture per pattern, in order: files, a folder, a\n' +
    'glob, or a TIFF or NPY stack. Writes columns.npy, rows.npy, valid.npy, coordinates.png and\n' +
    'report.json. Exits 1 if no pixel is valid, or if the captures seem to be in another order.',
  options: DECODE_FILES_OPTIONS,
  examples: [
    'micromirror decode captures --patterns gray --out decoded',
    'micromirror decode captures --patterns opencv-images --keep-edges --out decoded',
    'micromirror decode scan.tif --patterns fringes --channel blue --min-contrast 0.1 --out decoded',
  ],
  async run({ inputs, options, print, notice }) {
    const report = await withProgress('capture', (onProgress) =>
      decodeFiles(inputs, { ...(options as DecodeFilesOptions), onProgress }),
    );
    report.notices.forEach((each) => notice(each));
    const { validCount, width, height, patternSet, files } = report;
    print(
      report,
      `Decoded ${patternSet.length} ${patternSet.kind} captures of ${formatSize(report)}: ${validCount} valid pixels ` +
        `(${((100 * validCount) / (width * height)).toFixed(1)}%).\nWrote ${files.join(', ')} to ${options.out}`,
    );
    return validCount > 0 ? 0 : 1;
  },
});
