import { stat } from 'node:fs/promises';
import { MicromirrorError } from '../../common/errors.js';
import { ownFilesIn } from '../files/own-files.js';
import { STANDARD_STREAM, type ConvertSettings } from './convert-settings.js';
import { Sources } from './sources.js';

/**
 * Where `force` is about to delete an earlier run, opens every later input file and reads its header. The first input
 * needs no check, since nothing is deleted until its first frame is written. A pipe can be opened only once.
 */
export async function checkInputsBeforeForce(paths: readonly string[], settings: ConvertSettings): Promise<void> {
  const { out, force, resume, keepGoing } = settings;
  if (!force || resume || keepGoing || paths.length < 2 || (await ownFilesIn(out)).size === 0) return;
  for (const path of paths.slice(1)) {
    if (path === STANDARD_STREAM || !(await stat(path).catch(() => undefined))?.isFile()) continue;
    for await (const { content } of new Sources([path], settings)) {
      if (content instanceof MicromirrorError) throw content;
      break;
    }
  }
}
