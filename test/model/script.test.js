import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MicromirrorError } from '../../src/common/errors.js';
import { parseScript } from '../../src/formats/text/batch-script.js';

const PLAIN = '# Colour bars\nW 36 0B 08\n\nw 36 d0\nr 36 1\ndelay 1F4\necho All set\n';
const STEPS = [
  { kind: 'write', address: 0x36, bytes: Uint8Array.of(0x0b, 8), line: 2 },
  { kind: 'write', address: 0x36, bytes: Uint8Array.of(0xd0), line: 4 },
  { kind: 'read', address: 0x36, length: 1, line: 5 },
  { kind: 'delay', durationUs: 500_000, line: 6 },
  { kind: 'echo', text: 'All set', line: 7 },
];

describe('a batch file', () => {
  it.each([
    ['as it is', PLAIN],
    ['with CRLF and a byte-order mark', Buffer.from(`\ufeff${PLAIN.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
    ['with tabs and stray spaces', PLAIN.replace(/ (?=[0-9d])/g, '\t').replaceAll('\n', ' \n\u00a0')],
    ['with prefixes and commas', PLAIN.replace('36 0B 08', '0x36, 0X0b, 0x8')],
    [
      'with comments after commands',
      PLAIN.replace('08', '08 # bars').replace('d0', 'd0// status').replace('6 1', '6 1;'),
    ],
    ['with a unit', PLAIN.replace('delay 1F4', 'DELAY 0.5 S')],
  ])('is read %s', (_, content) => {
    expect(parseScript(content)).toEqual(STEPS);
  });

  it.each([
    ['W 36 0G', /Line 2: "0G" is not a byte/],
    ['W 36 0500', /"0500" is not a byte/],
    ['W 36', /at least one byte/],
    ['R 36', /an address and a count/],
    ['delay', /lacks a time/],
    ['delay -5', /is not a time/],
    ['delay 4000 s', /an hour at most/],
    ['DISP_MODE: 0x03', /"DISP_MODE:" is unknown/],
  ])('is refused for the line %j', (line, message) => {
    expect(() => parseScript(`# first\n${line}`)).toThrow(message);
  });

  it('is read or refused, whatever it holds', () => {
    const word = fc.oneof(fc.constantFrom('W', 'r', 'delay', 'echo', '36', '\n', '#', 'ms'), fc.string());
    fc.assert(
      fc.property(fc.array(word), (words) => {
        try {
          expect(parseScript(words.join(' ')).every(({ line }) => line > 0)).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(MicromirrorError);
        }
      }),
    );
  });
});
