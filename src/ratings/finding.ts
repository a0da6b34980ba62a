import type { Limit } from '../devices/limit.js';

/** Options to change, under their library names. */
export type Setting = Readonly<Record<string, number | string | boolean>>;

/** One figure held against one limit. */
export interface Finding {
  /** Stable across releases, such as "min-exposure". */
  readonly code: string;
  readonly status: 'ok' | 'warning' | 'broken' | 'unchecked';
  /** A sentence or two with the value and the limit. */
  readonly message: string;
  readonly value: number | null;
  /** Null where it is unknown. */
  readonly limit: number | null;
  readonly unit: string;
  /** Where the limit comes from. */
  readonly source: string;
  /** The nearest setting that works, for a warning or a broken limit. */
  readonly nearest: Setting | null;
}

/** All the findings of a check. */
export interface CheckReport {
  /** False if any limit is broken. */
  readonly ok: boolean;
  readonly findings: readonly Finding[];
  /** What was assumed or lost in reading the patterns, if anything. */
  readonly notices?: readonly string[];
}

export interface Comparison {
  readonly code: string;
  /** Completes "... is 12 µs", such as "The exposure". */
  readonly subject: string;
  readonly value: number;
  readonly limit: Limit;
  readonly unit: string;
  readonly nearest?: Setting;
  /** What a miss counts as. The default is broken. */
  readonly miss?: 'warning' | 'broken';
  /** A sentence to add after a miss. */
  readonly advice?: string;
}

export function quantity(value: number, unit: string): string {
  return `${Number(value.toFixed(2))} ${unit}`.trim();
}

function compare(comparison: Comparison, isMet: boolean, bound: string): Finding {
  const { code, subject, value, limit, unit, nearest, miss = 'broken', advice } = comparison;
  const message = `${subject} is ${quantity(value, unit)}; the ${bound} is ${quantity(limit.value, unit)}.`;
  return {
    code,
    status: isMet ? 'ok' : miss,
    message: isMet || !advice ? message : `${message} ${advice}`,
    value,
    limit: limit.value,
    unit,
    source: limit.source,
    nearest: isMet ? null : (nearest ?? null),
  };
}

export function atLeast(comparison: Comparison): Finding {
  return compare(comparison, comparison.value >= comparison.limit.value, 'minimum');
}

export function atMost(comparison: Comparison): Finding {
  return compare(comparison, comparison.value <= comparison.limit.value, 'maximum');
}

/** For a limit that we do not know, or a figure that was not given. */
export function unchecked(code: string, message: string): Finding {
  return { code, status: 'unchecked', message, value: null, limit: null, unit: '', source: '', nearest: null };
}

export function toReport(findings: readonly Finding[]): CheckReport {
  return { ok: findings.every((finding) => finding.status !== 'broken'), findings };
}

/** Puts notices in front of any that a report has. */
export function withReportNotices(report: CheckReport, notices: readonly string[]): CheckReport {
  return notices.length > 0 ? { ...report, notices: [...notices, ...(report.notices ?? [])] } : report;
}

/** The message, the source and the cure, with option names in backticks. */
export function describeFinding({ message, source, nearest }: Finding): string {
  const settings = Object.entries(nearest ?? {}).map(([name, value]) =>
    name === 'count' ? `${value} patterns` : `\`${name}\` ${value}`,
  );
  const cure = settings.length > 0 ? ` Nearest setting that works: ${settings.join(' ')}.` : '';
  return `${message}${source ? ` Source: ${source}.` : ''}${cure}`;
}
