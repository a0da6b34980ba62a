/** When each command may be written, from the programmer's guide. A command that is not listed always may. */
import type { WriteName } from '../../../protocols/commands.js';
import type { Mode, Table } from './chip.js';

type Name = WriteName<Table>;

const PATTERN_MODES: readonly Mode[] = ['pre-stored', 'video-pattern', 'on-the-fly'];
const VIDEO_MODES: readonly Mode[] = ['video', 'video-pattern'];

const TRIGGERS = ['triggerIn1', 'triggerIn2', 'triggerOut1', 'triggerOut2'] as const;
const IMAGES = ['beginPrimaryImage', 'primaryImageChunk', 'beginSecondaryImage', 'secondaryImageChunk'] as const;

const MODE_RULES: readonly (readonly [names: readonly Name[], modes: readonly Mode[]])[] = [
  [['patternControl', 'definePattern', 'sequence', 'invertData', 'idle', ...TRIGGERS], PATTERN_MODES],
  [['reorder'], ['pre-stored', 'on-the-fly']],
  [IMAGES, ['on-the-fly']],
  [['receiver'], ['video']],
  [['videoPort', 'channelSwap'], VIDEO_MODES],
];

/** The guide does not say so of images and blocks, for which it is assumed. */
export const NEEDS_STOP: readonly string[] = [
  ...(['displayMode', 'sequence', 'reorder', 'idle', 'park', 'activeBlocks'] satisfies Name[]),
  ...TRIGGERS,
  ...IMAGES,
];

/** The guide allows only the return to normal. Reads of the state are assumed to work too. */
export const STANDBY_READS: readonly string[] = [
  'power',
  'hardwareStatus',
  'systemStatus',
  'mainStatus',
  'lastError',
  'lastErrorText',
] satisfies (keyof Table)[];

/** The modes in which a command may be written, or undefined for all. */
export function modesOf(name: Name): readonly Mode[] | undefined {
  return MODE_RULES.find(([names]) => names.includes(name))?.[1];
}
