import { counted } from '../../common/wording.js';
import { mergeShards, type MergeOptions } from '../../node/batch/merge-shards.js';
import { OUTPUT_FOLDER_OPTIONS } from '../../node/files/output-folder.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '<DIR...> --out DIR [options]',
  description:
    'Joins the folders of "convert --shard I/N" runs, in any order, into the folder that a single run\n' +
    'would have written. It refuses shards that are missing, unfinished, or from other inputs or options.',
  options: OUTPUT_FOLDER_OPTIONS,
  examples: ['micromirror merge shard-1 shard-2 shard-3 --out planes', 'micromirror merge "shards/*" --out planes'],
  async run({ inputs, options, print, notice }) {
    const { frames, gaps = [], notices = [] } = await mergeShards(inputs, options as MergeOptions);
    notices.forEach((message) => notice(message));
    for (const message of new Set(gaps.map((gap) => gap.message))) notice(`Left out ${message}`);
    print(
      { out: options.out, frameCount: frames.length, gaps, notices },
      `Wrote ${counted(frames.length, 'frame')} to ${options.out}.`,
    );
    return gaps.length > 0 ? 1 : 0;
  },
});
