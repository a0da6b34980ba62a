import { required } from '../../common/option-table.js';
import { PACK_FILES_OPTIONS, packFiles } from '../../node/sequences/pack-files.js';
import { FILE_FORMAT_OPTIONS, LIMIT_OPTIONS, PATTERN_OPTIONS, PICTURE_OPTIONS } from '../../sequences/options.js';
import { defineCommand } from '../command.js';
import { findingLines } from '../findings.js';
import { packSummary } from '../pack-summary.js';
import { withStoppableProgress } from '../stoppable.js';

export default defineCommand({
  usage: '<pattern...> --device D --out DIR [options]',
  description:
    'Packs patterns into the files that a controller loads, after checking them against its limits. Patterns are\n' +
    'image files, a folder that generate or convert wrote, or the files that a sequence file names.\n\n' +
    '  bmp, png        24-bit frames, for any device\n' +
    '  splash          DLPC350: images, image block, lookup table and .ini\n' +
    '  erle            DLPC900: images and pattern definitions\n' +
    '  pattern-block   DLPC347x: 1D patterns in flash\n' +
    '  splash-pattern  DLPC347x: 2D patterns in splash images, which pass through RGB565\n' +
    '  alp, polygon    plain planes for ViALUX ALP and Mightex Polygon',
  options: PACK_FILES_OPTIONS,
  sections: {
    'Each pattern': PATTERN_OPTIONS,
    Files: FILE_FORMAT_OPTIONS,
    Pictures: PICTURE_OPTIONS,
    Limits: LIMIT_OPTIONS,
  },
  examples: [
    'micromirror pack gray --device dlp4500 --depth 1 --exposure-us 2000 --format splash --out board',
    'micromirror pack "masks/*.png" --device dlp6500 --exposure-us 500 --trigger rising --out board',
    'micromirror pack --sequence scan.json --device dlp4710 --out board',
  ],
  async run({ inputs, options, print, notice }) {
    const out = required(options.out, 'out', 'board');
    const { manifest, files, report, notices } = await withStoppableProgress('pattern', (onProgress) =>
      packFiles(inputs, { ...options, out, onProgress }),
    );
    print({ ...manifest, findings: report.findings, notices }, packSummary(manifest, files, out));
    // Of the limits that hold, only the room left in flash is news.
    const news = report.findings.filter(({ status, code }) => status !== 'ok' || code === 'flash-bytes');
    [...notices, ...findingLines(news)].forEach((line) => notice(line));
    return 0;
  },
});
