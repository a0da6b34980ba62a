import { describeFinding, type Finding } from '../ratings/finding.js';

const LABELS = { broken: 'BROKEN', warning: 'warning', ok: 'ok', unchecked: 'unchecked' };
const LABEL_COLUMNS = 11;

/** A line for each finding, the gravest first. Option names are still in backticks. */
export function findingLines(findings: readonly Finding[]): string[] {
  return Object.entries(LABELS).flatMap(([status, label]) =>
    findings
      .filter((each) => each.status === status)
      .map((each) => label.padEnd(LABEL_COLUMNS) + describeFinding(each)),
  );
}
