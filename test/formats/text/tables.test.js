import { describe, expect, it } from 'vitest';
import { parseDegammaTable } from '../../../src/formats/index.js';
import { parseJson } from '../../../src/formats/text/text.js';
import { checkFrameCount, parseTimestamps } from '../../../src/formats/text/timestamps.js';
import { convert, draw, frameOf, levelsOf } from '../../pipeline/reference.js';

/** The levels of codes 0, 96, 160 and 255 in each channel, and the notices. */
async function through(text, options = {}) {
  const frame = frameOf(draw(4, 1, (x) => [0, 96, 160, 255][x]));
  const result = await convert(frame, { color: 'mono', dither: 'none', degamma: parseDegammaTable(text), ...options });
  return [levelsOf(result).channels.map((channel) => [...channel]), result.notices];
}

describe('a curve', () => {
  it.each([
    'Relative power,Grey value\n0,0\n0.12,96\n0.36,160\n1,255',
    'Grey,Output (%)\n0,0\n96,12\n160,36\n255,100',
    'Grey,Power (mW)\n0,0\n96,1.5\n160,4.5\n255,12.5',
    'Grey,Signal\n,mW\n0,0\n96,1.5\n160,4.5\n255,12.5',
    ',code,light\n0,0,0\n1,96,0.12\n2,160,0.36\n3,255,1',
    'code;light;note\n0;0;black\n96;0,12;"dim;\nvery"\n160;0,36;mid\n255;1;white',
    'code,mean,sd\n0,0,0\n96,0.12,0.01\n160,0.36,0.01\n255,1,0.02',
    '# light code\n0 0\n0.12 96\n0.36 160\n1 255',
    '0,96,160,255\n0,0.12,0.36,1',
    '[[0,96,160,255],[0,0.12,0.36,1]]',
    '{"irradiance":[0,0.12,0.36,1],"level":[0,96,160,255]}',
    '[{"intensity":0,"value":0},{"intensity":0.12,"value":96},{"intensity":0.36,"value":160},{"intensity":1,"value":255}]',
    '{"code":{"0":0,"1":96,"2":160,"3":255},"light":{"0":0,"1":0.12,"2":0.36,"3":1}}',
    '{"columns":["light","code"],"index":[0,1,2,3],"data":[[0,0],[0.12,96],[0.36,160],[1,255]]}',
  ])('is read from %j', async (text) => expect(await through(text)).toEqual([[[0, 31, 92, 255]], []]));

  it('in per cent still takes a stated full scale', async () => {
    expect(await through('Output (%)\n0\n100', { degammaFullScale: 100 })).toEqual([[[0, 96, 160, 255]], []]);
  });

  it.each(['0,0,0\n255,204,102', 'code,Blue,Red,Green\n0,0,0,0\n255,102,255,204'])(
    'is one for each LED in %j',
    async (text) => {
      const wanted = [1, 0.8, 0.4].map((gain) => [0, 96, 160, 255].map((code) => Math.round(code * gain)));
      expect(await through(text, { color: 'rgb' })).toEqual([wanted, []]);
      expect((await through(text))[0][0][3]).toBe(Math.round(0.2126 * 255 + 0.7152 * 204 + 0.0722 * 102));
    },
  );

  it.each([
    ['0\n0.5\n1.02', /degammaFullScale/],
    ['256\n0\n0.5\n1', /black is its brightest/],
    ['0,0\n120,0.3\n240,1', /last code, 240/],
    ['0\n0.2\n\n0.6\n1', /Line 3/],
  ])('draws a notice for %j', async (text, notice) => expect((await through(text))[1].join()).toMatch(notice));

  it.each(['#WERT!', '#SPILL!', '#NV', '#¡VALOR!', '#ЗНАЧ!', '########', '#N/A,', '""', 'Err:502'])(
    'is refused at the cell %s',
    (cell) => expect(() => parseDegammaTable(`light\n0\n${cell}\n1`)).toThrow(/^Line 3 /),
  );

  it('is refused when it is too long', () => expect(() => parseDegammaTable('0\n'.repeat(2e5))).toThrow(/65536 rows/));
});

describe('timestamps', () => {
  const parse = (text, onNotice) => parseTimestamps(Buffer.from(text), onNotice).map(Math.round);

  it.each([
    'FRAME,TIME (MS)\n0,0\n1,20\n2,60',
    'frame,CAP_PROP_POS_MSEC\n0,0\n1,20\n2,60',
    'millis\n0\n20\n60',
    '[ms]\n0\n20\n60',
    'Bild;Zeit in Millisekunden\n0;0\n1;20\n2;60',
    'timestamp_ns,frame\n0,0\n20000000,1\n60000000,2',
    'Time (min)\n0\n0.000333333\n0.001',
    'Exposure 5 ms\n0\n0.02\n0.06',
    'frame,exposure_ms,time_s,note\n0,5,0,ok\n1,5,0.02,late by 40 ms\n2,5,0.06,ok',
    '{"exposure_ms":5,"times_s":[0,0.02,0.06]}',
    '0,0.02,0.06',
    'frame,0.000000,side_data,SEI\nframe,0.020000\nframe,0.060000',
    '[FRAME]\npts_time=0.0\n[/FRAME]\n[FRAME]\npts_time=0.02\n[/FRAME]\n[FRAME]\npts_time=0.06\n[/FRAME]',
    'frame|pts=0|pts_time=0.0\nframe|pts=2|pts_time=0.02\nframe|pts=6|pts_time=0.06',
    '{"frames":[{"pts":0,"pts_time":"0.0","side_data_list":[{}]},{"pts":2,"pts_time":"0.02"},{"pts":6,"pts_time":"0.06"}]}',
  ])('are read from %j', (text) => expect(parse(text, expect.unreachable)).toEqual([0, 20_000, 60_000]));

  it('with no unit draw a notice when pictures last many seconds', () => {
    const heard = [];
    parse('0\n20\n40', (message) => heard.push(message));
    expect(heard).toEqual([expect.stringMatching(/`timestamps`.* 20 s/)]);
  });

  it('may not imply an absurd number of frames', () => {
    expect(() => checkFrameCount(parse('0\n1766550000'), 50)).toThrow(/88327500000 frames/);
  });
});

describe('JSON', () => {
  it('may not give a key twice in one object', () => {
    expect(parseJson('{"a":{"a":1},"b":[{"a":"a"}]}').b).toEqual([{ a: 'a' }]);
    expect(() => parseJson('{"a":{"b":1},\n"\\u0061":2}')).toThrow(/Line 2 gives the key "a" twice/);
  });

  it('may not nest without end', () => expect(() => parseJson('['.repeat(1e5))).toThrow(/more than 64 deep/));
});
