import type { KnownKeys } from "../known-keys.js";
import { buildTrees } from "./build-trees.js";
import { judge } from "./cardinality.js";
import type { Lexeme } from "./lexeme.js";
import { parse } from "./parser.js";
import { digestOf } from "./shape-hash.js";
import { type Style, styleOf } from "./style.js";
import type { Statement, TableName } from "./syntax.js";
import { descend, isCollection, isJoined, type JoinNode, walkId } from "./tree.js";

/** The rows that a query looks up by equality. */
export interface Lookup {
  readonly table: TableName;
  readonly columns: readonly string[];
}

/** What the rules need to know of a statement each time that it runs. */
export interface QueryFacts {
  readonly style: Style;
  readonly partial: boolean;
  readonly tables: readonly string[];
  readonly lookup: Lookup | undefined;
  /** It takes a page: by OFFSET, or by a limit and a key to start after. */
  readonly pages: boolean;
  /** A later statement of EF Core's split query, which repeats the first one's filter. */
  readonly followsSplit: boolean;
}

export interface QueryShape {
  readonly facts: QueryFacts;
  readonly roots: readonly JoinNode[];
  readonly joins: number;
  /** Equal for the first statement of a split query and for a later one, which repeats its joins and adds one. */
  readonly splitId: string | undefined;
}

function lookupOf(nodes: readonly JoinNode[], { selects }: Statement): Lookup | undefined {
  const parameters = new Set<string>();
  for (const { where } of selects)
    for (const { detail, columns } of where) if (detail === "parameter") parameters.add(columns[0]?.name ?? "");
  const candidates = nodes.filter(({ fixed, stored }) => stored && fixed.length > 0);
  const node = candidates.find(({ fixed }) => fixed.some((column) => parameters.has(column))) ?? candidates[0];
  if (!node) return undefined;
  const varying = node.fixed.filter((column) => parameters.has(column));
  return { table: node.table, columns: [...new Set(varying.length > 0 ? varying : node.fixed)] };
}

export function readShape(sql: string | Lexeme[], keys: KnownKeys): QueryShape {
  const statement = parse(sql);
  const { partial, joins, selects } = statement;
  const roots = buildTrees(statement);
  const nodes = roots.length === 1 ? descend(roots[0] as JoinNode) : roots.flatMap(descend);
  const style = styleOf(statement);
  const outermost = statement.query.selects.at(-1);
  const hasOrderBy = (outermost?.orderBy.length ?? 0) > 0;
  for (const node of nodes) keys.meet(node);
  for (const node of nodes.filter(isJoined)) judge(node, { style, partial, hasOrderBy }, keys);

  const closing = nodes.filter(isCollection).find(({ link: { place } }) => place?.closes);
  const isEfCore = style === "efcore" && hasOrderBy;
  const followsSplit = isEfCore && closing !== undefined && !closing.link.optional;
  const added = followsSplit ? new Set(descend(closing)) : undefined;
  const repeated = isEfCore ? nodes.filter(isJoined).filter((node) => !added?.has(node)) : [];
  const facts = {
    style,
    partial,
    tables: [...new Set(nodes.filter(({ stored }) => stored).map(({ table }) => table.name))],
    lookup: lookupOf(nodes, statement),
    pages: selects.some(
      ({ skips, limit, where }) => skips || (limit && where.some(({ kind }) => kind === "beyond-parameter")),
    ),
    followsSplit,
  };
  return { facts, roots, joins, splitId: repeated.length > 1 ? digestOf(repeated.map(walkId).sort()) : undefined };
}
