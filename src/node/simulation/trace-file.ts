import { open } from 'node:fs/promises';
import type { Projector } from '../../model/projector.js';
import { VcdEncoder } from '../../model/trace/vcd.js';
import { writing } from '../files/file-errors.js';

const CHUNK_CHARACTERS = 1 << 16;

async function record<Result>(
  append: (text: string) => Promise<void>,
  projector: Projector,
  run: () => Promise<Result>,
): Promise<Result> {
  const encoder = new VcdEncoder(projector.signals, projector.device.id);
  let isDue = false;
  const flush = (): Promise<void> => {
    isDue = false;
    return append(encoder.take());
  };
  projector.signals.listen((edge) => {
    encoder.add(edge);
    if (isDue || encoder.length < CHUNK_CHARACTERS) return;
    isDue = true;
    projector.after(0, flush);
  });
  const result = await run();
  await append(encoder.finish(projector.nowUs));
  return result;
}

/** Writes the signals as a VCD file while `run` runs. Simulated time waits for the disk, and an error names `shownPath`. */
export async function withTrace<Result>(
  { path, shownPath }: { path: string; shownPath: string },
  projector: Projector,
  run: () => Promise<Result>,
): Promise<Result> {
  const file = await writing(shownPath, open(path, 'wx'));
  const append = (text: string): Promise<void> => writing(shownPath, file.appendFile(text));
  return record(append, projector, run).finally(() => writing(shownPath, file.close()));
}
