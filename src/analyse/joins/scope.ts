// Traces a column back through aliases and derived tables to the table that it comes from.
import type { ColumnRef } from "./syntax.js";
import type { JoinNode } from "./tree.js";

export interface Origin {
  readonly node: JoinNode;
  readonly column: string;
}

/** An equality between a column inside a derived table and one outside it, as APPLY has. */
export interface Pair {
  readonly inner: Origin;
  readonly outer: Origin;
  readonly nullSafe: boolean;
}

/** `rank` is a ROW_NUMBER(), and `computed` any other expression. */
export type Traced = Origin | "rank" | "computed";

/** What an alias stands for. */
export interface Relation {
  readonly root: JoinNode;
  /** By lower-case name. Absent for a table, which has whatever column is asked of it. */
  readonly outputs?: Map<string, Traced>;
  /** The relations that `*` passes through. */
  readonly stars?: readonly Relation[];
  readonly correlations?: readonly Pair[];
  readonly single?: boolean;
}

export function isOrigin(traced: Traced | undefined): traced is Origin {
  return typeof traced === "object";
}

function columnOf(relation: Relation, { name, folded: key }: ColumnRef): Traced | undefined {
  if (!relation.outputs) return { node: relation.root, column: name };
  const known = relation.outputs.get(key);
  if (known) return known;
  let at: Relation | undefined = relation;
  while (at?.outputs && !at.outputs.has(key)) at = at.stars?.find((star) => star.outputs?.has(key)) ?? at.stars?.[0];
  const traced = at && (at.outputs?.get(key) ?? { node: at.root, column: name });
  // Remembering it keeps a tower of `SELECT *` linear.
  if (traced) relation.outputs.set(key, traced);
  return traced;
}

/** The aliases in sight. An inner one hides an outer one of the same name until its SELECT ends. */
export class Scope {
  readonly #relations = new Map<string, Relation[]>();
  readonly #defined: string[] = [];

  get mark(): number {
    return this.#defined.length;
  }

  define(alias: string, relation: Relation): void {
    const key = alias.toLowerCase();
    const stack = this.#relations.get(key);
    if (stack) stack.push(relation);
    else this.#relations.set(key, [relation]);
    this.#defined.push(key);
  }

  leave(mark: number): void {
    for (const key of this.#defined.splice(mark)) this.#relations.get(key)?.pop();
  }

  relation(alias: string): Relation | undefined {
    const stack = this.#relations.get(alias);
    return stack?.[stack.length - 1];
  }

  /** A column with no alias is looked for in `fallback`. */
  trace(column: ColumnRef, fallback: Relation | undefined): Traced | undefined {
    const relation = column.owner === undefined ? fallback : this.relation(column.owner);
    return relation && columnOf(relation, column);
  }
}
