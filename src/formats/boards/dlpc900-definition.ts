import { checkArgument, OBJECT } from '../../common/json-shape.js';
import { viewOf } from '../../common/bytes.js';
import { bytesAt, fieldValue } from './bytes.js';
import { ledMask, ledsOfMask, type Led } from './leds.js';

export const DEFINITION_BYTES = 12;

/** One pattern of a DLPC900 sequence: the data of its "define pattern" command. */
export interface PatternDefinition {
  readonly index: number;
  readonly exposureUs: number;
  readonly clearAfter: boolean;
  readonly depth: number;
  readonly leds: readonly Led[];
  readonly waitForTrigger: boolean;
  /** After the exposure. */
  readonly darkUs: number;
  /** Whether trigger output 2 marks this pattern. */
  readonly triggerOut: boolean;
  readonly image: number;
  /** The pattern's least significant plane, 0 to 23. */
  readonly bitPosition: number;
}

/** The 12 bytes that define a pattern to a DLPC900. */
export function encodePatternDefinition(definition: PatternDefinition): Uint8Array {
  checkArgument('definition', OBJECT, definition);
  const field = (name: keyof PatternDefinition, min: number, max: number): number =>
    fieldValue(name, definition[name] as number, min, max);
  const depthCode = field('depth', 1, 16) - 1;
  const shown = Number(definition.clearAfter) | ((depthCode & 7) << 1) | (ledMask(definition.leds) << 4);
  // Bit 0 of byte 9 disables the output; bit 1 adds 8 to the depth.
  const extra = Number(!definition.triggerOut) | ((depthCode >> 3) << 1);
  const bytes = new Uint8Array(DEFINITION_BYTES);
  const view = viewOf(bytes);
  view.setUint16(0, field('index', 0, 0xffff), true);
  view.setUint32(2, field('exposureUs', 0, 0xffffff), true);
  bytes[5] = shown | (Number(definition.waitForTrigger) << 7);
  view.setUint32(6, field('darkUs', 0, 0xffffff) | (extra << 24), true);
  view.setUint16(10, field('image', 0, 0x7ff) | (field('bitPosition', 0, 23) << 11), true);
  return bytes;
}

/** Reads the 12 bytes that define a pattern to a DLPC900. */
export function decodePatternDefinition(bytes: Uint8Array): PatternDefinition {
  const view = viewOf(bytesAt(bytes, 0, DEFINITION_BYTES, 'the pattern definition'));
  return {
    index: view.getUint16(0, true),
    exposureUs: view.getUint32(2, true) & 0xffffff,
    clearAfter: (bytes[5] & 1) !== 0,
    depth: ((bytes[5] >> 1) & 7) + 1 + (bytes[9] & 2 ? 8 : 0),
    leds: ledsOfMask(bytes[5] >> 4),
    waitForTrigger: bytes[5] >= 0x80,
    darkUs: view.getUint32(6, true) & 0xffffff,
    triggerOut: (bytes[9] & 1) === 0,
    image: view.getUint16(10, true) & 0x7ff,
    bitPosition: bytes[11] >> 3,
  };
}
