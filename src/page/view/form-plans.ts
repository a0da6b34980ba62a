// Which of the library's options the page offers.
import { choice, type OptionTable } from '../../common/option-table.js';
import type { Device } from '../../devices/devices.js';
import { KINDS } from '../../patterns/generate/kinds.js';
import { GENERATE_OPTIONS } from '../../patterns/generate/options.js';
import { planPatterns } from '../../patterns/generate/plan.js';
import { FILE_FORMAT_OPTIONS, LIMIT_OPTIONS, SEQUENCE_OPTIONS } from '../../sequences/options.js';
import { formatsOf } from '../../sequences/resolve.js';
import { CONVERT_OPTIONS, SOURCE_OPTIONS } from '../../pipeline/option-definitions.js';
import { resolveOptions } from '../../pipeline/options.js';
import type { Source } from '../job.js';
import { withVideoSettings } from '../video/open-video.js';
import type { FormPlan } from './option-form.js';

/** The other options of a source decide which frames are shown when, and here the browser does that. */
const VIDEO_OPTIONS = ['matrix', 'range', 'chromaSiting', 'pixelAspect'];

function filtered(table: OptionTable, isOffered: (name: string) => boolean): OptionTable {
  return Object.fromEntries(Object.entries(table).filter(([name]) => name !== 'device' && isOffered(name)));
}

function suits(device: Device, name: string): boolean {
  if (name === 'grid' || name === 'diamondShift') return device.grid === 'diamond';
  return device.pixelShift || (name !== 'pixelShift' && name !== 'subframeOrder');
}

export function sourcePlan(device: Device, source: Source): FormPlan {
  if ('kind' in source) {
    const takes: readonly string[] = KINDS[source.kind].takes;
    return {
      table: filtered(GENERATE_OPTIONS, (name) => takes.includes(name) && suits(device, name)),
      main: takes.filter((name) => !name.endsWith('Um')),
      defaults: (settings) => planPatterns(source.kind, { ...settings, device: device.id }).given,
    };
  }
  const video = 'video' in source ? source : undefined;
  const suitsSource = (name: string): boolean => !(name in SOURCE_OPTIONS) || (!!video && VIDEO_OPTIONS.includes(name));
  return {
    table: filtered(CONVERT_OPTIONS, (name) => suits(device, name) && suitsSource(name)),
    main: ['mode', 'color', 'depth', 'dither', 'caic', 'labb', 'fit', 'filter', 'degamma', 'grid'],
    defaults: (settings) =>
      resolveOptions({ ...(video ? withVideoSettings(video, settings) : settings), device: device.id }),
  };
}

export function sequencePlan(device: Device): FormPlan {
  const format = choice(
    formatsOf(device),
    "what to write (default: the controller's own, if it can hold the pictures)",
  );
  return {
    table: filtered(
      { ...SEQUENCE_OPTIONS, format, ...FILE_FORMAT_OPTIONS, ...LIMIT_OPTIONS },
      (name) => name !== 'depth',
    ),
    main: ['format', 'exposureUs', 'preDarkUs', 'postDarkUs', 'trigger'],
    defaults: () => ({ trigger: 'internal', triggerOut: true, clear: true, loop: true }),
  };
}
