// Checks a sequence of very many like patterns without building all of it.
import { atMost, type Finding } from '../../ratings/finding.js';
import type { PatternSettings } from '../manifest.js';
import { groupByImage, type SequencePlan } from '../plan.js';
import { countOfSteps } from '../sequence.js';

export interface Run {
  readonly settings: PatternSettings;
  readonly count: number;
}

/** More patterns than any board stores. A DLPC347x, with 128 sets of 64, comes nearest. */
const SAMPLE_PATTERNS = 10_000;
/** The limits on how much a board stores. */
const CAPACITY_CODES = ['table-entries', 'memory', 'images'];
/** Findings whose figures would be those of the sample, and not of the whole. */
const SAMPLE_CODES = [...CAPACITY_CODES, 'flash-load'];

function firstPatterns(runs: readonly Run[], most: number): PatternSettings[] {
  const patterns: PatternSettings[] = [];
  for (const { settings, count } of runs) {
    for (let i = 0; i < count && patterns.length < most; i++) patterns.push(settings);
  }
  return patterns;
}

/** Puts one finding on the whole count in the place of those on a sample's use of the board's memory. */
function withWholeCount(findings: readonly Finding[], exceeded: readonly Finding[], count: number): Finding[] {
  const fitting = exceeded.map(({ nearest }) => Number(nearest?.count));
  const most = Math.min(...fitting);
  const { code, source } = exceeded[fitting.indexOf(most)];
  const limit = { value: most, source };
  const whole = atMost({
    code,
    subject: 'The number of patterns',
    value: count,
    limit,
    unit: '',
    nearest: { count: most },
  });
  return [...findings.filter((each) => each.nearest?.count === undefined && !SAMPLE_CODES.includes(each.code)), whole];
}

export function checkLongRuns(
  runs: readonly Run[],
  plan: (patterns: readonly PatternSettings[]) => SequencePlan,
  check: (plan: SequencePlan) => Finding[],
): Finding[] {
  const count = countOfSteps(runs);
  const findings = check(plan(firstPatterns(runs, SAMPLE_PATTERNS)));
  if (count <= SAMPLE_PATTERNS) return findings;
  const exceeded = findings.filter(({ code, status }) => status === 'broken' && CAPACITY_CODES.includes(code));
  if (exceeded.length > 0) return withWholeCount(findings, exceeded, count);

  // The board does not store them, so any number will do. The frames of the last run are alike, and most can go.
  const last = runs[runs.length - 1];
  const perFrame = groupByImage(plan(firstPatterns([last], SAMPLE_PATTERNS)).patterns)[0].length;
  const spareFrames = Math.max(0, Math.floor((last.count - SAMPLE_PATTERNS) / perFrame));
  return check(plan(firstPatterns(runs, count - spareFrames * perFrame)));
}
