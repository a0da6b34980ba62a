import { formatSize } from '../../common/size.js';
import {
  HOLOGRAM_FOLDER_OPTIONS,
  hologramFolder,
  POLAR_OPTIONS,
  type HologramFolderOptions,
} from '../../node/holograms/hologram-folder.js';
import { METHOD_OPTIONS, MODE_OPTIONS } from '../../patterns/holograms/options.js';
import { defineCommand } from '../command.js';
import { withProgress } from '../progress.js';

export default defineCommand({
  usage: '<field.npy | mode>... --device D --out DIR [options]',
  description: [
    'Turns complex fields into binary holograms, as a planes folder that preview and pack read.',
    '',
    'A field is one of:',
    '  FILE.npy   a complex or real array of shape (rows, columns), or a stack (count, rows, columns)',
    '  lg:P,L     the Laguerre-Gauss mode with P dark rings and a charge of L',
    '  hg:M,N     the Hermite-Gauss mode with M nodes across and N down',
    '  gaussian   the same as lg:0,0',
    'or the pictures given as --amplitude and --phase.',
  ].join('\n'),
  options: HOLOGRAM_FOLDER_OPTIONS,
  sections: { Method: METHOD_OPTIONS, 'Named modes': MODE_OPTIONS, Pictures: POLAR_OPTIONS },
  examples: [
    'micromirror hologram lg:0,1 lg:0,2 hg:2,1 --waist 120 --device dlp6500 --out modes',
    'micromirror hologram field.npy --device dlp6500 --method superpixel --format png --out holograms',
    'micromirror hologram --amplitude amplitude.png --phase phase.png --device dlp4500 --out shaped',
  ],
  async run({ inputs, options, print, notice }) {
    const { manifest, notices } = await withProgress('hologram', (onProgress) =>
      hologramFolder(inputs, { ...(options as HologramFolderOptions), onProgress }),
    );
    notices.forEach((each) => notice(each));
    const { device, frames, hologram } = manifest;
    const order = hologram.carrier.map((cycles) => Number((-cycles).toFixed(4))).join(', ');
    print(
      { out: options.out, device, hologram, names: frames.map((frame) => frame.source), notices },
      `Wrote ${frames.length} hologram${frames.length === 1 ? '' : 's'} for ${device} (${formatSize(manifest)}, ` +
        `${hologram.method}) to ${options.out}. The field lies (${order}) cycles per mirror from the zero order.`,
    );
    return 0;
  },
});
