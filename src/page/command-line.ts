import { flagOf } from '../common/option-table.js';
import { isChosenFile, type Job, type Settings } from './job.js';

/** For a POSIX shell. */
function quoted(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A name that starts with a hyphen would be taken for a flag. */
function asPath(name: string): string {
  return name.replace(/^-/, './-');
}

function flagText(name: string, value: unknown): string {
  if (isChosenFile(value)) return flagText(name, asPath(value.file.name));
  if (typeof value === 'boolean') return value ? flagOf(name) : flagOf(name).replace('--', '--no-');
  if (typeof value === 'object' && value !== null && 'width' in value) {
    const { x, y, width, height } = value as Settings;
    return flagText(name, [x, y, width, height]);
  }
  return `${flagOf(name)} ${quoted(String(value) || 'none')}`;
}

function command(words: string[], settings: Settings): string {
  const flags = Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : flagText(name, value)));
  return ['micromirror', ...words.map(quoted), ...flags].join(' ');
}

/** The command that writes a job's planes to the folder `planes`. */
export function planesCommand({ source, device, settings }: Job, format: string): string {
  const options = { device, ...settings, format, out: 'planes' };
  if ('kind' in source) return command(['generate', source.kind], options);
  if ('video' in source) return command(['convert', asPath(source.video.name)], options);
  const paths = source.pictures.filter(({ page }) => !page).map(({ path }) => asPath(path));
  return command(['convert', ...paths], options);
}

/** The command that packs that folder. */
export function packCommand(settings: Settings): string {
  return command(['pack', 'planes'], { ...settings, out: 'board' });
}
