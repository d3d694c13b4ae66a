import type { CapturedCommand } from "./capture/command.js";
import { type Finding, type Measured, RULE_NAMES, type RuleName, SEVERITIES } from "./finding.js";
import type { JoinNode } from "./joins/tree.js";
import { detached, Recent } from "./recent.js";
import type { Verdict } from "./rules/rule.js";

/** The executions of one shape. */
export interface Tally {
  count: number;
  worstMs?: number;
  entries?: Map<RuleName, Entry>;
}

/** Children for each row of the parent table. */
export interface FanOut {
  readonly average: number;
  readonly largest: bigint;
}

export type Measurement =
  { readonly measured: Measured; readonly fanOut: ReadonlyMap<JoinNode, FanOut> } | { readonly unmeasured: string };

/** A finding, with what the reports need beyond its JSON. */
export interface Entry {
  readonly rule: RuleName;
  readonly tally: Tally;
  readonly partial: boolean;
  verdict: Verdict;
  where: Pick<Finding, "file" | "line" | "tag" | "callSite">;
  measurement?: Measurement;
}

export interface Sighting {
  readonly shape: string;
  readonly tally: Tally;
  readonly command: CapturedCommand;
  readonly file: string;
  readonly line: number;
  readonly partial: boolean;
}

/** Shapes with no finding yet whose counts are kept, in case they get one. */
const COUNTED_SHAPES = 50_000;
const LONGEST_TAG = 200;

function rank({ severity }: Verdict): number {
  return SEVERITIES.indexOf(severity);
}

/** Keeps one finding for each shape and rule: the worst. */
export class Ledger {
  readonly #entries = new Set<Entry>();
  readonly #withFindings = new Map<string, Tally>();
  readonly #others = new Recent<Tally>(COUNTED_SHAPES);
  #fresh = new Set<Entry>();

  get size(): number {
    return this.#entries.size;
  }

  count(shape: string, elapsedMs: number | undefined): Tally {
    const tally = this.#withFindings.get(shape) ?? this.#others.get(shape) ?? this.#others.set(shape, { count: 0 });
    tally.count++;
    if (elapsedMs !== undefined) tally.worstMs = Math.max(tally.worstMs ?? 0, elapsedMs);
    return tally;
  }

  record(rule: RuleName, verdict: Verdict, { shape, tally, command, file, line, partial }: Sighting): void {
    let entry = tally.entries?.get(rule);
    const graver = entry ? rank(entry.verdict) - rank(verdict) : 1;
    if (entry && (graver || (verdict.weight ?? 0) - (entry.verdict.weight ?? 0)) <= 0) return;
    const { tag, callSite } = command;
    const where = {
      file,
      line: verdict.line ?? line,
      tag: tag && detached(tag.slice(0, LONGEST_TAG)),
      callSite: callSite && detached(callSite),
    };
    if (entry) Object.assign(entry, { verdict, where });
    else {
      entry = { rule, tally, partial, verdict, where };
      tally.entries = (tally.entries ?? new Map()).set(rule, entry);
      this.#withFindings.set(shape, tally);
      this.#entries.add(entry);
    }
    if (graver > 0) this.#fresh.add(entry);
  }

  withdrawGuess(tally: Tally, rule: RuleName): void {
    const entry = tally.entries?.get(rule);
    if (!entry || entry.verdict.confidence === "certain") return;
    tally.entries?.delete(rule);
    this.#entries.delete(entry);
    this.#fresh.delete(entry);
  }

  /** The findings that have appeared, or grown graver, since the last call. */
  takeFresh(): Entry[] {
    const fresh = [...this.#fresh];
    this.#fresh = new Set();
    return worstFirst(fresh);
  }

  all(): Entry[] {
    return worstFirst([...this.#entries]);
  }
}

/** By severity, then with causes before symptoms, as the rules are listed, then by size. */
function worstFirst(entries: readonly Entry[]): Entry[] {
  const size = ({ verdict }: Entry): number => verdict.depth ?? verdict.weight ?? 0;
  return entries.toSorted(
    (a, b) =>
      rank(a.verdict) - rank(b.verdict) ||
      RULE_NAMES.indexOf(a.rule) - RULE_NAMES.indexOf(b.rule) ||
      size(b) - size(a) ||
      b.tally.count - a.tally.count,
  );
}

export function findingOf({ rule, verdict, tally, where, partial, measurement }: Entry): Finding {
  const { severity, confidence, tables, depth, message, fix } = verdict;
  const { file, line, tag, callSite } = where;
  const { count, worstMs } = tally;
  const figures = measurement && ("measured" in measurement ? { measured: measurement.measured } : measurement);
  const fields = {
    rule,
    severity,
    confidence,
    file,
    line,
    count,
    tables: [...tables],
    depth,
    message,
    fix,
    worstMs,
    tag,
    callSite,
  };
  const all = Object.entries({ ...fields, partial: partial || undefined, ...figures });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined)) as unknown as Finding;
}
