import { codeTokens, type Token } from "./tokens.js";
import { definesModule } from "./variables.js";

/** Past one of these, a WHERE belongs to another statement. */
const NEXT_STATEMENT = new Set([";", "SELECT", "INSERT", "UPDATE", "DELETE", "MERGE", "CREATE"]);
/** After one of these the verb names an action, as in ON DELETE CASCADE, or is one arm of a MERGE. */
const NOT_A_STATEMENT = new Set(["THEN", "FOR", "AFTER", "OF", "GRANT", "DENY", "REVOKE", ",", "."]);
const KEY_ACTIONS = new Set(["CASCADE", "NO", "SET"]);

function lacksWhere(tokens: readonly Token[], verb: number): boolean {
  const [previous = "", next = ""] = [tokens[verb - 1]?.key, tokens[verb + 1]?.key];
  if (NOT_A_STATEMENT.has(previous) || KEY_ACTIONS.has(next) || next === "STATISTICS") return false;
  let depth = 0;
  for (let at = verb + 1; at < tokens.length && depth >= 0; at++) {
    const { key } = tokens[at] as Token;
    depth += key === "(" ? 1 : key === ")" ? -1 : 0;
    if (depth === 0 && key === "WHERE") return false;
    if (depth === 0 && NEXT_STATEMENT.has(key)) break;
  }
  return true;
}

/** What in a batch deserves a second thought, such as `DELETE without WHERE`. A procedure's body does not run yet. */
export function dangersIn(sql: string): string[] {
  if (definesModule(sql)) return [];
  const tokens = [...codeTokens(sql)];
  return tokens.flatMap(({ key }, at) => {
    if (key === "DROP" || key === "TRUNCATE") return [key];
    return (key === "UPDATE" || key === "DELETE") && lacksWhere(tokens, at) ? [`${key} without WHERE`] : [];
  });
}
