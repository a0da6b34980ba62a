import { formatSize } from '../../common/size.js';
import { counted } from '../../common/wording.js';
import { AIM_OPTIONS } from '../../pipeline/geometry/aim-options.js';
import { STREAM_OPTIONS } from '../../formats/streams/stream-options.js';
import { convertFiles, type ConvertSummary } from '../../node/batch/convert-files.js';
import { BATCH_OPTIONS, CONVERT_FILES_OPTIONS, STANDARD_STREAM } from '../../node/batch/convert-settings.js';
import { ILLUMINATION_OPTIONS } from '../../pipeline/light/illumination.js';
import { COLOR_OPTIONS, GEOMETRY_OPTIONS, LIGHT_OPTIONS, SOURCE_OPTIONS } from '../../pipeline/option-definitions.js';
import { planeLayout } from '../../pipeline/planes.js';
import { defineCommand } from '../command.js';
import { ProgressBar } from '../progress.js';

function describe({ out, options, frameCount, resumedCount, gaps }: ConvertSummary): string {
  const layout = planeLayout(options);
  const planes = `${counted(layout.planes.length, 'plane')} of ${formatSize(layout)}`;
  const resumed = resumedCount > 0 ? ` ${resumedCount} of them came from the earlier run.` : '';
  const missing = gaps.length > 0 ? ` ${counted(gaps.length, 'frame')} could not be converted.` : '';
  return `Wrote ${counted(frameCount, 'frame')} (${planes}) to ${out}.${resumed}${missing}`;
}

export default defineCommand({
  usage: '<input...> --device D --out DIR [options]',
  description:
    'Turns images or video into bit planes, with a manifest that describes them. Inputs are image files,\n' +
    'video files (with FFmpeg on PATH), folders, globs, Y4M or raw streams, or - for standard input.\n' +
    'Folders and globs sort naturally (2 before 10); a list keeps its order.',
  options: CONVERT_FILES_OPTIONS,
  sections: {
    Batches: BATCH_OPTIONS,
    Geometry: GEOMETRY_OPTIONS,
    Aiming: AIM_OPTIONS,
    Light: LIGHT_OPTIONS,
    'Even light': ILLUMINATION_OPTIONS,
    Colour: COLOR_OPTIONS,
    'Source and timing': { ...SOURCE_OPTIONS, timestamps: CONVERT_FILES_OPTIONS.timestamps },
    'Raw and bus streams': STREAM_OPTIONS,
  },
  examples: [
    'micromirror convert photos --device dlp4710 --caic power --labb 0.5 --out planes',
    'micromirror convert "masks/*.png" --device dlp4500 --mode pattern --format bmp --out planes',
    'micromirror convert clip.mp4 --device dlp2000 --fps 60 --out - > clip.bin',
    'micromirror convert frames --config job.json --shard 2/8 --resume --out shard-2',
  ],
  async run({ inputs, options, print, notice }) {
    const bar = new ProgressBar();
    const tell = (message: string): void => {
      bar.clear();
      notice(message);
    };
    const interruption = new AbortController();
    // The folder can be resumed from any instant, so there is nothing to wait for.
    const onInterrupt = (): void => {
      interruption.abort();
      tell(options.out === STANDARD_STREAM ? 'Stopped.' : 'Stopped. Run the same command with `resume` to finish.');
      process.kill(process.pid, 'SIGINT');
    };
    process.once('SIGINT', onInterrupt);
    const summary = await convertFiles(inputs, {
      ...options,
      signal: interruption.signal,
      onNotice: tell,
      onProgress: (done) => bar.update(done),
    }).finally(() => {
      process.off('SIGINT', onInterrupt);
      bar.clear();
    });

    const { manifest, options: resolved, ...tally } = summary;
    for (const { source, frameCount } of tally.notices) {
      if (frameCount > 1) notice(`The notice on ${source} holds for ${frameCount} frames.`);
    }
    if (manifest) print({ ...tally, device: resolved.device, fileFormat: manifest.fileFormat }, describe(summary));
    return tally.gaps.length > 0 ? 1 : 0;
  },
});
