import type { Pointer } from '../../wasm/workspace.js';
import { toneMapped } from '../color/hdr.js';
import { colorSteps, withColorSteps } from '../color/steps.js';
import type { MirrorCodes } from '../geometry/to-mirrors.js';
import { isHdr, type ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, DEEP_WHITE, LIGHT_WHITE, lineBytesOf, type Rows } from '../rows.js';
import { hasAdaptiveGain, measureGains } from './caic.js';
import { degammaCurves } from './curves.js';
import { asThreeLines, createLookUp, fixedLookUp, lightTable, lookedUp } from './degamma.js';
import { dithered, type FineLevels } from './dither.js';
import { evened, evensLight } from './even-light.js';

/** The depth that levels are made at. Undithered patterns are made at 8 bits, and keep the top ones when sliced. */
export function levelDepth({ mode, dither, depth }: ResolvedOptions): number {
  return mode === 'pattern' && dither === 'none' ? 8 : depth;
}

/** Whether an 8-bit code is its own level. */
export function keepsCodes(options: ResolvedOptions, isGrey = false): boolean {
  const isLinear = options.degamma === 'none' && !hasAdaptiveGain(options) && colorSteps(options, isGrey).length === 0;
  return isLinear && !evensLight(options) && levelDepth(options) === 8;
}

/** Linear light times a gain, as levels with eight fraction bits, of which `white` is the top. */
function amplify(plan: Plan, light: Pointer, target: Pointer, count: number, gain: number, white: number): void {
  const factor = (gain * white) / LIGHT_WHITE;
  const shift = Math.floor(Math.log2(65535 / factor));
  plan.kernels.scaleSamples(light, target, count, Math.round(factor * 2 ** shift), shift, white);
}

/** `sourceWhite` is full light in the rows that come in. */
function amplified(plan: Plan, light: Rows, gains: number[], white: number, sourceWhite = LIGHT_WHITE): Rows {
  const scale = LIGHT_WHITE / sourceWhite;
  const lineBytes = lineBytesOf(light);
  return computedRows(plan, light, (y, target) => {
    const row = light.read(y);
    gains.forEach((gain, i) =>
      amplify(plan, row + i * lineBytes, target + i * lineBytes, light.width, gain * scale, white),
    );
  });
}

/** With nothing between degamma and a gain, the gain is found from the codes and costs only a new table. */
function withGainInTable(
  plan: Plan,
  { corners, litShare }: MirrorCodes,
  table: Uint16Array,
  white: number,
): FineLevels {
  const gains = new Array<number>(corners[0].channels).fill(1);
  const stored = measureGains(plan, corners, litShare, (code) => table[code], gains);
  const [light, levels] = [plan.workspace.put(table), plan.workspace.allocate(table.byteLength)];
  const lookUps = gains.map(() => createLookUp(plan, corners[0].sampleBytes));
  plan.onStart(() =>
    gains.forEach((gain, channel) => {
      amplify(plan, light, levels, table.length, gain, white);
      lookUps[channel].load(levels);
    }),
  );
  return { pictures: stored, lookUps };
}

/** CAIC, if it is on, and the scaling of light to levels. */
function withGainOnLight(plan: Plan, linear: Rows[], litShare: number, white: number): FineLevels {
  const isAdaptive = hasAdaptiveGain(plan.options);
  const gains = new Array<number>(linear[0].channels).fill(1);
  const light = isAdaptive ? measureGains(plan, linear, litShare, (value) => value, gains) : linear;
  const isScaled = isAdaptive || white !== LIGHT_WHITE;
  return { pictures: isScaled ? light.map((each) => amplified(plan, each, gains, white)) : light };
}

/** Tone mapping, which takes the place of degamma, and colour. */
function hdrLight(plan: Plan, codes: Rows[]): Rows[] {
  return withColorSteps(plan, toneMapped(plan, codes), colorSteps(plan.options));
}

/** Degamma, colour and CAIC. */
function fineLevels(plan: Plan, codes: MirrorCodes, white: number): FineLevels {
  const { options } = plan;
  const { litShare } = codes;
  if (isHdr(options)) return withGainOnLight(plan, hdrLight(plan, codes.corners), litShare, white);
  const curves = degammaCurves(options);
  const corners = curves.length === 1 ? codes.corners : codes.corners.map((each) => asThreeLines(plan, each));
  const { sampleBytes } = corners[0];
  const steps = colorSteps(options, corners[0].channels === 1);
  const isAdaptive = hasAdaptiveGain(options);
  const tables = curves.map((curve) =>
    lightTable(curve, sampleBytes, isAdaptive || steps.length > 0 ? LIGHT_WHITE : white),
  );
  const [table] = tables;
  const neverFalls = (): boolean => table.every((light, code) => code === 0 || light >= table[code - 1]);
  if (steps.length === 0 && isAdaptive && tables.length === 1 && neverFalls())
    return withGainInTable(plan, codes, table, white);
  const lookUps = tables.map((each) => fixedLookUp(plan, sampleBytes, each));
  if (steps.length === 0 && !isAdaptive) return { pictures: corners, lookUps };

  const linear = corners.map((picture) => lookedUp(plan, picture, lookUps));
  return withGainOnLight(plan, withColorSteps(plan, linear, steps), litShare, white);
}

/** From each mirror's code to its level, as a byte. */
export function toLevels(plan: Plan, codes: MirrorCodes): Rows[] {
  const { sampleBytes, channels } = codes.corners[0];
  if (sampleBytes === 1 && keepsCodes(plan.options, channels === 1)) return codes.corners;
  const white = (2 ** levelDepth(plan.options) - 1) * 256;
  if (!evensLight(plan.options)) return dithered(plan, fineLevels(plan, codes, white));
  const { pictures, lookUps } = fineLevels(plan, codes, LIGHT_WHITE);
  const light = lookUps ? pictures.map((picture) => lookedUp(plan, picture, lookUps)) : pictures;
  return dithered(plan, { pictures: evened(plan, light, white) });
}

/** Degamma and colour, for a picture that is to be scaled in light. Scalers take `DEEP_WHITE` as full light. */
export function toDeepLight(plan: Plan, codes: Rows): Rows {
  const toDeep = ([light]: Rows[]): Rows =>
    amplified(plan, light, new Array<number>(light.channels).fill(1), DEEP_WHITE);
  if (isHdr(plan.options)) return toDeep(hdrLight(plan, [codes]));
  const curves = degammaCurves(plan.options);
  const steps = colorSteps(plan.options, codes.channels === 1);
  const tables = curves.map((curve) =>
    lightTable(curve, codes.sampleBytes, steps.length > 0 ? LIGHT_WHITE : DEEP_WHITE),
  );
  const lookUps = tables.map((table) => fixedLookUp(plan, codes.sampleBytes, table));
  const linear = lookedUp(plan, curves.length === 1 ? codes : asThreeLines(plan, codes), lookUps);
  return steps.length === 0 ? linear : toDeep(withColorSteps(plan, [linear], steps));
}

/** From each mirror's share of what `toDeepLight` gave to its level, as a byte. */
export function deepLightToLevels(plan: Plan, { corners, litShare }: MirrorCodes): Rows[] {
  const white = (2 ** levelDepth(plan.options) - 1) * 256;
  const gains = new Array<number>(corners[0].channels).fill(1);
  const lightOf = (sample: number): number => (sample * LIGHT_WHITE) / DEEP_WHITE;
  const light = hasAdaptiveGain(plan.options) ? measureGains(plan, corners, litShare, lightOf, gains) : corners;
  const scaledTo = (top: number): Rows[] => light.map((each) => amplified(plan, each, gains, top, DEEP_WHITE));
  const pictures = evensLight(plan.options) ? evened(plan, scaledTo(LIGHT_WHITE), white) : scaledTo(white);
  return dithered(plan, { pictures });
}
