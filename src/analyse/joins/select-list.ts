import { columnsIn } from "./conditions.js";
import { newItem, type Select, type SelectItem } from "./syntax.js";
import type { Range, TokenList } from "./token-list.js";

const AGGREGATES = new Set(["COUNT", "COUNT_BIG", "SUM", "MIN", "MAX", "AVG", "STRING_AGG", "STDEV", "VAR"]);

/** Reads what stands between SELECT and FROM. */
export function readSelectList(list: TokenList, [from, to]: Range, select: Select): void {
  let at = from;
  if (list.key(at) === "DISTINCT") select.distinct = true;
  if (select.distinct || list.key(at) === "ALL") at++;
  if (list.key(at) === "TOP") {
    const [first, last] = list.unwrapped([at + 1, list.after(at + 1)]);
    at = list.after(at + 1);
    const plain = list.key(at) !== "PERCENT" && list.key(at) !== "WITH";
    select.limit = plain && last === first + 1 && list.tokens[first]?.text === "1" ? "one" : "some";
    if (list.key(at) === "PERCENT") at++;
    if (list.key(at) === "WITH") at += 2;
  }
  const items: SelectItem[] = [];
  for (const range of list.split([at, to], ",")) {
    const bare = list.key(range[0]) === "…" ? undefined : list.onlyColumn(range);
    items.push(bare ? newItem("column", bare.name, bare) : readItem(list, range));
    if (!bare && aggregates(list, range)) select.groupBy = [];
  }
  if (items.length > 0) select.items = items;
}

function aggregates(list: TokenList, [from, to]: Range): boolean {
  for (let at = from; at < to; at = list.next(at))
    if (AGGREGATES.has(list.key(at)) && list.key(at + 1) === "(" && list.key(list.after(at + 1)) !== "OVER")
      return true;
  return false;
}

function readItem(list: TokenList, [from, to]: Range): SelectItem {
  // `SELECT ...` is how people shorten a paste.
  if (list.key(to - 1) === "*" || list.key(to - 1) === "." || list.key(from) === "…") {
    const owner = list.path(from)[0].at(-1)?.toLowerCase();
    return newItem("star", undefined, { owner, name: "*", folded: "*" });
  }
  const assigned = list.key(from + 1) === "=";
  const name = list.name(assigned ? from : to - 1);
  const end = name === undefined ? to : to - (list.key(to - 2) === "AS" ? 2 : 1);
  const value: Range = assigned ? [from + 2, to] : [from, end];
  const column = list.onlyColumn(value);
  if (column) return newItem("column", name, column);
  if (list.key(value[0]) === "ROW_NUMBER") return newItem("rank", name);
  if (isMarker(list, value)) return newItem("marker", name, undefined, columnsIn(list, value));
  if (list.key(value[0]) === "CASE" && /^Discriminator\d*$/.test(name ?? ""))
    return newItem("subtype", name, undefined, columnsIn(list, value));
  return newItem("expression", name);
}

/** `CASE WHEN (x IS NULL) THEN CAST(NULL AS int) ELSE 1 END`. */
function isMarker(list: TokenList, [from, to]: Range): boolean {
  if (list.key(from) !== "CASE" || list.key(from + 2) !== "(") return false;
  const then = list.after(from + 2);
  const tail = list.tokens.slice(then, Math.min(to, then + 11)).map((token) => token.key || token.text);
  return tail.join(" ") === "THEN CAST ( NULL AS INT ) ELSE 1 END";
}
