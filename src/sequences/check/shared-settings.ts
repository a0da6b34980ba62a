// Checks of settings that a controller holds once for many patterns.
import type { Finding, Setting } from '../../ratings/finding.js';
import type { PatternSettings } from '../manifest.js';
import { groupByImage, isTimed, playbackKey, type SequencePlan } from '../plan.js';

export function mismatch(code: string, message: string, source: string, nearest: Setting | null): Finding {
  return { code, status: 'broken', message, value: null, limit: null, unit: '', source, nearest };
}

const COMMANDS = "the controller's commands";

/** For patterns that come in frames. `models` has, for each pattern, the index of the one that it must play like. */
export function checkPlayedAlike(plan: SequencePlan, models: readonly (number | undefined)[], rule: string): Finding[] {
  const { patterns } = plan;
  const findings: Finding[] = [];
  const odd = models.findIndex(
    (model, i) => model === undefined || playbackKey(patterns[i]) !== playbackKey(patterns[model]),
  );
  if (odd >= 0 && isTimed(plan)) {
    const message = `In this mode ${rule}, but pattern ${odd} differs. Pack each kind by itself.`;
    findings.push(mismatch('shared-settings', message, COMMANDS, null));
  }
  if (patterns.some(({ trigger }) => trigger !== 'internal')) {
    const message = 'In this mode patterns follow the frames, and cannot wait for a trigger.';
    findings.push(mismatch('trigger', message, COMMANDS, { trigger: 'internal' }));
  }
  return findings;
}

/** For a controller that plays every streamed frame by one table. */
export function checkFramesAlike(plan: SequencePlan): Finding[] {
  const frames = groupByImage(plan.patterns);
  const models = frames.flatMap((frame) => frame.map((_, place) => frames[0][place]));
  return checkPlayedAlike(plan, models, 'every frame plays as the first does');
}

/** For a controller whose trigger input is set once for a whole sequence. */
export function checkOneTrigger(patterns: readonly PatternSettings[]): Finding[] {
  const triggers = [...new Set(patterns.map(({ trigger }) => trigger))];
  if (triggers.length <= 1) return [];
  const message = `The trigger input is set once for a sequence, but this one has ${triggers.join(' and ')}.`;
  return [mismatch('trigger', message, COMMANDS, { trigger: triggers[0] })];
}
