import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { encodeY4m, openFrameStream, packFrame } from '../../../src/formats/streams/index.ts';
import { levels } from '../../pipeline/reference.js';
import { hasTool } from '../../support/environment.js';
import { collect, ffmpeg, inChunks, largestDifference, noiseFrame, readFrames, words16 } from './helpers.js';

const y4m = (text) => Buffer.from(`YUV4MPEG2 ${text}`, 'latin1');
const TWO_FRAMES = y4m('W2 H2 F30000:1001 Cmono\nFRAME\nabcdFRAME\nefgh');

describe('reading Y4M', () => {
  it.each([1, 3, 7, 1000])('gives each frame its own buffer, from chunks of %i bytes', async (chunkBytes) => {
    const frames = await readFrames(inChunks(TWO_FRAMES, chunkBytes));
    expect(frames.map(({ data }) => Buffer.from(data.buffer).toString())).toEqual(['abcd', 'efgh']);
    expect(frames[1].timestampUs).toBeCloseTo(33366.667, 2);
  });

  it('knows the rate and the count from the header', async () => {
    const stream = await openFrameStream(TWO_FRAMES);
    expect([stream.fps, stream.countFrames(TWO_FRAMES.length)]).toEqual([30000 / 1001, 2]);
  });

  it.each([
    ['', { chromaSiting: 'center' }],
    [' C420mpeg2 It A10:11', { fieldOrder: 'top-first', pixelAspect: 10 / 11 }],
    [' C420paldv Ib A0:0 F0:0', { fieldOrder: 'bottom-first', chromaSiting: 'top-left' }],
    [' C420jpeg I? XCOLORRANGE=FULL XOTHER=1', { chromaSiting: 'center', range: 'full' }],
  ])('reads the tags "%s"', async (tags, properties) => {
    const [frame] = await readFrames(y4m(`W2 H2${tags}\nFRAME\nabcdef`));
    expect(frame).toEqual({ data: expect.anything(), width: 2, height: 2, format: 'yuv420p', ...properties });
  });

  it('reads interlacing frame by frame when it is mixed', async () => {
    const frames = await readFrames(y4m('W1 H2 Cmono Im\nFRAME Itii\nabFRAME I1pp\nabFRAME IBii Xa\nab'));
    expect(frames.map(({ fieldOrder }) => fieldOrder)).toEqual(['top-first', undefined, 'bottom-first']);
  });

  it.each([
    ['Itpp', {}],
    ['IBpp', {}],
    ['Itpi', { interlacedChroma: true }],
    ['Ibip', { fieldOrder: 'bottom-first', interlacedChroma: false }],
    ['Iti?', { fieldOrder: 'top-first' }],
  ])('reads how a frame tagged %s was sampled', async (tag, wanted) => {
    const [{ fieldOrder, interlacedChroma }] = await readFrames(y4m(`W2 H2 Im\nFRAME ${tag}\nabcdef`));
    expect({ fieldOrder, interlacedChroma }).toEqual(wanted);
  });

  it('repeats frames and fields as a mixed stream asks', async () => {
    const frames = await readFrames(y4m('W1 H1 F50:1 Cmono Im\nFRAME I3pp\naFRAME ITpp\nbFRAME I2pp\nc'));
    expect(frames.map(({ data }) => Buffer.from(data).toString()).join('')).toBe('aaabcc');
    expect(frames.map(({ timestampUs }) => timestampUs / 1000)).toEqual([0, 20, 40, 60, 90, 110]);
    expect(frames.map(({ durationUs }) => durationUs / 1000)).toEqual([20, 20, 20, 30, 20, 20]);
    expect(new Set(frames.map(({ data }) => data.buffer)).size).toBe(6);
  });

  it.each([
    ['Cmono', Uint8Array.of(16, 89, 235)],
    ['Cmono XCOLORRANGE=FULL', Uint8Array.of(3, 89, 250)],
    ['Cmono10', Uint16Array.of(64, 356, 940)],
    ['Cmono16', Uint16Array.of(4096, 22784, 60160)],
  ])('lets `range` override that of %s', async (tags, samples) => {
    const [frame] = await readFrames([y4m(`W3 H1 ${tags}\nFRAME\n`), new Uint8Array(samples.buffer)]);
    expect([...(await levels(frame, { range: 'limited' })).channels[0]]).toEqual([0, 85, 255]);
    expect((await levels(frame)).channels[0][1]).toBe(89);
  });

  it('gives limited-range grey neutral chroma', async () => {
    const [frame] = await readFrames(y4m('W2 H1 Cmono XCOLORRANGE=LIMITED\nFRAME\n\x10\xeb'));
    expect(frame).toMatchObject({ data: Uint8Array.of(16, 235, 128, 128), format: 'yuv420p', range: 'limited' });
  });

  it.each([
    ['W2 H2 C411\n', 'UNSUPPORTED_FORMAT', /-pix_fmt yuv422p/],
    ['W2 H2 C444alpha\n', 'UNSUPPORTED_FORMAT', /-pix_fmt yuv444p/],
    ['W2 H2 A100:1\n', 'UNSUPPORTED_FORMAT', /setsar=1/],
    ['W40000 H2\n', 'TOO_LARGE', /32768/],
    ['W20000 H20000\n', 'TOO_LARGE', /128 megapixels/],
    ['W2\n', 'CORRUPT_FILE', /the height/],
    ['W2 H2 F30\n', 'CORRUPT_FILE', /"F30" where the frame rate/],
    ['W1 H1 Cmono Im\nFRAME I4pp\na', 'CORRUPT_FILE', /"I4pp" where its interlacing/],
    ['W2 H', 'TRUNCATED', /byte 14, inside the Y4M header/],
    ['W2 H2\n', 'TRUNCATED', /before its first frame/],
    ['W2 H2 Cmono\nFRAME\nabcdFRA', 'TRUNCATED', /byte 35, in the header of frame 1/],
    ['W2 H2 Cmono\nFRAME\nabcdFRAME\nabc', 'TRUNCATED', /byte 41, in frame 1, after 3 of its 4 bytes/],
    ['W2 H2 Cmono\nFRAME\nabcdeFRAME\n', 'CORRUPT_FILE', /Frame 1 should begin with FRAME at byte 32/],
    ['W1 H1 Cmono\nFRAME\naYUV4MPEG2 W1 H1\n', 'CORRUPT_FILE', /second stream/],
  ])('refuses %j', async (text, code, message) => {
    await expect(readFrames(y4m(text))).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it('tells the owner of other bytes what to do', async () => {
    await expect(readFrames(Buffer.from('\0\0\0 ftypisom'))).rejects.toThrow(/yuv4mpegpipe.*`pixelFormat` and `size`/);
    await expect(readFrames([])).rejects.toThrow(/empty/);
    await expect(readFrames('clip.y4m')).rejects.toThrow(/must be a Uint8Array/);
  });

  it('releases its source after a break or a bad header, and is read once', async () => {
    const refused = Readable.from([y4m('W0\n'), TWO_FRAMES]);
    const abandoned = Readable.from([TWO_FRAMES, TWO_FRAMES]);
    const stream = await openFrameStream(abandoned);
    for await (const frame of stream) if (frame) break;
    await expect(openFrameStream(refused)).rejects.toThrow();
    expect([abandoned.destroyed, refused.destroyed]).toEqual([true, true]);
    await expect(collect(stream)).rejects.toMatchObject({ code: 'CLOSED' });
  });
});

describe('reading raw frames', () => {
  const options = { pixelFormat: 'nv12', size: { width: 3, height: 1 } };

  it('cuts the stream into frames', async () => {
    const frames = await readFrames(inChunks(Buffer.from('abcdefgABCDEFG'), 5), options);
    expect(frames.map(({ data }) => Buffer.from(data.buffer).toString())).toEqual(['abcdefg', 'ABCDEFG']);
  });

  it('says where it ended and what to check', async () => {
    await expect(readFrames(new Uint8Array(17), options)).rejects.toThrow(
      /byte 17, in frame 2, after 3 of its 7 bytes.*3x1 nv12.*`pixelFormat` and `size`/,
    );
  });

  it('does not take Y4M for pixels', async () => {
    await expect(readFrames(TWO_FRAMES, { ...options, pixelFormat: 'rgba' })).rejects.toThrow(/is Y4M/);
  });

  it('needs a format and a size within the limits', async () => {
    const bytes = new Uint8Array(1);
    await expect(readFrames(bytes, { pixelFormat: 'gray' })).rejects.toThrow(/`size` is required/);
    await expect(readFrames(bytes, { size: options.size })).rejects.toThrow(/need `pixelFormat` too/);
    await expect(readFrames(bytes, { ...options, size: { width: 32769, height: 1 } })).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
  });
});

describe('writing Y4M', () => {
  it('keeps the rate, the aspect, the field order and the range', async () => {
    const frame = { ...noiseFrame(6, 4), fieldOrder: 'bottom-first', pixelAspect: 10 / 11 };
    const chunks = await collect(
      encodeY4m([frame, frame], { fps: 30000 / 1001, pixelFormat: 'yuv420p', range: 'full' }),
    );
    expect(Buffer.from(chunks[0]).toString()).toBe(
      'YUV4MPEG2 W6 H4 F30000:1001 Ib A10:11 C420mpeg2 XCOLORRANGE=FULL\nFRAME\n',
    );
    const data = await packFrame(frame, { pixelFormat: 'yuv420p', range: 'full' });
    expect((await readFrames(chunks)).map((each) => each.data)).toEqual([data, data]);
  });

  it.each(['center', 'top-left'])('keeps %s siting', async (chromaSiting) => {
    const frame = { data: new Uint8Array(6), width: 2, height: 2, format: 'yuv420p', chromaSiting };
    expect(await readFrames(encodeY4m([frame]))).toMatchObject([{ chromaSiting }]);
  });

  it('refuses a frame of another size', async () => {
    await expect(collect(encodeY4m([noiseFrame(2, 2), noiseFrame(4, 2)]))).rejects.toThrow(/W4 H2.*W2 H2/);
  });
});

describe.skipIf(!hasTool('ffmpeg', '-version'))('Y4M beside ffmpeg', () => {
  const write = (format, size = '18x7') =>
    ffmpeg(`-f lavfi -i testsrc=s=${size}:r=50:d=0.04 -pix_fmt ${format} -strict -1 -f yuv4mpegpipe`);
  const joined = (frames) => Buffer.concat(frames.map(({ data }) => data));
  const EXACT = ['gray', 'gray16le', 'yuv420p', 'yuv422p', 'yuv444p', 'yuv420p10le', 'yuv422p10le', 'yuv444p10le'];

  it.each(EXACT)('reads %s as ffmpeg does, and ffmpeg reads it back from us', async (format) => {
    const stream = write(format, format.endsWith('10le') ? '18x7' : '17x7');
    const frames = await readFrames(stream);
    expect(frames.map((frame) => frame.format)).toEqual([format, format]);
    expect(ffmpeg('-i - -f rawvideo', stream)).toEqual(joined(frames));
    expect(ffmpeg('-i - -f rawvideo', Buffer.concat(await collect(encodeY4m(frames))))).toEqual(joined(frames));
  });

  it.each([
    ['gray10le', 'gray16le', 65535 / 1023],
    ['gray12le', 'gray16le', 65535 / 4095],
    ['yuv420p9le', 'yuv420p10le', 2],
    ['yuv422p12le', 'yuv422p10le', 1 / 4],
    ['yuv444p16le', 'yuv444p10le', 1 / 64],
  ])('reads %s as %s', async (format, expected, scale) => {
    const stream = write(format);
    const frames = await readFrames(stream);
    const scaled = Array.from(words16(ffmpeg('-i - -f rawvideo', stream)), (sample) => sample * scale);
    expect(frames[0].format).toBe(expected);
    expect(largestDifference(words16(joined(frames)), scaled)).toBeLessThan(0.51);
  });
});
