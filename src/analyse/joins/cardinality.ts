// Decides for each join whether it is a reference or a collection: by the SQL, by known keys, and last by guessing.
import type { KnownKeys } from "../known-keys.js";
import { keySide } from "./key-names.js";
import { bySigns, type Habits, ordersByOwnKey } from "./signs.js";
import { type Cardinality, hasName, type Joined, sameName, tableId } from "./tree.js";

function proven(node: Joined, keys: KnownKeys): Cardinality | undefined {
  const { columns, single } = node.link;
  const held = [...columns, ...node.fixed];
  if (single || node.uniqueOn?.every((column) => hasName(held, column))) return "one";
  if (columns.length === 0) return undefined;
  if (keys.isOneToOne(node, columns)) return "one";
  const unique = keys.isUnique(node, held);
  return unique === undefined ? undefined : unique ? "one" : "many";
}

export function judge(node: Joined, habits: Habits, keys: KnownKeys): void {
  const { link } = node;
  const { parent, parentColumns, columns } = link;
  const side = keySide(node);
  const sameColumns = columns.every((column, index) => sameName(column, parentColumns[index] ?? ""));
  const isSelf = columns.length > 0 && sameColumns && tableId(parent) === tableId(node);
  const isSubtype = sameColumns && node.mark === "subtype";
  const known = proven(node, keys);
  link.certain = known !== undefined;
  if (known) link.cardinality = known;
  else if (columns.length === 0) link.cardinality = "unknown";
  else if (side === "child" || side === "both" || isSubtype) link.cardinality = "one";
  else {
    const signed = bySigns(node, habits);
    const doubtful =
      side === "unclear" &&
      (habits.style === undefined || (sameColumns && !ordersByOwnKey(node) && node.mark !== "collection"));
    link.cardinality = signed === "many" && doubtful ? "either" : signed;
  }
  link.holdsForeignKey = link.cardinality !== "one" || side === "parent";
  link.sameEntity = link.cardinality !== "many" && (isSelf || isSubtype || side === "both");
}
