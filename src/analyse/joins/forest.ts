import type { Pair } from "./scope.js";
import type { TableName } from "./syntax.js";
import { hasName, type JoinNode, type Link, newLink, type Place } from "./tree.js";

/** SQL Server's limit for an index. More columns than that still count, as fixed ones. */
const LONGEST_KEY = 32;
const TURNED = { optional: false, single: false, place: undefined };

function tableIdOf({ database = "", schema = "dbo", name }: TableName, stored: boolean): string {
  return `${stored ? "" : "\0"}${database}\0${schema}\0${name}`.toLowerCase();
}

export interface Attachment {
  readonly optional: boolean;
  readonly single: boolean;
  readonly exact: boolean;
  readonly place: Place;
}

/** The nodes of a statement, and the links between them as they are found. */
export class Forest {
  readonly #nodes: JoinNode[] = [];
  /** A short cut up a run of inner joins, so that no run is climbed twice. */
  readonly #above = new Map<JoinNode, JoinNode>();

  /** The `order` that the next node will have. */
  get nextOrder(): number {
    return this.#nodes.length;
  }

  add(table: TableName, alias: string | undefined, stored: boolean, order = this.nextOrder): JoinNode {
    const node: JoinNode = {
      order,
      table,
      tableId: tableIdOf(table, stored),
      alias,
      stored,
      link: undefined,
      children: [],
      fixed: [],
      uniqueOn: undefined,
      ordered: [],
      filtered: false,
      narrowed: false,
      tested: false,
      mark: undefined,
    };
    this.#nodes.push(node);
    return node;
  }

  /** Hangs the tree of `root` on the parent that `pairs` name, or for want of any on `fallback`. */
  attach(root: JoinNode, pairs: readonly Pair[], fallback: JoinNode, how: Attachment): Link {
    // With several parents, the others are nearly always its ancestors, as with a tenant's key.
    const latest = pairs.reduce<Pair | undefined>(
      (best, pair) => (best && best.outer.node.order >= pair.outer.node.order ? best : pair),
      undefined,
    );
    const parent = latest?.outer.node ?? fallback;
    const entry = latest?.inner.node ?? root;
    const parentColumns: string[] = [];
    const columns: string[] = [];
    let exact = how.exact && latest !== undefined;
    for (const { inner, outer, nullSafe } of pairs) {
      if (inner.node !== entry || outer.node !== parent || columns.length === LONGEST_KEY) {
        inner.node.fixed.push(inner.column);
        exact = false;
      } else if (!hasName(columns, inner.column) || !hasName(parentColumns, outer.column)) {
        columns.push(inner.column);
        parentColumns.push(outer.column);
      }
      exact &&= !nullSafe;
    }
    this.#makeRoot(entry);
    if (latest && !how.optional) this.#require(parent);
    entry.link = newLink(parent, parentColumns, columns, exact, how);
    return entry.link;
  }

  /** An inner join on `node` drops every row in which an outer join above it found nothing. */
  #require(node: JoinNode): void {
    const climbed: JoinNode[] = [];
    let at = node;
    while (at.link) {
      at.link.optional = false;
      climbed.push(at);
      at = this.#above.get(at) ?? at.link.parent;
    }
    for (const one of climbed) this.#above.set(one, at);
  }

  /** A derived table may be joined by a table other than its first. The links up to that one then turn round. */
  #makeRoot(entry: JoinNode): void {
    let child = entry;
    let link = entry.link;
    entry.link = undefined;
    this.#above.delete(entry);
    while (link) {
      const { parent, columns, parentColumns } = link;
      const next: Link | undefined = parent.link;
      parent.link = newLink(child, columns, parentColumns, link.exact, TURNED);
      this.#above.set(parent, entry);
      child = parent;
      link = next;
    }
  }

  /** Gives the roots, with every node's children in place. */
  finish(): JoinNode[] {
    for (const node of this.#nodes) node.link?.parent.children.push(node);
    return this.#nodes.filter((node) => !node.link);
  }
}
