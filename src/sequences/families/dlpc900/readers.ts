import type { Device } from '../../../devices/devices.js';
import { corruptAt } from '../../../formats/boards/bytes.js';
import { decodePatternDefinition, DEFINITION_BYTES } from '../../../formats/boards/dlpc900-definition.js';
import { DEFAULT_PLANE_ORDER, IMAGE_PLANES } from '../../../formats/boards/plane-order.js';
import type { SequenceStep } from '../../sequence.js';
import { imageAt, inOrder, type Contents } from '../../unpack/contents.js';
import type { FrameReader } from '../../unpack/pictures.js';
import type { TableReader } from '../family.js';

/** Recognises pattern definitions. They have no signature, but each begins with its own index. */
function isDefinitions(bytes: Uint8Array): boolean {
  const isNumbered = (byte: number, i: number): boolean =>
    i % DEFINITION_BYTES !== 0 || byte === (i / DEFINITION_BYTES) % 256;
  return bytes.length > 0 && bytes.length % DEFINITION_BYTES === 0 && bytes[1] === 0 && bytes.every(isNumbered);
}

function contentsByDefinitions(bytes: Uint8Array, images: readonly FrameReader[], device: Device): Contents {
  const definitions = Array.from({ length: bytes.length / DEFINITION_BYTES }, (_, i) =>
    decodePatternDefinition(bytes.subarray(i * DEFINITION_BYTES)),
  );
  const patterns = definitions.map(({ image, bitPosition, depth }, i) => {
    if (depth > 8 || bitPosition + depth > IMAGE_PLANES) {
      throw corruptAt(i * DEFINITION_BYTES, `a pattern of depth ${depth} starts at plane ${bitPosition}`);
    }
    return {
      read: imageAt(images, image, `Pattern ${i}`),
      bits: DEFAULT_PLANE_ORDER.slice(bitPosition, bitPosition + depth),
    };
  });
  const steps = definitions.map(
    ({ depth, exposureUs, darkUs, leds, waitForTrigger, triggerOut, clearAfter }): SequenceStep => {
      return {
        depth,
        exposureUs,
        postDarkUs: darkUs,
        leds,
        trigger: waitForTrigger ? 'rising' : 'internal',
        triggerOut,
        ...(!clearAfter && { clear: false }),
      };
    },
  );
  return inOrder(patterns, steps, { device: device.id });
}

export const DEFINITIONS_READER: TableReader = { recognises: isDefinitions, read: contentsByDefinitions };
