// Globs as a shell expands them. The usual libraries pass over links that lead nowhere and folders that they cannot
// read, and take {1..12} for a class of characters; each of those loses frames.
import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { sortNaturally } from '../../common/natural-order.js';
import { isMissing, readError, reading } from './file-errors.js';

const MAX_ALTERNATIVES = 100_000;
const WILDCARD = /(?<!\\)[*?[]/;
const RANGE = /\{(-?\d+\.\.-?\d+|[a-z]\.\.[a-z])(\.\.-?\d+)?\}/i;

type Matcher = (name: string) => boolean;

/** A step of a pattern: a name, a test of names, or any depth of folders. */
type Step = string | Matcher | null;

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

async function* walk(path: string, steps: readonly Step[], above: readonly string[] = []): AsyncGenerator<string> {
  if (steps.length === 0) return yield path;
  const [step, ...rest] = steps;
  if (typeof step === 'string') {
    const exact = await lstat(join(path, step)).catch((cause: unknown) => {
      if (!isMissing(cause)) throw readError(join(path, step), cause);
    });
    const isSame: Matcher = (name) => name.toLowerCase() === step.toLowerCase();
    if (!exact) yield* walk(path, [isSame, ...rest]);
    else if (rest.length === 0 || !exact.isFile()) yield* walk(join(path, step), rest);
    return;
  }
  const entries = await reading(path, readdir(path, { withFileTypes: true }));
  if (step === null) {
    // A link may lead back to a folder above it.
    const real = await reading(path, realpath(path));
    if (above.includes(real)) return;
    yield* walk(path, rest);
    for (const { name } of entries.filter((entry) => !entry.isFile() && !entry.name.startsWith('.'))) {
      if (await isFolder(join(path, name))) yield* walk(join(path, name), steps, [...above, real]);
    }
    return;
  }
  for (const entry of entries.filter(({ name }) => step(name))) {
    const match = join(path, entry.name);
    if (rest.length === 0 || (!entry.isFile() && (await reading(match, stat(match))).isDirectory()))
      yield* walk(match, rest);
  }
}

async function stepsOf(pattern: string): Promise<Step[]> {
  const { default: picomatch } = await import('picomatch');
  const parts = pattern.replace(/(^|\/)\*\*$/, '$1**/*').split('/');
  return parts.filter(Boolean).map((part) => {
    if (part === '**') return null;
    if (!WILDCARD.test(part)) return part.replace(/\\(.)/g, '$1');
    // As in a shell, "shot (1)" is only a name.
    const options = { nocase: true, posix: true, nobrace: true, noextglob: true, nonegate: true };
    const matches = picomatch(part.replace(/(?<!\\)[()|]/g, '\\$&'), options);
    return (name) => matches(name);
  });
}

/**
 * The files, or the folders, that a pattern matches, in natural order unless a range alone counts them off.
 * No match is an error, and so is a gap in such a range. `onMissing` hears of any other name in braces that is missing.
 */
export async function expandGlob(
  pattern: string,
  kind: 'file' | 'folder' = 'file',
  onMissing?: (path: string) => void,
): Promise<string[]> {
  // The longest folder that exists is taken as written, whatever brackets its name has.
  let folder = dirname(pattern);
  while (folder !== dirname(folder) && !(await stat(folder).catch(() => undefined))) folder = dirname(folder);
  const relative = (folder === '.' ? pattern : pattern.slice(folder.length)).replaceAll(sep, '/').replace(/^\/+/, '');
  if (!/[*?[{]/.test(relative)) throw readError(pattern, { code: 'ENOENT' });
  const { expand } = await import('brace-expansion');
  const alternatives = expand(relative, {
    max: MAX_ALTERNATIVES + 1,
    maxLength: (MAX_ALTERNATIVES + 1) * relative.length * 2,
  });
  if (alternatives.length > MAX_ALTERNATIVES) {
    throw new MicromirrorError(
      'TOO_LARGE',
      `${pattern} stands for over ${MAX_ALTERNATIVES} names. Use * in place of braces.`,
    );
  }

  const isCounted = RANGE.test(relative) && !WILDCARD.test(relative);
  const matches = new Set<string>();
  for (const alternative of alternatives) {
    let isFound = false;
    for await (const path of walk(folder, await stepsOf(alternative))) {
      isFound = true;
      if ((await isFolder(path)) === (kind === 'folder')) matches.add(path);
    }
    if (isFound || WILDCARD.test(alternative)) continue;
    if (isCounted) throw readError(join(folder, alternative), { code: 'ENOENT' });
    onMissing?.(join(folder, alternative));
  }
  if (matches.size === 0)
    throw new MicromirrorError('FILE_NOT_FOUND', `No ${kind} matches ${pattern}. Check the pattern.`);
  return isCounted ? [...matches] : sortNaturally([...matches]);
}
