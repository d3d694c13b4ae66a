import type { JoinKind, TableName } from "./syntax.js";

/** How many rows a join gives for one row of its parent. `either` is a collection or a one-to-one. */
export type Cardinality = "one" | "many" | "either" | "unknown";

/** Where a join stands in its SELECT. The habits of each ORM make that a clue. */
export interface Place {
  readonly join: JoinKind;
  readonly isLast: boolean;
  /** It is the last join of the outermost SELECT. */
  readonly closes: boolean;
  readonly lastJoin: JoinKind;
  /** Its SELECT has TOP or OFFSET, or is a derived table that is not outer-joined. */
  readonly early: boolean;
  readonly inUnion: boolean;
  /** A later join of the same SELECT hangs off it. */
  builtOn: boolean;
  /** Some of its columns are selected after those of a later join. */
  selectedLate: boolean;
}

/** How a table is joined to its parent: `parentColumns[i] = columns[i]`. Both are empty if that is not known. */
export interface Link {
  readonly parent: JoinNode;
  readonly parentColumns: readonly string[];
  readonly columns: readonly string[];
  /** A parent with no match keeps its row. A later inner join can take that away. */
  optional: boolean;
  /** Nothing but these columns, and filters, decides which rows match. */
  readonly exact: boolean;
  /** The SQL itself allows one row at most: TOP 1, an aggregate, or a test that there is no match. */
  single: boolean;
  readonly place: Place | undefined;
  cardinality: Cardinality;
  /** The SQL, the catalog or the user said so. Otherwise it is a guess. */
  certain: boolean;
  /** Key to key: an owned type, a split table or inheritance. */
  sameEntity: boolean;
  /** The foreign key is on the joined table, and not on its parent. */
  holdsForeignKey: boolean;
  /** Kept by `walkId`. */
  walk: string | undefined;
}

/** A link that has not been judged yet. */
export function newLink(
  parent: JoinNode,
  parentColumns: readonly string[],
  columns: readonly string[],
  exact: boolean,
  { optional, single, place }: Pick<Link, "optional" | "single" | "place">,
): Link {
  return {
    parent,
    parentColumns,
    columns,
    optional,
    exact,
    single,
    place,
    cardinality: "unknown",
    certain: false,
    sameEntity: false,
    holdsForeignKey: false,
    walk: undefined,
  };
}

/** One use of a table in a statement. */
export interface JoinNode {
  /** Grows in the order of the text. */
  readonly order: number;
  readonly table: TableName;
  /** Equal for uses of the same table. */
  readonly tableId: string;
  readonly alias: string | undefined;
  /** False for a UNION, a grouping, a function and the like, which is named after what it reads. */
  readonly stored: boolean;
  link: Link | undefined;
  readonly children: JoinNode[];
  /** Columns that something other than its link holds to one value. */
  readonly fixed: string[];
  /** The columns that a grouping is by. */
  uniqueOn: readonly string[] | undefined;
  /** An ON clause or a derived table keeps only some of its rows. */
  filtered: boolean;
  /** Its ON clause also compares it with earlier tables in some other way, such as by a range of dates. */
  narrowed: boolean;
  /** The outermost WHERE mentions it. */
  tested: boolean;
  /** Its columns in the outermost ORDER BY. */
  readonly ordered: string[];
  /** What a test in the select list shows it to be. */
  mark: "collection" | "subtype" | undefined;
}

export type Joined = JoinNode & { readonly link: Link };

export function isJoined(node: JoinNode): node is Joined {
  return node.link !== undefined;
}

export function isCollection(node: JoinNode): node is Joined {
  return node.link?.cardinality === "many";
}

/** The nodes under `root` and itself, each parent before its children. Reversed, it has children first. */
export function descend(root: JoinNode): JoinNode[] {
  const nodes: JoinNode[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node);
    for (let index = node.children.length - 1; index >= 0; index--) waiting.push(node.children[index] as JoinNode);
  }
  return nodes;
}

/** The joins that lead from the root to `node`. */
export function pathTo(node: JoinNode): Joined[] {
  const path: Joined[] = [];
  for (let at = node; isJoined(at); at = at.link.parent) path.push(at);
  return path.reverse();
}

/** Equal for joins that walk the same relationship in the same direction. */
export function walkId({ link, tableId }: Joined): string {
  if (link.walk !== undefined) return link.walk;
  const { parent, parentColumns, columns } = link;
  const pairs = columns.map((column, index) => `${parentColumns[index]}\0${column}`.toLowerCase());
  link.walk = `${parent.tableId}\0${tableId}\0${pairs.length === 1 ? pairs[0] : pairs.sort().join("\0")}`;
  return link.walk;
}

export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

export function hasName(names: readonly string[], name: string): boolean {
  return names.some((one) => sameName(one, name));
}
