import { parseArgs } from 'node:util';
import { checkOption, flagOf, invalidOption, type OptionTable } from '../common/option-table.js';
import { didYouMean } from './suggest.js';

export interface ParsedArguments {
  readonly inputs: string[];
  readonly options: Record<string, unknown>;
}

export function withFlags(table: OptionTable, message: string): string {
  return message.replace(/`(\w+)`/g, (quoted, name: string) => (Object.hasOwn(table, name) ? flagOf(name) : quoted));
}

function parseFlag(table: OptionTable, flag: string, text: string | undefined): [name: string, value: unknown] {
  const names = Object.keys(table);
  const name = names.find((known) => flagOf(known) === flag);
  if (name === undefined) {
    const negated = names.find((known) => !table[known].placeholder && flagOf(known).replace('--', '--no-') === flag);
    if (negated && text === undefined) return [negated, false];
    const flags = names.map(flagOf);
    throw invalidOption(`Unknown option ${flag}.${didYouMean(flag, flags)} The options are: ${flags.join(', ')}.`);
  }

  const spec = table[name];
  if (!spec.placeholder) {
    if (text === undefined || text === 'true' || text === 'false') return [name, text !== 'false'];
    throw invalidOption(`${flag} takes no value. Write ${flag} or ${flag.replace('--', '--no-')}.`);
  }
  if (text === undefined || text.startsWith('--')) throw invalidOption(`${flag} needs a value: ${spec.expected}.`);
  return [name, checkOption(name, spec, spec.fromText ? spec.fromText(text) : text, text)];
}

export function parseArguments(table: OptionTable, args: string[]): ParsedArguments {
  const takingValues = Object.keys(table).filter((name) => table[name].placeholder);
  // No flag has one dash and an extension, so such a word is a file's name.
  const isValue = (index: number): boolean => takingValues.some((name) => flagOf(name) === args[index - 1]);
  const guarded = args.map((arg, index) => (/^-[^-].*\.\w+$/.test(arg) && !isValue(index) ? `./${arg}` : arg));
  // Not strict, so that negative numbers pass as values and the messages are ours.
  const { tokens, positionals } = parseArgs({
    args: guarded,
    options: Object.fromEntries(takingValues.map((name) => [flagOf(name).slice(2), { type: 'string' }])),
    strict: false,
    tokens: true,
  });
  const flags = tokens.filter((token) => token.kind === 'option');
  return {
    inputs: positionals,
    options: Object.fromEntries(flags.map(({ rawName, value }) => parseFlag(table, rawName, value))),
  };
}
