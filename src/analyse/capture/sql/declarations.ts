import { codeTokens, type Token, unquote } from "../../../tsql/tokens.js";
import type { CapturedParameter } from "../command.js";
import { VERBS } from "./keywords.js";
import type { Unwrapped } from "./unwrapped.js";

/** The value that `tokens` spell, in the form that other logs give it. */
export function spelledValue(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.kind === "string" ? unquote(token.text) : token.text)).join("");
}

/** Takes off the `DECLARE @id int = 7;` of ToQueryString and MiniProfiler, or the `(@id int)` of the plan cache. */
export function leadingDeclarations(text: string): Unwrapped | undefined {
  if (/^\(@\w+ \w/.test(text)) return cachedPlan(text);
  return /^DECLARE\s+@/i.test(text) ? declared(text) : undefined;
}

function cachedPlan(text: string): Unwrapped | undefined {
  const parameters: CapturedParameter[] = [];
  let depth = 0;
  for (const { kind, key, text: name, start } of codeTokens(text)) {
    if (kind === "variable") parameters.push({ name: name.slice(1) });
    else if (key === "(") depth++;
    else if (key === ")" && --depth === 0) return { sql: text.slice(start + 1), start: start + 1, parameters };
  }
  return undefined;
}

function declared(text: string): Unwrapped | undefined {
  const parameters: CapturedParameter[] = [];
  let name: string | undefined;
  let value: Token[] | undefined;
  let depth = 0;
  let start = 0;
  let ended = false;
  for (const token of codeTokens(text)) {
    const { key } = token;
    const body = key !== "DECLARE" && (ended || VERBS.has(key));
    // A table variable, or a value that a query works out, is part of the work.
    if (key === "TABLE" || key === "CURSOR" || (body && depth > 0)) return undefined;
    if (body || (depth === 0 && (key === "," || key === ";" || key === "DECLARE"))) {
      if (name) parameters.push(value ? { name, value: spelledValue(value) } : { name });
      name = value = undefined;
      if (body) return { sql: text.slice(start), start, parameters };
    } else if (name === undefined) name = token.text.slice(1);
    else if (value) value.push(token);
    else if (key === "=") value = [];
    depth += key === "(" ? 1 : key === ")" ? -1 : 0;
    ended = key === ";";
    start = token.start + token.text.length;
  }
  return undefined;
}
