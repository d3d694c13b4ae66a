// Turns a parsed statement into join trees. A UNION branch and a grouped subquery are each a tree of their own,
// because their rows do not multiply with those outside.
import { Forest } from "./forest.js";
import { type Relation, Scope, type Traced } from "./scope.js";
import { SelectBuilder, type SelectContext } from "./select-builder.js";
import {
  type ColumnRef,
  type Cte,
  type Query,
  type Select,
  type Source,
  type Statement,
  tableNamed,
} from "./syntax.js";
import type { JoinNode } from "./tree.js";

/** A step that needs a nested query yields the step for it, and `run` resumes it with the result. */
type Step = Generator<Step, Relation | undefined, Relation | undefined>;

/** CTEs that each use the one before twice would double at every step, so repeats stop at this many tables. */
const MOST_REPEATED_NODES = 10_000;

function run(first: Step): void {
  const stack = [first];
  let result: Relation | undefined;
  for (let step = stack.at(-1); step; step = stack.at(-1)) {
    const next = step.next(result);
    result = next.done ? next.value : undefined;
    if (next.done) stack.pop();
    else stack.push(next.value);
  }
}

/** The output names of the columns that make a row of `select` unique, if it groups by plain columns. */
function groupedBy({ groupBy, distinct, items }: Select): string[] | undefined {
  const idOf = (column: ColumnRef | undefined): string => `${column?.owner}\0${column?.folded}`;
  const selected = new Map(items.toReversed().map(({ column, name }) => [idOf(column), name]));
  const names = groupBy
    ? groupBy.map((by) => by && (selected.get(idOf(by)) ?? by.name))
    : items.map(({ name }) => name);
  return (groupBy || distinct) && names.every((name) => name !== undefined) ? names : undefined;
}

class TreeBuilder {
  readonly forest = new Forest();
  readonly #scope = new Scope();
  readonly #ctes: Statement["ctes"];
  readonly #open = new Set<Cte>();
  readonly #used = new Set<Cte>();

  constructor(ctes: Statement["ctes"]) {
    this.#ctes = ctes;
  }

  *query({ selects }: Query, source?: Source): Step {
    const outermost = source === undefined;
    const innerJoined = !outermost && source.join !== "left" && source.join !== "outer-apply";
    const branches: Relation[] = [];
    for (const select of selects) {
      const mark = this.#scope.mark;
      const relation = yield this.#select(select, { outermost, innerJoined, inUnion: selects.length > 1 });
      this.#scope.leave(mark);
      if (relation) branches.push(relation);
    }
    const [select] = selects;
    const [first] = branches;
    if (outermost || !select || !first) return undefined;
    if (selects.length === 1 && !select.groupBy && !select.distinct) return first;

    const names = [...new Set(branches.map(({ root }) => root.table.name))];
    const name = names.slice(0, 3).join(" + ").slice(0, 200);
    const root = this.forest.add(tableNamed(name), undefined, false);
    root.filtered = true;
    if (selects.length === 1) root.uniqueOn = groupedBy(select);
    const correlations = first.correlations?.map((pair) => ({ ...pair, inner: { ...pair.inner, node: root } }));
    return { root, correlations, single: selects.length === 1 && first.single };
  }

  *#select(select: Select, context: SelectContext): Step {
    const builder = new SelectBuilder(select, context, this.forest, this.#scope);
    for (const source of select.sources) {
      const start = this.forest.nextOrder;
      const relation =
        (source.table && !this.#cteOf(source) ? undefined : yield this.#nested(source)) ?? this.#table(source);
      const alias = source.alias ?? source.table?.name;
      if (alias !== undefined) this.#scope.define(alias, relation);
      builder.add(source, relation, start);
    }
    return builder.finish();
  }

  #cteOf({ table }: Source): Cte | undefined {
    return this.#ctes.size > 0 && table && table.schema === undefined
      ? this.#ctes.get(table.name.toLowerCase())
      : undefined;
  }

  #table(source: Source): Relation {
    const stored = source.stored && !this.#cteOf(source);
    const root = this.forest.add(source.table ?? tableNamed(source.alias ?? "subquery"), source.alias, stored);
    // A SELECT with no FROM has one row.
    return { root, single: source.query?.selects.length === 1 };
  }

  *#nested(source: Source): Step {
    if (source.query) return yield this.query(source.query, source);
    if (source.group) return yield this.#select(source.group, { outermost: false, innerJoined: false, inUnion: false });
    const cte = this.#cteOf(source);
    if (!cte || cte.recursive || this.#open.has(cte)) return undefined;
    if (this.#used.has(cte) && this.forest.nextOrder > MOST_REPEATED_NODES) return undefined;
    this.#used.add(cte);
    this.#open.add(cte);
    const relation = yield this.query(cte.query, source);
    this.#open.delete(cte);
    return relation && renamed(relation, cte);
  }
}

/** `WITH name (a, b) AS` names the columns by position. */
function renamed(relation: Relation, { columns, query }: Cte): Relation {
  if (!columns || !relation.outputs) return relation;
  const outputs = new Map<string, Traced>();
  query.selects[0]?.items.forEach(({ name }, index) => {
    const traced = relation.outputs?.get(name?.toLowerCase() ?? "");
    outputs.set(columns[index]?.toLowerCase() ?? "", traced ?? "computed");
  });
  return { ...relation, outputs };
}

/** The root of each tree. */
export function buildTrees(statement: Statement): JoinNode[] {
  const builder = new TreeBuilder(statement.ctes);
  run(builder.query(statement.query));
  return builder.forest.finish();
}
