import { lookupsOf, missingIndexes } from "../fixes/missing-index.js";
import { wordsOf } from "../fixes/orm-words.js";
import { descend, isCollection, isJoined, type Joined, type JoinNode, type Link } from "../joins/tree.js";
import { tellingColumn, walkCounts } from "../joins/walks.js";
import { amount, distinct, listed, paragraph, sqlName, times } from "../phrases.js";
import type { ShapeRule } from "./rule.js";

interface Product {
  readonly root: JoinNode;
  /** Collections of which none lies under another. */
  readonly factors: readonly Joined[];
}

/** The innermost collections: there is no larger set in which none lies under another. */
function factorsOf(root: JoinNode, counts: (link: Link) => boolean): Joined[] {
  const holdsOne = new Set<JoinNode>();
  const factors: Joined[] = [];
  for (const node of descend(root).filter(isJoined).reverse()) {
    if (!holdsOne.has(node) && !counts(node.link)) continue;
    if (!holdsOne.has(node)) factors.push(node);
    holdsOne.add(node.link.parent);
  }
  return factors.reverse();
}

function largest(roots: readonly JoinNode[], counts: (link: Link) => boolean): Product | undefined {
  const products = roots.map((root) => ({ root, factors: factorsOf(root, counts) }));
  return products.reduce<Product | undefined>((a, b) => (a && a.factors.length >= b.factors.length ? a : b), undefined);
}

function namesOf(factors: readonly Joined[]): string {
  const counts = new Map<string, number>();
  for (const { table } of factors) counts.set(table.name, (counts.get(table.name) ?? 0) + 1);
  return listed([...counts].map(([name, count]) => (count === 1 ? name : `${name} (${times(count)})`)));
}

/** How to say that a guess was wrong. */
function doubt(factors: readonly Joined[]): string {
  const guessed = factors.filter(({ link, stored }) => stored && !link.certain);
  const node = guessed.find(({ link }) => link.cardinality === "either") ?? guessed[0];
  if (!node) return "";
  const parts = [node.table.name, tellingColumn(node)];
  const key = /[.["]/.test(parts.join("")) ? parts.map(sqlName).join(".") : listed([parts.join(".")]);
  // Shells expand $ between double quotes.
  const flag = /^[\w.]+$/.test(key) ? key : /^[^']*\$[^']*$/.test(key) ? `'${key}'` : JSON.stringify(key);
  return `If one of these is a one-to-one, say so, as in \`--one-to-one ${flag}\`, or let \`--db\` read the keys.`;
}

export const cartesianExplosion: ShapeRule = {
  name: "cartesian-explosion",
  check({ roots }, { collectionsWarning, collectionsError, keys }, orm) {
    const enough = (product: Product | undefined): Product | undefined =>
      product && product.factors.length >= Math.min(collectionsWarning, collectionsError) ? product : undefined;
    const likely = enough(largest(roots, ({ cardinality }) => cardinality === "many"));
    const product =
      likely ?? enough(largest(roots, ({ cardinality }) => cardinality === "many" || cardinality === "either"));
    if (!product) return undefined;
    const { root, factors } = product;
    const proven = factorsOf(root, ({ cardinality, certain }) => cardinality === "many" && certain);
    const isRecursive = [...walkCounts(root).values()].some((count) => count > 1);
    const words = wordsOf(orm);
    const subject = `${listed([root.table.name])} ${likely ? "is" : "may be"} joined to ${amount(factors.length, "collection")} side by side`;
    return {
      severity: !likely ? "info" : factors.length >= collectionsError ? "error" : "warning",
      confidence: !likely ? "possible" : proven.length === factors.length ? "certain" : "likely",
      tables: distinct([root, ...factors].map(({ table }) => table.name)),
      message: `${subject}, ${likely ? "so their rows multiply" : "whose rows would multiply"}: ${namesOf(factors)}.`,
      fix: paragraph(
        // Split queries would each repeat the path, and so turn one finding into many.
        isRecursive && "First take the recursive path out of this query, as `recursive-include` says.",
        `${isRecursive ? "Then load each collection that is left" : "Load each collection"} with a statement of its own, so that their rows add up: ${words.split}.`,
        `Or, if a count or one row of ${listed([(factors.at(-1) as Joined).table.name])} is all you need, ${words.project} and drop its ${words.include}.`,
        doubt(factors),
        missingIndexes(lookupsOf(descend(root).filter(isCollection)), keys),
      ),
      root,
    };
  },
};
