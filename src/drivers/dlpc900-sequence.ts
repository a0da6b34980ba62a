import { checkOption, choice, integer, invalidOption } from '../common/option-table.js';
import { isBytes } from '../formats/boards/bytes.js';
import type { PatternDefinition } from '../formats/boards/dlpc900-definition.js';
import { LEDS } from '../formats/boards/leds.js';
import { DLPC900_COMMANDS, MAX_IMAGES } from '../protocols/dlpc900.js';
import { encodeRequest } from './channel.js';

/** Where a pattern lies in the images, and how it is shown: by default in white, marked by trigger output 2, then cleared. */
export type Dlpc900Pattern = Partial<PatternDefinition> &
  Pick<PatternDefinition, 'exposureUs' | 'depth' | 'image' | 'bitPosition'>;

export const RECEIVERS = ['hdmi', 'displayport', 'off'] as const;
export type Receiver = (typeof RECEIVERS)[number];

/** What the DLPC900 needs to play patterns. It is kept in memory, and lost when the power goes. */
export interface Dlpc900Sequence {
  readonly patterns: readonly Dlpc900Pattern[];
  /**
   * For each image its `Spld` file; with two controllers, the primary's and then the secondary's. Without them,
   * patterns come from the video port, whose source must be running.
   */
  readonly images?: readonly (readonly Uint8Array[])[];
  /** How many passes through all the patterns to show. 0, the default, never ends. */
  readonly repeatCount?: number;
  /** The edge of trigger input 1 that patterns wait for. The default is the board's present setting. */
  readonly triggerEdge?: 'rising' | 'falling';
  /** Where video comes in; `off` is for the parallel port. The default is the receiver that is on, else `hdmi`. */
  readonly receiver?: Receiver;
}

export function definitionOf(pattern: Dlpc900Pattern, index: number): PatternDefinition {
  return { clearAfter: true, leds: LEDS, waitForTrigger: false, darkUs: 0, triggerOut: true, ...pattern, index };
}

/** The values that set a table up. The controller counts single patterns, not passes. */
export function tableOf(entryCount: number, passes = 0): { entryCount: number; repeatCount: number } {
  const mostPasses = Math.floor(0xffffffff / Math.max(entryCount, 1));
  const table = {
    entryCount,
    repeatCount: entryCount * checkOption('repeatCount', integer(0, mostPasses, ''), passes),
  };
  encodeRequest(DLPC900_COMMANDS, 'write', 'sequence', table);
  return table;
}

/** Refuses what cannot be sent, so that a bad sequence leaves the running one alone. */
export function checkSequence(sequence: Dlpc900Sequence): void {
  const { patterns, images = [], repeatCount, triggerEdge, receiver } = sequence ?? {};
  const isImage = (files: readonly Uint8Array[]): boolean =>
    Array.isArray(files) && files.length >= 1 && files.length <= 2 && files.every(isBytes);
  if (!Array.isArray(patterns) || !Array.isArray(images) || images.length > MAX_IMAGES || !images.every(isImage)) {
    throw invalidOption(
      `A sequence needs patterns, and up to ${MAX_IMAGES} images that each list one or two Spld files.`,
    );
  }
  tableOf(patterns.length, repeatCount);
  if (triggerEdge !== undefined) checkOption('triggerEdge', choice(['rising', 'falling'], ''), triggerEdge);
  if (receiver !== undefined) checkOption('receiver', choice(RECEIVERS, ''), receiver);
  sequence.patterns.forEach((pattern, index) => {
    encodeRequest(DLPC900_COMMANDS, 'write', 'definePattern', definitionOf(pattern, index));
    if (pattern.image < Math.max(images.length, 1)) return;
    throw invalidOption(`Pattern ${index} is in image ${pattern.image}, but there are ${images.length} images.`);
  });
}
