import { invalidOption, required } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { FOLDER_PREVIEW_OPTIONS, previewFolder } from '../../node/preview/preview-folder.js';
import { SUBJECT_OPTIONS } from '../../preview/render-preview.js';
import { PICTURE_OPTIONS } from '../../preview/view.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '<folder> --out FILE.png [options]',
  description:
    'Draws what the screen would show for a frame in a folder of planes: the planes weighted and summed, the LED\n' +
    'drive applied, and each mirror in its true place. It also draws one plane, a sheet of all, or single mirrors.',
  options: FOLDER_PREVIEW_OPTIONS,
  sections: {
    'What to show': { ...SUBJECT_OPTIONS, farField: FOLDER_PREVIEW_OPTIONS.farField },
    'Part and scale': PICTURE_OPTIONS,
  },
  examples: [
    'micromirror preview planes --out screen.png',
    'micromirror preview planes --frame 2 --plane g7 --out plane.png',
    'micromirror preview planes --crop 300,200,48,32 --out mirrors.png',
    'micromirror preview planes --sheet --out sheet.png',
    'micromirror preview holograms --far-field --out orders.png',
  ],
  async run({ inputs, options, print, notice }) {
    if (inputs.length !== 1) {
      throw invalidOption(`Give one folder that convert or generate wrote, not ${inputs.length}.`);
    }
    const out = required(options.out, 'out', 'screen.png');
    const { picture, ...shown } = await previewFolder(inputs[0], options);
    const { width, height } = picture;
    if (options.frame === undefined && shown.frameCount > 1) {
      notice(`This is the first of ${shown.frameCount} frames; --frame chooses another.`);
    }
    const at = shown.pinhole?.map((cycles) => Number(cycles.toFixed(4))).join(', ');
    const pinhole = at ? ` Put the pinhole on the ring, (${at}) cycles per mirror from the zero order.` : '';
    print(
      { out, width, height, ...shown },
      `Wrote ${out}, ${formatSize(picture)}: frame ${shown.index} (${shown.source}) on ${shown.device}.${pinhole}`,
    );
    return 0;
  },
});
