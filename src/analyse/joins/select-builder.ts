import type { Forest } from "./forest.js";
import { isKeyName } from "./key-names.js";
import { isOrigin, type Origin, type Pair, type Relation, type Scope, type Traced } from "./scope.js";
import { type ColumnRef, type Condition, type Select, type Source, tableNamed } from "./syntax.js";
import { hasName, type JoinNode, type Link, type Place } from "./tree.js";

/** More than any key has. The bound keeps a deep statement linear. */
const MOST_CORRELATIONS = 32;

export interface SelectContext {
  readonly outermost: boolean;
  readonly inUnion: boolean;
  /** A derived table that comes first, or by an inner join. */
  readonly innerJoined: boolean;
}

interface Member {
  readonly source: Source;
  readonly relation: Relation;
  /** Its nodes are those from this `order` on. */
  readonly start: number;
  pairs: Pair[];
  exact: boolean;
  link: Link | undefined;
}

/** Links the sources of one SELECT, and says what its own columns stand for. */
export class SelectBuilder {
  readonly #select: Select;
  readonly #context: SelectContext;
  readonly #forest: Forest;
  readonly #scope: Scope;
  readonly #start: number;
  readonly #members: Member[] = [];
  readonly #correlations: Pair[] = [];
  readonly #unmatched: Origin[] = [];
  #single: boolean;

  constructor(select: Select, context: SelectContext, forest: Forest, scope: Scope) {
    this.#select = select;
    this.#context = context;
    this.#forest = forest;
    this.#scope = scope;
    this.#start = forest.nextOrder;
    this.#single = select.limit === "one" && !context.outermost;
  }

  add(source: Source, relation: Relation, start: number): void {
    const exact = source.join !== "right" && source.join !== "full";
    const member: Member = { source, relation, start, pairs: [], exact, link: undefined };
    this.#members.push(member);
    for (const pair of relation.correlations ?? []) this.#addPair(pair, member);
    for (const condition of source.on ?? []) this.#apply(condition, member);
  }

  finish(): Relation | undefined {
    const [first] = this.#members;
    if (!first) return undefined;
    for (const condition of this.#select.where) this.#apply(condition, undefined);
    const root = this.#link(first);
    for (const { node, column } of this.#unmatched)
      if (node.link?.optional && (hasName(node.link.columns, column) || isKeyName(node.table.name, column)))
        node.link.single = true;
    if (this.#select.limit && !this.#context.outermost)
      for (const { relation } of this.#members) relation.root.filtered = true;
    const single = this.#single || (this.#members.length === 1 && first.relation.single === true);
    const { outputs, stars } = this.#project();
    const relation = { root, outputs, stars, correlations: this.#correlations, single };
    if (this.#context.outermost) {
      for (const column of this.#select.orderBy) {
        const origin = this.#scope.trace(column, relation);
        if (isOrigin(origin)) origin.node.ordered.push(origin.column);
      }
    }
    return relation;
  }

  #trace(column: ColumnRef, fallback = this.#members[0]): Traced | undefined {
    return this.#scope.trace(column, fallback?.relation);
  }

  /** The index of the source that holds `node`, or -1 if it is outside this SELECT. */
  #indexOf(node: JoinNode): number {
    let [low, high] = [-1, this.#members.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#members[middle] as Member).start <= node.order) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #addPair(pair: Pair, member: Member): void {
    const isLost = pair.outer.node.order % 1 !== 0;
    if (pair.outer.node.order >= this.#start || isLost) member.pairs.push(pair);
    else if (this.#correlations.length < MOST_CORRELATIONS) this.#correlations.push(pair);
  }

  /** A join may name a table that was cut off with the start of the statement. */
  #traceJoined(column: ColumnRef, other: ColumnRef, member: Member): Traced | undefined {
    if (column.owner !== undefined && !this.#scope.relation(column.owner)) {
      const lost = this.#forest.add(tableNamed(column.owner), column.owner, false, member.start - 0.5);
      this.#scope.define(column.owner, { root: lost });
    }
    const otherIsJoined = other.owner !== undefined && this.#scope.relation(other.owner) === member.relation;
    return this.#trace(column, otherIsJoined ? this.#members[0] : member);
  }

  /** `member` is the source whose ON clause it is, or none for WHERE. */
  #apply(condition: Condition, member: Member | undefined): void {
    if (condition.kind === "equal" && this.#applyEquality(condition, member)) return;
    const traced = condition.columns.map((column) => this.#trace(column, member));
    const [first] = traced;
    if (first === "rank" && (condition.kind === "at-most-one" || condition.detail === "one"))
      this.#single ||= !member && this.#members.length === 1;
    if (first === "rank" && member && condition.kind === "fixed") member.relation.root.uniqueOn = [];
    // An outer join's ON clause takes no rows from the tables before it.
    const restricts =
      isOrigin(first) && (!member || first.node.order >= member.start || member.source.join === "inner");
    if (restricts && condition.kind === "fixed") first.node.fixed.push(first.column);
    if (isOrigin(first) && condition.kind === "null" && !member) this.#unmatched.push(first);
    const nodes = traced.filter(isOrigin).map(({ node }) => node);
    if (restricts && condition.kind === "computed" && nodes.slice(1).every(({ order }) => order < first.node.order))
      first.node.fixed.push(first.column);
    if (member && nodes.some((node) => node.order < member.start) && nodes.some((node) => node.order >= member.start)) {
      member.exact = false;
      member.relation.root.narrowed = true;
    }
    if (member) member.relation.root.filtered = true;
    else if (this.#context.outermost) for (const node of nodes) node.tested = true;
    else for (const node of [...nodes, (this.#members[0] as Member).relation.root]) node.filtered = true;
  }

  #applyEquality({ columns, detail }: Condition, on: Member | undefined): boolean {
    const [left, right] = columns as [ColumnRef, ColumnRef];
    const a = on ? this.#traceJoined(left, right, on) : this.#trace(left);
    const b = on ? this.#traceJoined(right, left, on) : this.#trace(right);
    if (!isOrigin(a) || !isOrigin(b)) return false;
    const [outer, inner] = a.node.order < b.node.order ? [a, b] : [b, a];
    const member = this.#members[this.#indexOf(inner.node)];
    if (!member || outer.node.order >= member.start) return false;
    // WHERE joins only what ON did not.
    if (!on && member.source.on && outer.node.order >= this.#start) return false;
    this.#addPair({ inner, outer, nullSafe: detail === "null-safe" }, member);
    return true;
  }

  /** Gives the root. */
  #link(first: Member): JoinNode {
    const members = this.#members;
    const lastJoin = (members.at(-1) as Member).source.join;
    const early = this.#select.limit !== undefined || this.#context.innerJoined;
    let root = first.relation.root;
    members.forEach((member, index) => {
      const { source, relation, pairs } = member;
      if (index === 0 && pairs.length === 0) return;
      const { join } = source;
      const isLast = index === members.length - 1;
      const { inUnion, outermost } = this.#context;
      const place: Place = {
        join,
        isLast,
        closes: isLast && outermost,
        lastJoin,
        early,
        inUnion,
        builtOn: false,
        selectedLate: false,
      };
      const optional = join === "left" || join === "outer-apply";
      const single = this.#single || relation.single === true;
      member.link = this.#forest.attach(relation.root, pairs, root, { optional, single, exact: member.exact, place });
      if (index === 0) root = member.link.parent;
      const carrier = members[this.#indexOf(member.link.parent)]?.link?.place;
      if (carrier) carrier.builtOn = true;
    });
    return root;
  }

  #project(): Pick<Relation, "outputs" | "stars"> {
    const outputs = new Map<string, Traced>();
    const stars: Relation[] = [];
    let latest = 0;
    // Only ORDER BY can name the outermost SELECT's own columns.
    const isRead = !this.#context.outermost || this.#select.orderBy.some(({ owner }) => owner === undefined);
    for (const { kind, name, column, tested } of this.#select.items) {
      if (!isRead && !tested && this.#members.length < 3) continue;
      if (kind === "star") {
        const owner = column?.owner === undefined ? undefined : this.#scope.relation(column.owner);
        if (owner) stars.push(owner);
        else for (const { relation } of this.#members) stars.push(relation);
        continue;
      }
      const traced = column && this.#trace(column);
      if (tested)
        for (const { node } of tested.map((one) => this.#trace(one)).filter(isOrigin))
          node.mark = kind === "marker" ? "collection" : "subtype";
      if (isOrigin(traced)) {
        const index = this.#indexOf(traced.node);
        const place = this.#members[index]?.link?.place;
        if (place && index < latest) place.selectedLate = true;
        latest = Math.max(latest, index);
      }
      if (isRead && name !== undefined)
        outputs.set(
          name === column?.name ? column.folded : name.toLowerCase(),
          kind === "rank" ? kind : (traced ?? "computed"),
        );
    }
    return { outputs, stars };
  }
}
