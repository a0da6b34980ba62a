import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MicromirrorError } from '../../../src/common/errors.js';
import { sourceOf } from '../../../src/common/bytes.js';
import {
  decodeImage,
  decodeNpy,
  decodePlanes,
  encodeBmp,
  encodePlanes,
  parseDegammaTable,
} from '../../../src/formats/index.js';
import { withFileKernels } from '../../../src/wasm/file-kernels.js';
import { decodeText, parseJson } from '../../../src/formats/text/text.js';
import { encodeJournal, parseJournal } from '../../../src/formats/planes/journal.js';
import { parseManifest } from '../../../src/formats/planes/manifest-reader.js';
import { createManifest } from '../../../src/formats/planes/manifest.js';
import { parseTimestamps } from '../../../src/formats/text/timestamps.js';
import { openImage } from '../../../src/node/images/open-image.js';
import { checkFrame } from '../../../src/pipeline/frame.js';
import { resolveOptions } from '../../../src/pipeline/options.js';
import { randomBytes } from '../../support/environment.js';
import { realFile } from './real-files.js';
import { bytesOf, checksum, EXIF_TURNED, movingSquare, plainBmp, plainNpy, plainPng } from './support.js';

const byte = fc.oneof(fc.integer({ min: 0, max: 255 }), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff, ...bytesOf('09,.\n"')));
const edit = fc.tuple(fc.constantFrom('set', 'set', 'set', 'set', 'insert', 'drop', 'cut'), fc.noBias(fc.nat()), byte);

function edited(file, edits) {
  const bytes = [...file];
  for (const [kind, position, value] of edits) {
    const at = position % (bytes.length || 1);
    if (kind === 'cut') bytes.length = at;
    else bytes.splice(at, kind === 'insert' ? 0 : 1, ...(kind === 'drop' ? [] : [value]));
  }
  return Uint8Array.from(bytes);
}

/** Mends the checksums, so that a change reaches the code behind them. */
function resealed(png) {
  const view = Buffer.from(png.buffer);
  for (let at = 8; at + 12 <= png.length && at + 12 + view.readUInt32BE(at) <= png.length;) {
    const end = at + 8 + view.readUInt32BE(at);
    at = view.writeUInt32BE(checksum(png.subarray(at + 4, end)), end);
  }
  return png;
}

async function readAll(bytes) {
  const image = await openImage(sourceOf(bytes), { mode: 'pattern' });
  // A canvas may be any size that its header says; drawing a large one would only be slow.
  if (image.width * image.height > 1e6) return;
  for (let page = 0; page < image.pageCount; page++) checkFrame(await image.readPage(page));
}

const decode = async (bytes) => (await decodeImage(bytes)).forEach(checkFrame);
const decodePng = (bytes) => decode(resealed(bytes));
const layout = { width: 9, height: 2, rowBytes: 2, bitOrder: 'msb', planes: [{}, {}] };
const paletteChunks = [
  ['PLTE', randomBytes(12)],
  ['tRNS', [7]],
  ['eXIf', EXIF_TURNED],
];

const record = { index: 0, source: 'a.png', files: ['000000.bin'], bytes: 4, ledDrive: [1, 1, 1] };
const manifest = createManifest(resolveOptions({ device: '16x2', mode: 'pattern' }), 'raw', [record], {});

const CASES = {
  'PNG with a palette': [
    decodePng,
    plainPng({ width: 4, height: 2, depth: 2, colorType: 3, rows: [1, 27, 4, 9], chunks: paletteChunks }),
  ],
  'interlaced PNG': [
    decodePng,
    plainPng({ width: 3, height: 3, depth: 16, interlace: 1, rows: Array(99).fill(3), chunks: [['tRNS', [3, 3]]] }),
  ],
  '24-bit BMP': [decode, encodeBmp({ data: randomBytes(18), width: 3, height: 2, format: 'rgb24' })],
  'BMP with masks': [
    decode,
    plainBmp({ width: 2, height: 2, depth: 16, compression: 3, palette: randomBytes(12), pixels: randomBytes(8) }),
  ],
  'BMP with runs': [
    decode,
    plainBmp({
      width: 4,
      height: 2,
      depth: 8,
      compression: 1,
      palette: randomBytes(16),
      pixels: [4, 1, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1],
    }),
  ],
  'text PPM': [decode, bytesOf('P3\n# a\n2 1\n1000\n1 22 333 4 55 666\n')],
  'binary PBM and PGM': [decode, bytesOf('P4 9 2\nabcdP5 2 1 300\n\0a\0b')],
  'NPY picture': [decode, plainNpy('<f4', [2, 2, 2], new Float32Array(8), true)],
  'NPY array': [decodeNpy, plainNpy('>i2', [2, 3], new Int16Array(6), true)],
  'TIFF of planes': [
    (bytes) => decodePlanes([bytes], 'tiff', layout),
    encodePlanes({ ...layout, data: new Uint8Array(8) }, 'tiff').then(([file]) => file),
  ],
  TIFF: [readAll, movingSquare(255).tiff({ compression: 'deflate' }).toBuffer()],
  ...Object.fromEntries(
    [
      'f64-tiles.tif',
      'volume.tif',
      'samples.tif',
      'i64-zstd.tif',
      'ycbcr.tif',
      'named.npz',
      'logical.mat',
      'ok.jpg',
    ].map((name) => [name, [readAll, realFile(name)]]),
  ),
  GIF: [readAll, movingSquare(0).gif().toBuffer()],
  WebP: [readAll, movingSquare(0).webp({ lossless: true }).toBuffer()],
  JSON: [parseJson, bytesOf('{"a": [1, 2.5,], /* b */ "c": "d\\n"}')],
  'CSV table': [parseDegammaTable, bytesOf('code;light\n0;0\n10;"0,25"\n255;1\n')],
  'JSON table': [parseDegammaTable, bytesOf('{"t": [[0, 0], [10, 0.25], [255, 1]]}')],
  timestamps: [parseTimestamps, bytesOf('frame,ms\n0,0\n1,33.4\n2,67\n')],
  manifest: [(bytes) => parseManifest(parseJson(bytes)), bytesOf(JSON.stringify(manifest))],
  journal: [(bytes) => parseJournal(decodeText(bytes)), bytesOf(encodeJournal(manifest))],
};

describe('a mutated file is read or refused with our error', () => {
  it.each(Object.keys(CASES))('%s', async (name) => {
    const parse = CASES[name][0];
    const file = await CASES[name][1];
    await parse(Uint8Array.from(file));
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        try {
          await parse(edited(file, edits));
        } catch (error) {
          if (!(error instanceof MicromirrorError)) throw error;
        }
      }),
      { numRuns: (parse === readAll ? 60 : 300) * Number(process.env.MICROMIRROR_FUZZ_SCALE ?? 1) },
    );
    expect(await withFileKernels(({ bytes }) => bytes.length)).toBeLessThan(64 * 2 ** 20);
  });
});
