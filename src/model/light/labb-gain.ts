import { createEngine } from '../../pipeline/engine.js';
import { LUMA_WEIGHTS, type Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { unslice } from '../../pipeline/unslice.js';

/** LABB runs before scaling, so a small picture has the same average as a large one. */
const THUMBNAIL = { device: '64x36', fit: 'stretch', filter: 'area', degamma: 'none', dither: 'none' } as const;

/** The average picture level after LABB over that before it, as TI's guide DLPU081B defines the gain. */
export async function labbGain(frame: Frame, { labb, crop, matrix, range }: ResolvedOptions): Promise<number> {
  const levelAt = async (strength: number): Promise<number> => {
    const engine = await createEngine({ ...THUMBNAIL, crop, matrix, range, labb: strength });
    const [{ data }] = await unslice(engine.convert(frame));
    return [...data].reduce((sum, code, i) => sum + code * LUMA_WEIGHTS.bt709[i % 3], 0);
  };
  const before = await levelAt(0);
  return before > 0 ? Math.max(1, (await levelAt(labb)) / before) : 1;
}
