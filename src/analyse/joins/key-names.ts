// What the names in a join say about which side holds the key.
import type { Joined } from "./tree.js";

const IRREGULAR: readonly (readonly [RegExp, string])[] = [
  [/people$/, "person"],
  [/children$/, "child"],
  [/men$/, "man"],
  [/ies$/, "y"],
  [/ves$/, "f"],
  [/es$/, ""],
  [/s$/, ""],
];
const KEY_SUFFIX = /(?:id|key|guid|uuid|pk|code|no|number)$/;

function plain(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** The name, and everything that it may be the plural of. */
function singulars(name: string): string[] {
  const word = plain(name.replace(/^(?:tbl_?|t_|Dim(?=[A-Z])|Fact(?=[A-Z]))/, ""));
  return [word, ...IRREGULAR.filter(([ending]) => ending.test(word)).map(([ending, one]) => word.replace(ending, one))];
}

export function looksPlural(name: string): boolean {
  return /(?:[^su]s|people|children|men|list)$/.test(plain(name)) && !/sis$/i.test(name);
}

export function isPluralOf(plural: string, singular: string): boolean {
  return singulars(plural).includes(plain(singular), 1);
}

/** `Id`, or the table's own name and `Id`. */
export function isKeyName(table: string, column: string): boolean {
  const name = plain(column);
  if (/^(?:id|pk|uuid|guid|oid)$/.test(name)) return true;
  const stems = [name.replace(/(?:id|key|guid|uuid|pk)$/, ""), name.replace(/^(?:id|pk)/, "")];
  return singulars(table).some((one) => one !== name && stems.includes(one));
}

/** Which side of a join has its own key in it. */
export type KeySide = "child" | "parent" | "both" | "unclear";

function weakSide(parentTable: string, parentColumn: string, table: string, column: string): KeySide {
  const [above, below] = [plain(parentColumn), plain(column)];
  // A foreign key is often the key's name with a word in front.
  if (above !== below && above.endsWith(below)) return "child";
  if (above !== below && below.endsWith(above)) return "parent";
  const names = (name: string, of: string): boolean => singulars(of).includes(name.replace(KEY_SUFFIX, ""));
  const [pointsDown, pointsUp] = [names(above, table), names(below, parentTable)];
  return pointsDown === pointsUp ? "unclear" : pointsDown ? "child" : "parent";
}

export function keySide({ table, link }: Joined): KeySide {
  const { parent, parentColumns, columns } = link;
  const childHasKey = columns.some((column) => isKeyName(table.name, column));
  const parentHasKey = parentColumns.some((column) => isKeyName(parent.table.name, column));
  if (childHasKey && parentHasKey) {
    const paired = columns.some(
      (column, index) => isKeyName(table.name, column) && isKeyName(parent.table.name, parentColumns[index] ?? ""),
    );
    return paired ? "both" : "child";
  }
  if (childHasKey || parentHasKey) return childHasKey ? "child" : "parent";
  const sides = columns.map((column, index) =>
    weakSide(parent.table.name, parentColumns[index] ?? "", table.name, column),
  );
  return sides.includes("parent") === sides.includes("child")
    ? "unclear"
    : sides.includes("child")
      ? "child"
      : "parent";
}
