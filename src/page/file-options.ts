// Options whose values are files. Settings hold the files themselves, which are read where they are needed.
import { readImage } from '../browser/read-image.js';
import { sourceOf } from '../common/bytes.js';
import { inFile } from '../common/errors.js';
import { detectFormat } from '../formats/images/detect.js';
import { illuminationOfNpy, illuminationOfPicture } from '../formats/images/illumination-map.js';
import { parseJson } from '../formats/text/text.js';
import { checkCalibration } from '../pipeline/geometry/calibration.js';
import { isChosenFile, type Settings } from './job.js';

/** Any other option takes the file's bytes. */
const READERS: Partial<Record<string, (bytes: Uint8Array<ArrayBuffer>, name: string) => unknown>> = {
  calibration: (bytes) => checkCalibration(parseJson(bytes)),
  async illumination(bytes, file) {
    if (detectFormat(bytes) === 'npy') return { ...illuminationOfNpy(sourceOf(bytes)), file };
    const frames = await readImage(new Blob([bytes]), { mode: 'pattern' });
    return { ...illuminationOfPicture(frames[0], frames.length), file };
  },
};

/** The settings as the library takes them. */
export async function withFilesRead(settings: Settings): Promise<Settings> {
  const read = { ...settings };
  for (const [name, value] of Object.entries(settings)) {
    if (!isChosenFile(value)) continue;
    try {
      const bytes = new Uint8Array(await value.file.arrayBuffer());
      read[name] = (await READERS[name]?.(bytes, value.file.name)) ?? bytes;
    } catch (error) {
      throw inFile(value.file.name, error);
    }
  }
  return read;
}
