import { invalidOption } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import {
  GENERATE_FOLDER_OPTIONS,
  generateFolder,
  type GenerateFolderOptions,
} from '../../node/patterns/generate-folder.js';
import { KINDS, PATTERN_KINDS, type PatternKind } from '../../patterns/generate/kinds.js';
import { SHAPE_OPTIONS, TEST_PATTERN_OPTIONS } from '../../patterns/generate/options.js';
import { defineCommand } from '../command.js';
import { withProgress } from '../progress.js';

export default defineCommand({
  usage: '<kind> --device D --out DIR [options]',
  description: [
    'Writes structured-light or test patterns as a planes folder, which preview, pack and decode read.',
    '',
    'Kinds:',
    ...PATTERN_KINDS.map((kind) => `  ${kind.padEnd(18)}${KINDS[kind].summary}`),
  ].join('\n'),
  options: GENERATE_FOLDER_OPTIONS,
  sections: { 'Structured light': SHAPE_OPTIONS, "The controllers' test patterns": TEST_PATTERN_OPTIONS },
  examples: [
    'micromirror generate gray-code --device dlp4500 --out gray',
    'micromirror generate phase-shift --device dlp4710 --direction columns --steps 4 --out fringes',
    'micromirror generate stripes --device dlp4500 --period-um 100 --angle 0,60,120 --steps 3 --out sim',
    'micromirror generate checkerboard --device dlp2000 --squares 4,4 --out ansi',
  ],
  async run({ inputs, options, print, notice }) {
    if (inputs.length !== 1) throw invalidOption(`Name one kind of pattern: ${PATTERN_KINDS.join(', ')}.`);
    const kind = inputs[0].toLowerCase() as PatternKind;
    const { manifest, notices } = await withProgress('pattern', (onProgress) =>
      generateFolder(kind, { ...(options as GenerateFolderOptions), onProgress }),
    );
    notices.forEach((each) => notice(each));
    const {
      patternSet,
      device,
      frames,
      options: { depth, color },
    } = manifest;
    print(
      { out: options.out, ...patternSet, names: frames.map((frame) => frame.source), notices },
      `Wrote ${patternSet.length} ${kind} pattern${patternSet.length === 1 ? '' : 's'} for ${device} ` +
        `(${formatSize(manifest)}, ${depth}-bit ${color}) to ${options.out}`,
    );
    return 0;
  },
});
