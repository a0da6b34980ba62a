import { expect, test } from 'vitest';
import { runCli } from '../../support/environment.js';
import { DEVICE } from './support.js';

test('standard output says once that it carries no LED drives, and only if one is not 1', () => {
  const noticesFor = (code) => {
    const args = [
      'convert',
      '-',
      '--pixel-format',
      'gray',
      '--size',
      DEVICE,
      '--device',
      DEVICE,
      '--agc',
      '--out',
      '-',
    ];
    const { status, stderr } = runCli([...args, '--workers', '0'], { input: Buffer.alloc(3 * 40 * 24, code) });
    expect(status, stderr).toBe(0);
    return stderr.match(/no LED drives/g)?.length ?? 0;
  };
  expect([noticesFor(100), noticesFor(255)]).toEqual([1, 0]);
});
