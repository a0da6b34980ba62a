import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodePng } from '../../../src/index.ts';
import { hologramFolder, packFiles, previewFolder, readPlanesFolder } from '../../../src/node/index.ts';
import { createHologramEngine } from '../../../src/patterns/index.ts';
import { ROOT, scratchFolder } from '../../support/environment.js';
import { centresOf, fieldOf, mirrorsOf, plainLee, transformAt } from '../../support/optics.js';

const fresh = () => join(scratchFolder(), 'new');

const device = '12x7';
const size = { width: 12, height: 7 };
const fields = [1, 2].map((seed) => fieldOf(device, (x, y) => [2 + Math.sin(seed * x + y), seed + x * y]));
const expected = fields.map((field) => plainLee(field, centresOf(device), [0.19, 0.117]));

function save(bytes) {
  const path = fresh();
  writeFileSync(path, bytes);
  return path;
}

/** A stack as numpy.save writes it. */
function saveStack(pages, descr, isFortran = false) {
  const partBytes = Number(descr.slice(2)) / 2;
  const data = new DataView(new ArrayBuffer(pages.length * 84 * 2 * partBytes));
  pages.forEach((field, page) =>
    field.data.forEach((value, i) => {
      const [column, row] = [(i >> 1) % 12, Math.floor(i / 24)];
      const element = isFortran ? page + pages.length * (row + 7 * column) : 84 * page + (i >> 1);
      data[`setFloat${8 * partBytes}`]((2 * element + (i & 1)) * partBytes, value, descr[0] === '<');
    }),
  );
  const header = `{'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${pages.length}, 7, 12), }`;
  return save(
    Buffer.concat([Buffer.from(`\x93NUMPY\x01\0v\0${header.padEnd(117)}\n`, 'latin1'), Buffer.from(data.buffer)]),
  );
}

async function mirrorsIn(path) {
  const all = [];
  for await (const planes of await readPlanesFolder(path)) all.push(mirrorsOf(planes));
  return all;
}

test.each([
  ['<c16', false, 'raw'],
  ['<c8', false, 'png'],
  ['<c16', true, 'bmp'],
  ['>c8', true, 'tiff'],
  ['>c16', false, 'npy'],
])('a stack of %s (Fortran order: %s) becomes a %s folder that pack takes', async (descr, isFortran, format) => {
  const out = fresh();
  const { manifest } = await hologramFolder([saveStack(fields, descr, isFortran)], { device, out, format });
  expect(manifest.hologram).toEqual({ method: 'lee', carrier: [0.19, 0.117] });
  expect(await mirrorsIn(out)).toEqual(expected);
  expect((await packFiles([out], { out: fresh(), format: 'alp' })).manifest.patterns).toHaveLength(2);
});

test("a phase picture's range is one turn", async () => {
  const [amplitude, phase] = [37, 101].map((step) => Uint8Array.from({ length: 84 }, (_, i) => i * step + 1));
  const picture = async (data) => save(await encodePng({ ...size, format: 'gray', data }));
  const out = fresh();
  await hologramFolder([], { device, out, amplitude: await picture(amplitude), phase: await picture(phase) });
  const data = [...amplitude].flatMap((value, i) =>
    [Math.cos, Math.sin].map((f) => value * f((phase[i] * Math.PI) / 128)),
  );
  expect(await mirrorsIn(out)).toEqual([plainLee({ data }, centresOf(device), [0.19, 0.117])]);
});

test('a bad field is named, and leaves no folder', async () => {
  const out = fresh();
  const stack = saveStack([fields[0], { data: new Float64Array(168) }], '<c16');
  await expect(hologramFolder([stack], { device, out })).rejects.toThrow(/page 2: The field is zero/);
  await expect(hologramFolder([stack], { device: '12x8', out })).rejects.toMatchObject({ code: 'SIZE_MISMATCH' });
  await expect(hologramFolder([stack], { device, out, waist: 3 })).rejects.toThrow(/named modes/);
  await expect(hologramFolder([], { device, out })).rejects.toThrow(/Name a field/);
  expect(existsSync(out)).toBe(false);
});

test('a stored hologram folder opens', async () => {
  const path = join(ROOT, 'test/fixtures/version-2/hologram');
  const engine = await createHologramEngine({ device: '64x48', waist: 12 });
  expect((await readPlanesFolder(path)).manifest.hologram).toEqual(engine.hologram);
  expect(await mirrorsIn(path)).toEqual(['lg:0,1', 'hg:1,0'].map((mode) => mirrorsOf(engine.convert(mode))));
});

describe('the far field', () => {
  test.each(['48x40', '34x56-diamond'])("of %s is the mirrors' transform, with a ring round the field", async (id) => {
    const out = fresh();
    await hologramFolder(['gaussian'], { device: id, out, carrier: [0.25, -0.125], waist: 8 });
    const { picture, pinhole } = await previewFolder(out, { farField: true, size: { width: 128, height: 128 } });
    expect(pinhole).toEqual([-0.25, 0.125]);
    const pixel = (x, y) => [...picture.data.subarray(3 * (128 * y + x), 3 * (128 * y + x + 1))];
    const [mirrors] = await mirrorsIn(out);
    const power = (x, y) => Math.hypot(...transformAt(mirrors, centresOf(id), x / 128 - 0.5, y / 128 - 0.5)) ** 2;
    for (const at of [
      [64, 64],
      [32, 80],
      [96, 48],
    ]) {
      expect(Math.abs(pixel(...at)[0] - 255 * (1 + Math.log10(power(...at) / power(64, 64)) / 6))).toBeLessThan(2);
    }
    expect(pixel(32, 48)[0]).toBeLessThan(pixel(32, 80)[0] - 40);
    expect(pixel(36, 80)).toEqual([0, 220, 120]);
    await expect(previewFolder(out, { farField: true, zoom: 2 })).rejects.toThrow(/`zoom` does not apply/);
  });
});
