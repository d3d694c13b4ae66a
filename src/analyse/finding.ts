// The report, as `analyse -f json` prints it. Every name here is a promise to programs.

/** In the order of their MSBuild codes, from SQLPP001. New rules go at the end. */
export const RULE_NAMES = [
  "recursive-include",
  "cartesian-explosion",
  "n-plus-one",
  "duplicate-query",
  "redundant-join",
  "too-many-joins",
  "oversized-sql",
  "slow-query",
] as const;

/** Worst first. */
export const SEVERITIES = ["error", "warning", "info"] as const;

export type RuleName = (typeof RULE_NAMES)[number];
export type Severity = (typeof SEVERITIES)[number];
export type Confidence = "certain" | "likely" | "possible";

/** A number, or its digits as a string where a number would round it: past 2^53. */
export type RowCount = number | string;

/** Counted over whole tables, without the query's filters. */
export interface Measured {
  readonly singleQueryRows: RowCount;
  readonly splitQueryRows: RowCount;
  readonly worstRootRows: RowCount;
  /** The longest walk that the data allows, apart from any cycle. */
  readonly dataDepth?: number;
  readonly dataHasCycle?: boolean;
  /** In place of those two where a row leads to many and is led to by many: the data was followed this far. */
  readonly dataDepthAtLeast?: number;
}

export interface Finding {
  readonly rule: RuleName;
  readonly severity: Severity;
  readonly confidence: Confidence;
  readonly file: string;
  /** Where the SQL starts in the capture. */
  readonly line: number;
  /** How often this shape of query ran. */
  readonly count: number;
  readonly tables: readonly string[];
  /** For `recursive-include`: how often the relationship is walked. */
  readonly depth?: number;
  readonly message: string;
  readonly fix: string;
  /** The longest logged time. */
  readonly worstMs?: number;
  /** TagWith text. */
  readonly tag?: string;
  readonly callSite?: string;
  /** The statement was cut off, so there may be more to it. */
  readonly partial?: true;
  readonly measured?: Measured;
  /** Why `--measure` gave no figures. */
  readonly unmeasured?: string;
}

export interface Report {
  /** Executions, the unreadable ones included. */
  readonly statements: number;
  readonly unreadable: number;
  /** Worst first. */
  readonly findings: readonly Finding[];
}

export function isAtLeast(severity: Severity, least: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(least);
}
