import { codeTokens } from "./tokens.js";

/** In a DECLARE, these end the list of variables, with or without a semicolon. */
const NEXT_STATEMENT = new Set([
  ...[
    "SELECT",
    "SET",
    "INSERT",
    "UPDATE",
    "DELETE",
    "MERGE",
    "EXEC",
    "EXECUTE",
    "IF",
    "WHILE",
    "PRINT",
    "RAISERROR",
    "THROW",
  ],
  ...["BEGIN", "RETURN", "FETCH", "OPEN", "CREATE", "ALTER", "DROP", "WITH", "WAITFOR", ";"],
]);
const MODULES = new Set(["PROC", "PROCEDURE", "FUNCTION", "TRIGGER", "VIEW"]);

/** Whether the batch is the definition of a procedure, function, trigger or view. */
export function definesModule(sql: string): boolean {
  let first = true;
  for (const { key } of codeTokens(sql)) {
    if (first ? key !== "CREATE" && key !== "ALTER" : key !== "OR" && key !== "ALTER")
      return !first && MODULES.has(key);
    first = false;
  }
  return false;
}

/** The `@names` that a batch uses and does not declare: lower-case name to name as first written, without the `@`. */
export function undeclaredVariables(sql: string): Map<string, string> {
  const used = new Map<string, string>();
  if (!sql.includes("@") || definesModule(sql)) return used;
  const declared = new Set<string>();
  let statement = "";
  let depth = 0;
  let previous = "";
  /** In `EXEC p @name = 1`, the name is the procedure's. It is known for one only when the `=` comes. */
  let maybeArgument: string | undefined;
  const use = (name: string): void => {
    if (!used.has(name.toLowerCase())) used.set(name.toLowerCase(), name);
  };
  for (const { kind, key, text } of codeTokens(sql)) {
    if (maybeArgument !== undefined && key !== "=") use(maybeArgument);
    maybeArgument = undefined;
    depth += key === "(" ? 1 : key === ")" ? -1 : 0;
    if (depth === 0 && (key === "DECLARE" || NEXT_STATEMENT.has(key))) statement = key;
    if (kind === "variable" && !text.startsWith("@@")) {
      const name = text.slice(1);
      if (statement === "DECLARE" && depth === 0 && (previous === "DECLARE" || previous === ","))
        declared.add(name.toLowerCase());
      else if (statement.startsWith("EXEC") && !previous.startsWith("EXEC")) maybeArgument = name;
      else use(name);
    }
    previous = key;
  }
  if (maybeArgument !== undefined) use(maybeArgument);
  for (const name of declared) used.delete(name);
  return used;
}
