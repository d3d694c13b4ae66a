// A join with the foreign key on its own side is a collection, or a one-to-one seen from its far end.
// Each ORM writes the two a little differently.
import { isPluralOf, looksPlural } from "./key-names.js";
import type { Style } from "./style.js";
import { type Cardinality, hasName, type Joined } from "./tree.js";

export interface Habits {
  readonly style: Style;
  /** The end of the statement is missing, and any ORDER BY with it. */
  readonly partial: boolean;
  readonly hasOrderBy: boolean;
}

export function ordersByOwnKey({ ordered, link }: Joined): boolean {
  return ordered.some((column) => !hasName(link.columns, column));
}

function efCore(node: Joined, { partial, hasOrderBy }: Habits): Cardinality {
  const { place } = node.link;
  if (!place) return "either";
  // An Include joins a collection with LEFT JOIN or OUTER APPLY, and a split query with a closing INNER JOIN.
  if (place.join !== "left" && place.join !== "outer-apply") return place.isLast && hasOrderBy ? "many" : "either";
  // What lies under a collection goes inside its derived table, and collections are joined after paging.
  if (place.builtOn || place.selectedLate || place.early) return "one";
  if (place.lastJoin !== "left" && place.lastJoin !== "outer-apply") return "one";
  if (partial) return "many";
  // Rows are put back together by their order, which needs the key of every collection but the last.
  // An owned type's key is its foreign key and no more.
  return hasOrderBy && (place.isLast || ordersByOwnKey(node)) ? "many" : "one";
}

function ef6({ mark, link: { place } }: Joined): Cardinality {
  if (mark === "collection") return "many";
  if (place?.join === "left" || place?.join === "outer-apply") return "one";
  return place?.inUnion && place.isLast ? "many" : "either";
}

/** The alias is the association's name, which is plural for a collection. */
function byAssociation(name: string, table: string): Cardinality {
  if (looksPlural(name)) return "many";
  return isPluralOf(table, name) ? "one" : "either";
}

export function bySigns(node: Joined, habits: Habits): Cardinality {
  const { alias = "", table, fixed, children } = node;
  // A table variable or a temporary table is most often a list of keys to pick rows by.
  if (/^[@#]/.test(table.name) && node.link.place?.join === "inner") return "either";
  if (habits.style === "efcore") return efCore(node, habits);
  if (habits.style === "ef6") return ef6(node);
  if (habits.style === "sequelize") {
    // A junction table is joined in parentheses, under an alias that extends its target's.
    const target = children.find((child) => alias.startsWith(`${child.alias}->`));
    return target ? "many" : byAssociation(alias.split("->").at(-1) ?? "", table.name);
  }
  if (habits.style === "typeorm" && alias.includes("__")) {
    const isJunction = children.some(
      (child) => alias.includes(`_${child.alias}`) || alias.startsWith(`${child.alias}_`),
    );
    return isJunction ? "many" : byAssociation(alias.split("_").at(-1) ?? "", table.name);
  }
  // The key and a constant together often pick one row: a translation, a setting, the main address.
  // So do the key and a period.
  return fixed.length > 0 || node.narrowed ? "either" : "many";
}
