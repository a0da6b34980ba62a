import { expect, it } from 'vitest';
import { createRecorder, uploadSequence } from '../../src/drivers/index.js';
import * as patterns from '../../src/patterns/index.js';

it.each([
  ['decodeBoardImage'],
  ['decodeImageBlock'],
  ['decodeLutEntry'],
  ['decodePatternBlock', { device: 'dlp4710' }],
  ['decodePatternDefinition'],
  ['firmwareImages'],
  ['replaceFirmwareImages', []],
])('%s asks for a Uint8Array when given a path or an ArrayBuffer', async (name, second) => {
  for (const wrong of ['board/image-000.splc', new ArrayBuffer(64)]) {
    await expect(async () => patterns[name](wrong, second)).rejects.toThrow('must be a Uint8Array');
  }
});

it("uploadSequence says what it takes when given a folder's name", async () => {
  await expect(uploadSequence('board', createRecorder())).rejects.toThrow('readPackedFolder');
});
