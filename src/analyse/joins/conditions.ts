import { isFilterParameter } from "./lexeme.js";
import { type ColumnRef, type Condition, newCondition } from "./syntax.js";
import type { Range, TokenList } from "./token-list.js";

const OPERATORS = new Set(["=", "<", ">", "!", "IS", "IN"]);
const NULL_TESTS = new Set(["", ".", "(", ")", "IS", "NULL", "AND"]);

/** The conditions of an ON or WHERE clause that must all hold. */
export function readConditions(list: TokenList, clause: Range): Condition[] {
  const conditions: Condition[] = [];
  const waiting = [clause];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const range = list.unwrapped(next);
    const choices = list.split(range, "OR");
    const parts = choices.length > 1 ? [] : list.split(range, "AND");
    if (parts.length > 1) for (const part of parts.reverse()) waiting.push(part);
    else if (range[0] < range[1]) {
      const known = choices.length > 1 ? nullSafeEquality(list, choices) : comparison(list, range);
      conditions.push(known ?? newCondition("other", columnsIn(list, range)));
    }
  }
  return conditions;
}

/** `a = b OR (a IS NULL AND b IS NULL)`, as ORMs compare columns that may be NULL. */
function nullSafeEquality(list: TokenList, [first, second, third]: readonly Range[]): Condition | undefined {
  if (!first || !second || third) return undefined;
  const equality = comparison(list, list.unwrapped(first));
  if (equality?.kind !== "equal") return undefined;
  for (let at = second[0]; at < second[1]; at++)
    if (!NULL_TESTS.has(list.key(at)) && list.name(at) === undefined) return undefined;
  return newCondition("equal", equality.columns, "null-safe");
}

/** The token of the one literal or parameter that is all of the range. */
function onlyValue(list: TokenList, range: Range): { text: string; isParameter: boolean } | undefined {
  let [from, to] = list.unwrapped(range);
  if (list.key(from) === "CAST" && list.after(from + 1) === to && list.key(from + 3) === "AS")
    [from, to] = [from + 2, from + 3];
  const sign = list.key(from);
  if (sign === "-" || sign === "$" || sign === ":") from++;
  const token = list.tokens[from];
  if (!token || from + 1 !== to) return undefined;
  const isParameter = token.kind === "variable" || token.key === "?" || sign === "$" || sign === ":";
  const isLiteral = token.kind === "string" || token.kind === "number" || /^(TRUE|FALSE)$/.test(token.key);
  return isParameter || isLiteral ? { text: sign === "-" ? "" : token.text, isParameter } : undefined;
}

function comparison(list: TokenList, [from, to]: Range): Condition | undefined {
  const at = list.find([from, to], (key) => OPERATORS.has(key));
  if (at >= to) return undefined;
  const twoSymbols = list.key(at + 1) === "=" || list.key(at + 1) === ">";
  const operator = list.key(at) + (twoSymbols ? list.key(at + 1) : "");
  const rest: Range = [at + (twoSymbols ? 2 : 1), to];
  const left = list.onlyColumn([from, at]);
  const right = list.onlyColumn(rest);
  if (operator === "=" && left && right) return newCondition("equal", [left, right]);
  if (operator === "IS") return left && newCondition(list.key(at + 1) === "NOT" ? "not-null" : "null", [left]);

  const column = left ?? right;
  const other: Range = left ? rest : [from, at];
  const value = onlyValue(list, other);
  if (column && !value && operator === "=" && !/^(ANY|SOME)$/.test(list.key(other[0])))
    return newCondition("computed", [column, ...columnsIn(list, other)]);
  if (!column || !value) return undefined;
  const picks = value.isParameter && !isFilterParameter(value.text);
  if (operator === "=" || operator === "IN")
    return newCondition("fixed", [column], picks ? "parameter" : value.text === "1" ? "one" : undefined);
  if (left && operator === "<=" && value.text === "1") return newCondition("at-most-one", [column]);
  return value.isParameter && /^[<>]=?$/.test(operator) ? newCondition("beyond-parameter", [column]) : undefined;
}

export function columnsIn(list: TokenList, [from, to]: Range): ColumnRef[] {
  const columns: ColumnRef[] = [];
  for (let at = from; at < to; ) {
    const [column, end] = list.column(at);
    if (column) columns.push(column);
    at = end > at ? end : list.next(at);
  }
  return columns;
}
