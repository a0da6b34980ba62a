import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { hasTool, ROOT, runCli, scratchFolder } from '../support/environment.js';
import { codesOf, largestDifference } from './support.js';

const CARD = join(ROOT, 'samples/test-card.png');
const pixelsOf = (path) => sharp(path).removeAlpha().raw().toBuffer();

/** A folder with these files, and a way to run the command in it. */
function workplace(files = {}) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const run = (line, input) => runCli(line.replace('CARD', CARD).split(' '), { cwd, input });
  const path = (name) => join(cwd, name);
  return { run, path, report: (out = 'run') => JSON.parse(readFileSync(path(`${out}/report.json`), 'utf8')) };
}

describe('micromirror simulate', () => {
  it('runs a script, and reports its reads and the line of each violation', async () => {
    const script = '\ufeffw 36 0b 00 10\r\nW 36 05 01\r\nW 36 D4\r\nR 37 1\r\nW 36 77\r\nW 1B 05 00\r\necho <done>\r\n';
    const { run, path, report } = workplace({ 'a.bf': script });
    const { status, stdout, stderr } = run('simulate --device dlp4710 --script a.bf --out run');
    expect([status, stderr]).toEqual([1, '<done>\n']);
    expect(stdout).toContain('UNKNOWN_COMMAND at line 5');
    expect(report()).toMatchObject({
      format: 'micromirror-simulation',
      version: 1,
      reads: [{ opcode: 0xd4, bytes: [0x0c] }],
      violations: [
        { code: 'UNKNOWN_COMMAND', line: 5, timeUs: expect.any(Number) },
        { code: 'WRONG_ADDRESS', line: 6 },
      ],
    });
    expect([...(await pixelsOf(path('run/screen.png'))).subarray(0, 3)]).toEqual([255, 0, 0]);
    expect(readdirSync(path('run')).sort()).toEqual([...report().files, 'report.json'].sort());
    const svg = readFileSync(path('run/timing.svg'));
    expect(String(svg)).toMatch(/HOST_IRQ[^]*UNKNOWN_COMMAND[^]*The first frame[^]*LED_RED/);
    expect((await sharp(svg).stats()).entropy).toBeGreaterThan(0.5);
  });

  it.each([
    ['dlp2000', 'W 36 15 03\nR 36 4', 0x03],
    ['dlp472tp', 'W 36 D1 01 00 00\nR 36 6', 0x01],
    ['dlp4500', 'W 00 C0 01 02 00 1B 1A\nR 00 5', 0x1a1b],
  ])("names the opcode of a read in the %s's own framing", (device, script, opcode) => {
    const { run } = workplace({ 'a.bf': script });
    const { reads, violations } = JSON.parse(run(`simulate --device ${device} --script a.bf --out run --json`).stdout);
    expect([reads[0].opcode, reads[0].bytes.length, violations]).toEqual([opcode, Number(script.at(-1)), []]);
  });

  it('shows the screen that preview does, from a controller that is a frame late', async () => {
    const { run, path, report } = workplace();
    expect(run('simulate CARD --device dlp2000 --degamma srgb --out run').status).toBe(0);
    run('convert CARD --device dlp2000 --degamma srgb --out planes');
    run('preview planes --out preview.png');
    const [screen, preview] = await Promise.all(['run/screen.png', 'preview.png'].map((name) => pixelsOf(path(name))));
    expect(largestDifference(screen, preview)).toBeLessThanOrEqual(1);
    expect(report().exposures).toHaveLength(1);
    expect(codesOf(report().warnings)).toEqual(['DUTY_CYCLE_LOPSIDED']);
  });

  it('shows each frame of a pipe for one period, and holds the last for as long as asked', () => {
    const { run, report } = workplace();
    const flags = '--device dlp4710 --pixel-format gray --size 64x36 --source-size 1280x720 --fps 50';
    expect(run(`simulate - ${flags} --duration-us 80000 --out run`, Buffer.alloc(3 * 64 * 36, 180)).status).toBe(0);
    const { exposures } = report();
    const times = exposures.map(({ startUs, durationUs }) => [Math.round(startUs - exposures[0].startUs), durationUs]);
    expect(times).toEqual([0, 20_000, 40_000, 60_000].map((startUs) => [startUs, 20_000]));
  });

  it.skipIf(!hasTool('sigrok-cli'))('writes a long trace in which sigrok finds every exposure', () => {
    const { run, path, report } = workplace();
    run('generate checkerboard --device dlp4500 --out one');
    run('pack one --exposure-us 300 --post-dark-us 250 --out board');
    expect(run('simulate board --duration-us 1500000 --out run').status).toBe(0);
    expect(readFileSync(path('run/trace.vcd')).length).toBeGreaterThan(2 ** 16);
    const decoder = ['-P', 'timing:data=TRIG_OUT_1:avg_period=0', '-A', 'timing=time'];
    const widths = String(execFileSync('sigrok-cli', ['-I', 'vcd', '-i', path('run/trace.vcd'), ...decoder]));
    expect(report().exposureCount).toBeGreaterThan(2700);
    expect(report().exposureCount - widths.match(/ 300\.000 /g).length).toBeOneOf([0, 1]);
  });

  it('reports a flash that cannot boot', () => {
    const { run, report } = workplace({ 'ti.img': Buffer.alloc(4096, 7) });
    expect(run('simulate --device dlp4710 --flash ti.img --out run').status).toBe(1);
    expect(codesOf(report().violations)).toEqual(['BOOT_FAILED']);
  });

  it.each([
    ['--device 64x48', 2, /no model of the 64x48/],
    ['--device dlp4710 a.bf', 2, /Give it as --script/],
    ['--device dlp4710 --script a.bf', 1, /a.bf: Line 1: "zz" is not a byte/],
    ['--device dlp4710 --script b.bf', 1, /b.bf does not exist/],
    ['--device dlp4710 --camera-exposure-us 5', 2, /are for --captures/],
    ['--device dlp4710 --start-only', 2, /needs a packed folder/],
    ['--device dlp4710 --source-size 1280x720', 2, /none are given/],
    ['board', 1, /board does not exist/],
    ['--device dlp2000 CARD cut.png', 1, /cut.png/],
  ])('refuses %s, and leaves no file', (flags, status, message) => {
    const { run, path } = workplace({ 'a.bf': 'W 36 zz', 'cut.png': readFileSync(CARD).subarray(0, 900) });
    expect(run(`simulate ${flags} --out run`)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(existsSync(path('run')) ? readdirSync(path('run')) : []).toEqual([]);
  });
});
