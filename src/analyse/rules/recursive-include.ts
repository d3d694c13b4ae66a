import type { Orm } from "../capture/command.js";
import { chainQuery } from "../fixes/chain-query.js";
import { lookupsOf, missingIndexes } from "../fixes/missing-index.js";
import { wordsOf } from "../fixes/orm-words.js";
import { descend, isCollection, type Joined, type JoinNode, pathTo, walkId } from "../joins/tree.js";
import { foreignKeyOf, tellingColumn, walkCounts } from "../joins/walks.js";
import type { KnownKeys } from "../known-keys.js";
import type { Settings } from "../options.js";
import { amount, codeBlock, distinct, listed, paragraph, times } from "../phrases.js";
import type { ShapeRule, Verdict } from "./rule.js";

interface Chain {
  readonly root: JoinNode;
  readonly depth: number;
  /** One turn: the joins from the first walk up to the second. */
  readonly cycle: readonly Joined[];
  /** The collections that hang off the chain, without those nested in them. */
  readonly hanging: readonly Joined[];
}

function hangingOff(path: readonly Joined[]): Joined[] {
  const onPath = new Set<JoinNode>(path);
  const hanging: Joined[] = [];
  const waiting = [(path[0] as Joined).link.parent];
  for (const node of waiting) {
    for (const child of node.children) {
      if (isCollection(child) && !onPath.has(child)) hanging.push(child);
      else waiting.push(child);
    }
  }
  return hanging;
}

/** With a catalog, a join that has a key on neither side is no relationship. */
function isDisproved(node: Joined, keys: KnownKeys): boolean {
  const { parent, parentColumns, columns } = node.link;
  return keys.isUnique(node, columns) === false && keys.isUnique(parent, parentColumns) === false;
}

function longestChain(root: JoinNode, counts: readonly [Joined, number][]): Chain | undefined {
  const [end, depth] = counts.reduce<[Joined | undefined, number]>((a, b) => (b[1] > a[1] ? b : a), [undefined, 1]);
  if (!end) return undefined;
  const id = walkId(end);
  const whole = pathTo(end);
  const path = whole.slice(whole.findIndex((node) => walkId(node) === id));
  const turn = path.findIndex((node, index) => index > 0 && walkId(node) === id);
  return { root, depth, cycle: path.slice(0, turn), hanging: hangingOff(path) };
}

/** One self-join is ordinary, unless it repeats a collection: the first step of the same mistake. */
function singleStep(root: JoinNode, walks: readonly Joined[], evenIfPlain: boolean): Chain | undefined {
  const selfJoins = walks.filter((node) => node.tableId === node.link.parent.tableId);
  const loaded = new Map<JoinNode, Map<string, Joined>>();
  for (const node of selfJoins.length > 0 ? descend(root).filter(isCollection) : []) {
    const { parent } = node.link;
    loaded.set(parent, (loaded.get(parent) ?? new Map()).set(walkId(node), node));
  }
  for (const node of selfJoins) {
    const above = loaded.get(node.link.parent);
    const hanging = [...(loaded.get(node) ?? [])].flatMap(([id, below]) => {
      const twin = above?.get(id);
      return twin && twin !== node ? [twin, below] : [];
    });
    if (hanging.length > 0) return { root, depth: 1, cycle: [node], hanging };
  }
  return evenIfPlain && selfJoins[0] ? { root, depth: 1, cycle: [selfJoins[0]], hanging: [] } : undefined;
}

function messageFor({ depth, cycle, hanging }: Chain, joins: number): string {
  const start = (cycle[0] as Joined).link.parent.table.name;
  const steps = cycle.filter(({ link }) => !link.sameEntity);
  const through = steps.map((node) => {
    const key = foreignKeyOf(node).join(" + ");
    return steps.length === 1 ? key : `${(node.link.holdsForeignKey ? node : node.link.parent).table.name}.${key}`;
  });
  const counts = new Map<string, number>();
  for (const { table } of hanging) counts.set(table.name, (counts.get(table.name) ?? 0) + 1);
  const everywhere = [...counts.values()].every((count) => count >= depth);
  const where = depth === 1 ? "at both ends" : everywhere ? "at every step" : "along the way";
  const load = hanging.length > 0 ? `, with ${listed([...counts.keys()])} ${where}` : "";
  return `${listed([start])} is walked through ${listed(distinct(through))} ${times(depth)}${load}: ${amount(joins, "join")}.`;
}

function fixFor({ depth, cycle, hanging }: Chain, keys: KnownKeys, orm: Orm | undefined): string {
  const words = wordsOf(orm);
  const step = cycle[0] as Joined;
  const { parent, parentColumns, columns } = step.link;
  const key = tellingColumn(step);
  const { lines, parameters } = chainQuery(cycle, depth);
  const spelling = words.parameter ? `, which is written like \`${words.parameter}\` there` : "";
  const [collection] = hanging;
  const collections = listed(distinct(hanging.map(({ table }) => table.name)));
  return paragraph(
    `If one step is enough, drop the nested ${words.include}s and use two cheap queries:`,
    `load ${listed([parent.table.name])}, collect each ${listed([parentColumns[columns.indexOf(key)] ?? key])}, and load ${listed([step.table.name])} for all of them`,
    `with ${words.anyOf(key)}.`,
    [parent, ...cycle].every(({ stored }) => stored)
      ? `For the whole chain, run this${orm ? ` through ${words.raw}` : ""}, with the first row's key as ${listed(parameters)}${spelling}:${codeBlock(lines)}`
      : "For the whole chain, use a recursive CTE.",
    collection &&
      `Then load ${collections} once for all of those rows, with ${words.anyOf(tellingColumn(collection))}.`,
    missingIndexes(lookupsOf([...cycle, ...hanging]), keys),
  );
}

function severityOf(
  { depth, hanging }: Chain,
  { depthWarning, depthError }: Settings,
): Verdict["severity"] | undefined {
  const loaded = hanging.length > 0;
  if (depth >= depthError || (loaded && depth >= Math.max(depthWarning, depthError - 1))) return "error";
  return depth >= depthWarning || (loaded && depth === depthWarning - 1) ? "warning" : undefined;
}

export const recursiveInclude: ShapeRule = {
  name: "recursive-include",
  check({ roots, joins }, settings, orm) {
    const { keys } = settings;
    const evenIfPlain = Math.min(settings.depthWarning, settings.depthError) === 1;
    let worst: Chain | undefined;
    for (const root of roots.filter(({ children }) => children.length > 0)) {
      const counts = [...walkCounts(root)].filter(([node]) => !isDisproved(node, keys));
      const walks = counts.map(([node]) => node);
      const chain = longestChain(root, counts) ?? singleStep(root, walks, evenIfPlain);
      if (chain && (!worst || (chain.depth - worst.depth || chain.hanging.length - worst.hanging.length) > 0))
        worst = chain;
    }
    const severity = worst && severityOf(worst, settings);
    if (!worst || !severity) return undefined;
    const { root, depth, cycle, hanging } = worst;
    return {
      severity,
      confidence: [...cycle, ...hanging].every((node) => node.link.certain && keys.tableOf(node))
        ? "certain"
        : "likely",
      tables: distinct([(cycle[0] as Joined).link.parent, ...cycle].map(({ table }) => table.name)),
      depth,
      message: messageFor(worst, joins),
      fix: fixFor(worst, keys, orm),
      root,
      cycle,
    };
  },
};
