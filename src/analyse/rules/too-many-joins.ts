import { wordsOf } from "../fixes/orm-words.js";
import { descend } from "../joins/tree.js";
import { amount, grouped, listed } from "../phrases.js";
import type { ShapeRule } from "./rule.js";

export const tooManyJoins: ShapeRule = {
  name: "too-many-joins",
  check({ joins, roots, facts: { tables } }, { maxJoins, maxJoinsError }, orm) {
    if (joins <= Math.min(maxJoins, maxJoinsError)) return undefined;
    const isError = joins > maxJoinsError;
    const words = wordsOf(orm);
    const sizes = roots.map((root) => descend(root).length);
    const root = roots[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b), 0))];
    return {
      severity: isError ? "error" : "warning",
      confidence: "certain",
      tables,
      message: `The query${root ? ` on ${listed([root.table.name])}` : ""} has ${amount(joins, "join")}, over the limit of ${grouped(isError ? maxJoinsError : maxJoins)}.`,
      fix:
        `Drop each ${words.include} whose rows are not read, or ${words.project}. ` +
        "Load what is left in a few smaller queries, each for all the keys at once.",
      root,
    };
  },
};
