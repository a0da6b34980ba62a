// The calls `open`, `convert` and `close`. An engine keeps its plan between pictures.
import { MicromirrorError } from '../../common/errors.js';
import { integer, invalidOption, text } from '../../common/option-table.js';
import { imageUseOf } from '../../formats/images/image-use.js';
import { openNpy } from '../../formats/images/npy-image.js';
import { formatShape } from '../../formats/images/npy.js';
import { CONVERT_FILES_OPTIONS, loadSettings, STANDARD_STREAM } from '../../node/batch/convert-settings.js';
import { createEngine, type Engine } from '../../pipeline/engine.js';
import { withoutIlluminationData } from '../../pipeline/light/illumination.js';
import { CONVERT_OPTIONS } from '../../pipeline/option-definitions.js';
import { onlyInput, optionsOf, wrongInput, type Call } from './call.js';
import { frameReply } from './frames.js';
import { WireArray } from './wire-array.js';

const MAX_ENGINES = 64;
const NAME_OPTIONS = { engine: text('NAME', '') };
const { config, calibration, degamma, illumination } = CONVERT_FILES_OPTIONS;
const OPEN_OPTIONS = { ...CONVERT_OPTIONS, config, calibration, degamma, illumination, ...NAME_OPTIONS };
const FRAME_OPTIONS = { index: integer(0, Number.MAX_SAFE_INTEGER, ''), ...NAME_OPTIONS };
const TIMING_OPTIONS = ['fps', 'sourceFps', 'repeat'] as const;

export function engineCalls(): Record<'open' | 'convert' | 'close', Call> {
  const engines = new Map<string | undefined, { engine: Engine; into?: Uint8Array }>();
  return {
    async open({ options, notice }) {
      const { engine: name, ...given } = await optionsOf(OPEN_OPTIONS, options);
      if (!engines.has(name) && engines.size >= MAX_ENGINES) {
        throw new MicromirrorError('TOO_LARGE', `${MAX_ENGINES} engines are open. Close one first.`);
      }
      const settings = await loadSettings({ ...given, out: STANDARD_STREAM });
      const engine = await createEngine(settings.options);
      engines.set(name, { engine });
      const idle = TIMING_OPTIONS.filter((option) => given[option] !== undefined);
      notice(idle.map((option) => `\`${option}\` has no effect on single pictures. Give each its \`index\` instead.`));
      const { planes: planeIds, ...layout } = engine.layout;
      return { ...layout, planeIds, options: withoutIlluminationData(engine.options) };
    },

    async convert(request) {
      const { engine: name, index } = await optionsOf(FRAME_OPTIONS, request.options);
      const opened = engines.get(name);
      if (!opened) throw invalidOption(`No engine ${name ? `named ${name} ` : ''}is open. Call "open" first.`);
      const array = onlyInput(request, 'the picture');
      if (!(array instanceof WireArray)) throw wrongInput(array, 'the picture as an array');
      const { engine, into } = opened;
      const pages = openNpy(array.npyFile(), imageUseOf(engine.options));
      if (pages.pageCount > 1) {
        throw new MicromirrorError(
          'INVALID_FRAME',
          `The array of shape ${formatShape(array.shape)} is a stack of ${pages.pageCount} pictures. ` +
            'Convert one at a time, as (height, width) or (height, width, 3).',
        );
      }
      const result = engine.convert(await pages.readPage(0), { index, into });
      opened.into = result.data;
      request.notice(result.notices);
      return frameReply(result, engine.options.device);
    },

    async close({ options }) {
      engines.delete((await optionsOf(NAME_OPTIONS, options)).engine);
      return {};
    },
  };
}
