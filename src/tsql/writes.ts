// Tells whether a batch may change anything. When in doubt, it may.
import { RESERVED } from "./keywords.js";
import { codeTokens, type Token, unquote } from "./tokens.js";

/** Statements whose target can be a #temp table or a table variable. */
const TARGETED = new Set(["INSERT", "UPDATE", "DELETE", "MERGE", "INTO", "TRUNCATE", "CREATE", "ALTER", "DROP"]);

/** Reserved words that always act outside the batch. */
const ALWAYS = new Set([
  ...["EXEC", "EXECUTE", "GRANT", "DENY", "REVOKE", "BACKUP", "RESTORE", "DBCC", "KILL", "SHUTDOWN", "RECONFIGURE"],
  ...["CHECKPOINT", "WRITETEXT", "UPDATETEXT", "BULK", "OPENQUERY", "OPENROWSET", "OPENDATASOURCE", "SETUSER"],
]);

/** The same, for openings that are ordinary names when they stand alone. */
const ALWAYS_PAIRS = new Set([
  ...[
    "ENABLE TRIGGER",
    "DISABLE TRIGGER",
    "NEXT VALUE",
    "SEND ON",
    "RECEIVE TOP",
    "RECEIVE *",
    "ADD SIGNATURE",
    "ADD COUNTER",
  ],
  ...[
    "ADD SENSITIVITY",
    "BEGIN DIALOG",
    "BEGIN CONVERSATION",
    "END CONVERSATION",
    "MOVE CONVERSATION",
    "GET CONVERSATION",
    "COPY INTO",
  ],
]);

/** A batch that opens with any other name calls the procedure of that name, with no EXEC. */
const OPENINGS = new Set([
  ...[
    "SELECT",
    "WITH",
    "VALUES",
    "DECLARE",
    "SET",
    "PRINT",
    "RAISERROR",
    "THROW",
    "IF",
    "WHILE",
    "BEGIN",
    "END",
    "USE",
    "WAITFOR",
  ],
  ...["COMMIT", "ROLLBACK", "SAVE", "RETURN", "GOTO", "OPEN", "CLOSE", "FETCH", "DEALLOCATE", "REVERT", "READTEXT"],
]);

const BEFORE_TARGET = new Set(["INTO", "FROM", "TABLE", "IF", "EXISTS", "PERCENT"]);
const INDEX_WORDS = new Set(["UNIQUE", "CLUSTERED", "NONCLUSTERED", "COLUMNSTORE", "INDEX", "STATISTICS"]);

function isTemporary(token: Token | undefined): boolean {
  return token?.kind === "variable" || (token?.kind !== "string" && /^#(?!#)/.test(unquote(token?.text ?? "")));
}

function afterParentheses(tokens: readonly Token[], open: number): number {
  let at = open;
  for (let depth = 0; at < tokens.length; ) {
    depth += tokens[at]?.key === "(" ? 1 : tokens[at]?.key === ")" ? -1 : 0;
    at++;
    if (depth <= 0) break;
  }
  return at;
}

/** Whether every table that the statement gives this alias to is temporary. */
function isTemporaryAlias(tokens: readonly Token[], at: number): boolean {
  const alias = unquote(tokens[at]?.text ?? "").toUpperCase();
  let from = false;
  for (let next = at + 1; next < tokens.length && tokens[at + 1]?.key !== "."; next++) {
    const { key, text } = tokens[next] as Token;
    if (key === "(") next = afterParentheses(tokens, next) - 1;
    else if (key === ";" || TARGETED.has(key) || (OPENINGS.has(key) && !["SET", "END", "WITH"].includes(key))) break;
    from ||= key === "FROM";
    if (!from || unquote(text).toUpperCase() !== alias || tokens[next + 1]?.key === ".") continue;
    return isTemporary(tokens[next - (tokens[next - 1]?.key === "AS" ? 2 : 1)]);
  }
  return false;
}

function targetsTemporary(tokens: readonly Token[], verb: number): boolean {
  let at = verb + 1;
  const key = (): string => tokens[at]?.key ?? "";
  if (key() === "TOP") at = afterParentheses(tokens, at + 1);
  if (INDEX_WORDS.has(key()) && tokens[verb]?.key !== "UPDATE") {
    while (INDEX_WORDS.has(key()) || BEFORE_TARGET.has(key())) at++;
    if (tokens[at + 1]?.key !== "ON") return false;
    at += 2;
  } else if (key() === "STATISTICS") at++;
  while (BEFORE_TARGET.has(key())) at++;
  // DROP takes a list.
  while (isTemporary(tokens[at]) && tokens[at + 1]?.key === ",") at += 2;
  if (isTemporary(tokens[at])) return tokens[at + 1]?.key !== ".";
  return ["UPDATE", "DELETE"].includes(tokens[verb]?.key ?? "") && isTemporaryAlias(tokens, at);
}

/** These uses of a verb are part of another statement, which is judged by itself. */
function isClause(tokens: readonly Token[], at: number): boolean {
  const [previous, key, next] = [tokens[at - 1]?.key, tokens[at]?.key, tokens[at + 1]?.key ?? ""];
  if (key === "MERGE") return next === "JOIN" || previous === "(" || previous === ",";
  if (key === "ALTER" || key === "DROP") return next === "COLUMN" || next === "CONSTRAINT";
  return key !== "INTO" && previous === "THEN";
}

/** RECEIVE takes messages off a queue. It is no reserved word, so a column may have that name. */
function receives(tokens: readonly Token[], at: number): boolean {
  if (tokens[at]?.key !== "RECEIVE") return false;
  const next = tokens[at + 1];
  const startsList = next?.kind === "word" ? !RESERVED.has(next.key) : next?.kind !== "symbol" && next !== undefined;
  const opensStatement = [";", "BEGIN"].includes(tokens[at - 1]?.key ?? "") || tokens[at - 2]?.key === "WAITFOR";
  return startsList || opensStatement;
}

function alwaysWrites(tokens: readonly Token[], at: number): boolean {
  return (
    receives(tokens, at) ||
    ALWAYS.has(tokens[at]?.key ?? "") ||
    ALWAYS_PAIRS.has(`${tokens[at]?.key} ${tokens[at + 1]?.key}`)
  );
}

/** The first keyword that writes to anything at all. */
export function firstWriteKeyword(sql: string): Token | undefined {
  const tokens = [...codeTokens(sql)];
  return tokens.find(({ key }, at) => TARGETED.has(key) || alwaysWrites(tokens, at));
}

/** The first token that may change something other than a #temp table or a table variable. */
export function firstLastingWrite(sql: string): Token | undefined {
  const tokens = [...codeTokens(sql)];
  const opening = tokens.find((token) => token.key !== ";");
  const isLabel = opening && tokens[tokens.indexOf(opening) + 1]?.key === ":";
  if (opening && !isLabel && opening.key !== "(" && !OPENINGS.has(opening.key) && !TARGETED.has(opening.key))
    return opening;
  return tokens.find(
    ({ key }, at) =>
      alwaysWrites(tokens, at) || (TARGETED.has(key) && !isClause(tokens, at) && !targetsTemporary(tokens, at)),
  );
}
