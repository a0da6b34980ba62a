import { createScanner } from 'jsonc-parser';
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { asBytes, latin1, unsupported, type FileBytes } from '../../common/bytes.js';
import { describeValue } from '../../common/option-table.js';

const MAX_JSON_DEPTH = 64;

/** Without a byte-order mark, UTF-16 shows in the zero half of each Latin character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 256);
  const zeros = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > start.length / 4) return 'utf-16le';
  return zeros(0) > start.length / 4 ? 'utf-16be' : undefined;
}

function decodeCharacters(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes).replace(/^\xef\xbb\xbf/, '');
  }
}

/** Reads UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. Every kind of line end becomes \n. */
export function decodeText(content: FileBytes | string): string {
  const text = typeof content === 'string' ? content : decodeCharacters(asBytes(content));
  if (typeof content !== 'string' && latin1(asBytes(content), 0, 4) === 'PK\x03\x04') {
    throw unsupported('This is a workbook or a zip archive, not a text file. Save it as CSV or plain text.');
  }
  if (text.includes('\0')) throw unsupported('This is not text in UTF-8 or UTF-16. Save it as plain text in UTF-8.');
  const lines = text.replace(/^\ufeff+/, '').replace(/\r\r?\n|\r/g, '\n');
  // DOS tools end a file with Ctrl-Z.
  return lines.endsWith('\x1a') ? lines.slice(0, -1) : lines;
}

/**
 * Turns comments, last commas and no-break spaces outside strings into spaces, so that JSON.parse can read the rest.
 * Every position stays where it was, so an error still points into the user's file.
 */
function strictJson(text: string): string {
  const scanner = createScanner(text);
  const tokens: string[] = [];
  let lastSignificant = -1;
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    let token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (token.startsWith('//') || token.startsWith('/*')) token = token.replace(/[^\n]/g, ' ');
    else if (!token.startsWith('"')) token = token.replaceAll('\u00a0', ' ');
    if ((token === ']' || token === '}') && tokens[lastSignificant] === ',') tokens[lastSignificant] = ' ';
    if (token.trim() !== '') lastSignificant = tokens.length;
    tokens.push(token);
  }
  return tokens.join('');
}

function jsonFault(text: string, error: unknown): string {
  const message = messageOf(error);
  const position = / (?:in JSON )?at position (\d+).*/.exec(message);
  if (!position) return message.replace(/ is not valid JSON$/, '').replace(/\s+/g, ' ');
  const lines = text.slice(0, Number(position[1])).split('\n');
  return `${message.slice(0, position.index)} at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

function jsonCure(text: string, fault: string): string {
  if (/[{,:]\s*['\u2018\u2019\u201c\u201d\u201e]/.test(text)) return 'Put names and text in straight double quotes.';
  return /escape/i.test(fault) ? 'Write each backslash twice, or use / in paths.' : 'Mend it in a text editor.';
}

function parseStrictJson(text: string): unknown {
  if (text.trim() === '') throw new MicromirrorError('CORRUPT_FILE', 'The file is empty, where JSON is expected.');
  try {
    return JSON.parse(text);
  } catch (cause) {
    const fault = jsonFault(text, cause);
    throw new MicromirrorError('CORRUPT_FILE', `This is not valid JSON: ${fault}. ${jsonCure(text, fault)}`, { cause });
  }
}

/** Refuses what JSON.parse would let through: a key given twice, and nesting that would overflow a later stack. */
function checkStructure(text: string): void {
  const scanner = createScanner(text, true);
  const open: (Set<string> | undefined)[] = [];
  const line = (): number => scanner.getTokenStartLine() + 1;
  let lastText = '';
  let previous = 0;
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const mark = text[scanner.getTokenOffset()];
    if (mark === '"') lastText = scanner.getTokenValue();
    else if (mark === '}' || mark === ']') open.pop();
    else if ((mark === '{' || mark === '[') && open.push(mark === '{' ? new Set() : undefined) > MAX_JSON_DEPTH) {
      throw new MicromirrorError(
        'TOO_LARGE',
        `Line ${line()} nests more than ${MAX_JSON_DEPTH} deep. Check that this is the right file.`,
      );
    } else if (mark === ':') {
      const keys = open.at(-1);
      if (text[previous] === '"' && keys?.has(lastText)) {
        throw new MicromirrorError(
          'CORRUPT_FILE',
          `Line ${line()} gives the key ${describeValue(lastText)} twice. Keep one.`,
        );
      }
      if (text[previous] === '"') keys?.add(lastText);
    }
    previous = scanner.getTokenOffset();
  }
}

/** Parses JSON in any encoding that `decodeText` reads. Comments and a comma after the last item are forgiven. */
export function parseJson(content: FileBytes | string): unknown {
  const given = decodeText(content);
  checkStructure(given);
  try {
    return JSON.parse(given);
  } catch {
    return parseStrictJson(strictJson(given));
  }
}
